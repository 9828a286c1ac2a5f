// How many runs `testfilter bisect` takes to find one planted polluter, and how long. On Jest.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { appendFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { binOf, prepareZod } from '../examples/zod/prepare.js'
import { verdict } from './spread.js'

const TESTS = 1000
const POLLUTER = 'planted polluter'
const VICTIM = 'planted victim'
const ZOD_FILE = 'src/v4/classic/tests/map.test.ts'
const MOST_FULL_RUNS = 3

/**
 * @typedef {object} Figures
 * @property {string} label
 * @property {number} tests How many a full run has.
 * @property {number} runs
 * @property {number} seconds
 * @property {number} fullSeconds Of one full run in band, which is how a bisection runs.
 * @property {number} [mostFullRuns]
 */

/** @returns {void} */
export function benchBisect() {
  const zod = prepareZod('jest', 'bench-bisect')
  const single = join(zod, '../bisect')
  writeSingleFile(single)
  plantInZod(zod)
  const figures = [
    measure('in one file', single),
    { ...measure("in zod's suite", zod), mostFullRuns: MOST_FULL_RUNS },
  ]
  for (const { label, tests, runs, seconds, fullSeconds, mostFullRuns } of figures) {
    const bound = Math.ceil(Math.log2(tests)) + 6
    const ratio = seconds / fullSeconds
    const target = mostFullRuns ? `; ${verdict(ratio, mostFullRuns)}` : ''
    console.log(`\njest: bisect, one polluter among ${tests} tests ${label}`)
    console.log(`  ${runs} runs; ${verdict(runs, bound)}`)
    console.log(
      `  ${seconds.toFixed(1)} s, ${ratio.toFixed(2)} times one full run of ${fullSeconds.toFixed(1)} s${target}`,
    )
  }
}

/**
 * @param {string} folder
 * @returns {void}
 */
function writeSingleFile(folder) {
  const tests = Array.from({ length: TESTS - 2 }, (_, n) => `test('case ${n}', () => {})`)
  const lines = [
    'let isDirty = false',
    ...tests.toSpliced(TESTS / 3, 0, `test('${POLLUTER}', () => { isDirty = true })`),
    `test('${VICTIM}', () => { expect(isDirty).toBe(false) })`,
  ]
  const jest = { watchman: false, testSequencer: 'testfilter/jest' }
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ jest }))
  writeFileSync(join(folder, 'many.test.js'), lines.join('\n'))
}

/**
 * The costliest case: the victim runs last, and the polluter reaches it from another file, by the disk.
 *
 * @param {string} folder
 * @returns {void}
 */
function plantInZod(folder) {
  const prelude = `const fs = require('node:fs'), mark = ${JSON.stringify(join(folder, 'mark'))}`
  appendFileSync(
    join(folder, ZOD_FILE),
    `\ntest('${POLLUTER}', () => { ${prelude}; fs.writeFileSync(mark, '') })\n`,
  )
  writeFileSync(
    join(folder, 'src/victim.test.ts'),
    `test('${VICTIM}', () => { ${prelude}
      const isDirty = fs.existsSync(mark)
      fs.rmSync(mark, { force: true })
      expect(isDirty).toBe(false) })\n`,
  )
}

/**
 * @param {string} label
 * @param {string} folder
 * @returns {Figures}
 */
function measure(label, folder) {
  const results = join(folder, '../results.json')
  const full = [binOf('jest', folder), '--runInBand', '--ci', '--json', `--outputFile=${results}`]
  // Jest keeps what it has transformed.
  timed(full, folder)
  const fullSeconds = timed(full, folder).seconds
  const { numPassedTests, numFailedTests } = JSON.parse(readFileSync(results, 'utf8'))

  const bisect = [binOf('testfilter', folder), 'bisect', `#${VICTIM}`, '--json', '--runner=jest']
  const { status, stdout, stderr, seconds } = timed(bisect, folder)
  assert.equal(status, 0, stdout + stderr)
  const { verdict, tests, runs } = JSON.parse(stdout)
  assert.deepEqual([verdict, ...tests.map(({ titles }) => titles[0])], ['polluted', POLLUTER])
  return { label, tests: numPassedTests + numFailedTests, runs, seconds, fullSeconds }
}

/**
 * @param {string[]} args For Node.
 * @param {string} folder
 * @returns {{ status: number | null, stdout: string, stderr: string, seconds: number }}
 */
function timed(args, folder) {
  const started = performance.now()
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: folder,
    env: { ...process.env, TESTFILTER_ORDER: 'alphabetical' },
    encoding: 'utf8',
    maxBuffer: Infinity,
  })
  return { status, stdout, stderr, seconds: (performance.now() - started) / 1000 }
}
