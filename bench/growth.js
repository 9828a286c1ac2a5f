// How the own time of `baseline` and `prune` grows with the failures of one file.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { binOf } from '../examples/zod/prepare.js'
import { installExample } from '../scripts/install-example.js'
import { showSpread, spreadOf, verdict } from './spread.js'

const SIZES = [2000, 20_000]
const OWN_TIME = join(import.meta.dirname, 'own-time.cjs')

/** Tests stand at four depths, some share a title with a passing test, and half get mended. */
const suiteOf = (failures) => `
  // Jest would spend half of its time on stacks.
  Error.stackTraceLimit = 0
  const nest = (titles, body) =>
    titles.length ? describe(titles[0], () => nest(titles.slice(1), body)) : body()
  for (let suite = 0; suite < ${failures / 20}; suite++) {
    nest(['part ' + (suite % 7), 'unit ' + (suite % 11), 'case ' + suite].slice(0, suite % 4), () => {
      for (let at = 20 * suite; at < 20 * suite + 20; at++) {
        test('handles ' + at, () => { if (at % 2 || !process.env.MENDED) throw 'cannot ' + at })
        if (at % 9 === 0) test('handles ' + at, () => {})
      }
    })
  }`

/**
 * One round is enough to tell growth in proportion, and it starts Jest seven times for each size.
 *
 * @param {{ rounds?: number }} options
 * @returns {void}
 */
export function benchGrowth({ rounds = 1 } = {}) {
  const root = join(installExample('jest', 'bench-growth'), 'suite')
  const roundOf = (failures) => {
    rmSync(root, { recursive: true, force: true })
    mkdirSync(root)
    const jest = { testSequencer: 'testfilter/jest', transform: {}, noStackTrace: true }
    writeFileSync(join(root, 'package.json'), JSON.stringify({ jest }))
    writeFileSync(join(root, '.testfilterrc'), '')
    writeFileSync(join(root, 'a.test.js'), suiteOf(failures))
    const rules = (count) => `${count.toLocaleString('en')} rules`
    return {
      baseline: ownTime(root, 'baseline', {}, `added ${rules(failures)}[^]*the run is green`),
      prune: ownTime(root, 'prune', { MENDED: '1' }, `removed ${rules(failures / 2)}`),
    }
  }
  const results = SIZES.map((size) => Array.from({ length: rounds }, () => roundOf(size)))

  console.log(`\njest: own CPU time, in one file; median (least to most) of ${rounds} rounds`)
  for (const command of ['baseline', 'prune']) {
    const times = results.map((own) => spreadOf(own.map((round) => round[command])))
    for (const [at, size] of SIZES.entries()) {
      const label = `${command}, ${size.toLocaleString('en')} failures`.padEnd(30)
      console.log(`  ${label} ${showSpread(times[at], 2)} s`)
    }
    const ratio = times[1].median / times[0].median
    console.log(`      ${ratio.toFixed(1)} times as long; ${verdict(ratio, SIZES[1] / SIZES[0])}`)
  }
}

function ownTime(cwd, command, env, expected) {
  const BENCH_TIMES = join(cwd, `${command}.times`)
  const NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(OWN_TIME)}`
  const { stderr } = spawnSync(process.execPath, [binOf('testfilter', cwd), command], {
    cwd,
    env: { ...process.env, ...env, NODE_OPTIONS, BENCH_TIMES },
    encoding: 'utf8',
    maxBuffer: Infinity,
  })
  assert.match(stderr, new RegExp(expected))
  const times = readFileSync(BENCH_TIMES, 'utf8').trim().split('\n')
  assert.equal(times.length, 2, 'one of the two processes gave no time')
  return Number(times[0]) + Number(times[1])
}
