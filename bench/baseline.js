// `testfilter baseline` on zod, and on the reports of many machines.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { BARE_CONFIG, binOf, prepareZod } from '../examples/zod/prepare.js'
import { reportText } from '../packages/core/dist/commands.js'
import { startRun } from '../packages/core/dist/internal.js'
import { showSpread, spreadOf, verdict } from './spread.js'

const TARGET = { timesBare: 1.5, seconds: 5, megabytes: 500 }
const BIN = join(import.meta.dirname, '../packages/cli/dist/bin.js')
const PEAK = join(import.meta.dirname, 'peak.cjs')
const WRITTEN = ['known-issues.txt', '.testfilterrc']

/** Four machines of five shards each. */
const MACHINES = [
  { platform: 'linux', node: '22.1.0' },
  { platform: 'linux', node: '24.1.0' },
  { platform: 'darwin', node: '22.1.0' },
  { platform: 'win32', node: '22.1.0' },
]
const SHARDS = 5
const TESTS_EACH = 50

/**
 * @param {{ rounds?: number }} options
 * @returns {void}
 */
export function benchProof({ rounds = 3 } = {}) {
  const zod = prepareZod('jest', 'bench-baseline')
  const bare = () => timed([binOf('jest', zod), '--ci', '--config', BARE_CONFIG.jest], zod)
  const ours = () => timed([binOf('testfilter', zod), 'baseline', '--runner', 'jest'], zod)
  // Jest keeps what it has transformed, for each config.
  bare()
  ours()
  const pairs = Array.from({ length: rounds }, () => [bare(), ours()])
  for (const [, { stderr }] of pairs) assert.match(stderr, /added \d+ rules[^]*the run is green/)

  console.log(`\njest: zod's suite; median (least to most) of ${rounds} rounds`)
  for (const [side, label] of ['bare', 'baseline, with its proof'].entries()) {
    const seconds = spreadOf(pairs.map((pair) => pair[side].seconds))
    console.log(`  ${label.padEnd(30)} ${showSpread(seconds, 1)} s`)
  }
  const ratio = spreadOf(pairs.map(([a, b]) => b.seconds / a.seconds))
  console.log(
    `      ${showSpread(ratio, 2)} times "bare"; ${verdict(ratio.median, TARGET.timesBare)}`,
  )
}

/**
 * @param {{ rounds?: number }} options
 * @returns {Promise<void>}
 */
export async function benchFrom({ rounds = 5 } = {}) {
  const root = join(import.meta.dirname, '../.work/bench-from')
  console.log(
    `\nbaseline --from ${MACHINES.length * SHARDS} reports; median (least to most) of ${rounds} rounds`,
  )
  for (const tests of [100_000, 200_000, 400_000]) {
    const files = tests / MACHINES.length / TESTS_EACH
    await writeReports(root, files)
    const runs = Array.from({ length: rounds }, () =>
      timed([BIN, 'baseline', '--from', 'reports'], root),
    )
    const added = `added ${(3 * files).toLocaleString('en')} rules`
    for (const { stderr } of runs) assert.ok(stderr.includes(added), stderr)
    const [seconds, megabytes] = ['seconds', 'megabytes'].map((key) =>
      spreadOf(runs.map((run) => run[key])),
    )
    const label = `${tests.toLocaleString('en')} tests`.padEnd(30)
    console.log(`  ${label} ${showSpread(seconds, 2)} s, ${megabytes.median.toFixed(0)} MB`)
    if (tests > 100_000) continue
    console.log(`      seconds, ${verdict(seconds.median, TARGET.seconds)}`)
    console.log(`      MB, ${verdict(megabytes.median, TARGET.megabytes)}`)
  }
}

/**
 * From no rules. The memory is that of the command's processes together.
 *
 * @param {string[]} args
 * @param {string} cwd
 * @returns {{ seconds: number, megabytes: number, stderr: string }}
 */
export function timed(args, cwd) {
  const peaks = join(cwd, 'peaks.txt')
  for (const name of [...WRITTEN, 'peaks.txt']) rmSync(join(cwd, name), { force: true })
  const started = performance.now()
  const { stderr } = spawnSync(process.execPath, args, {
    cwd,
    env: { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(PEAK)}`, BENCH_PEAKS: peaks },
    encoding: 'utf8',
    maxBuffer: Infinity,
  })
  const seconds = (performance.now() - started) / 1000
  const sizes = readFileSync(peaks, 'utf8').trim().split('\n')
  const megabytes = sizes.reduce((sum, line) => sum + Number.parseFloat(line), 0)
  return { seconds, megabytes, stderr }
}

/** In each file one test fails everywhere, and two fail on some machines. */
async function writeReports(root, files) {
  const paths = Array.from({ length: files }, (_, at) => `src/part-${at % 40}/unit-${at}.test.js`)
  rmSync(root, { recursive: true, force: true })
  for (const path of paths) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), '')
  }
  mkdirSync(join(root, 'reports'))
  writeFileSync(join(root, 'package.json'), '{ "name": "port" }')

  const titles = Array.from({ length: TESTS_EACH }, (_, at) => `handles case ${at} of its input`)
  const children = titles.map((title) => ({ kind: 'test', title }))
  const tree = { kind: 'suite', title: '', children: [{ kind: 'suite', title: 'Unit', children }] }
  const refOf = (at) => ({ file: join(root, paths[at]), projectId: '' })
  const testsOf = (file, machine) =>
    titles.map((title, at) => {
      const machines = [15, 8, 1 + (file % 14)][at] ?? 0
      const message = `expect(received).toBe(expected)\n\nExpected: ${at}\nReceived: ${file}`
      const ending =
        (machines >> machine) & 1 ? { status: 'failed', message } : { status: 'passed' }
      return { titles: ['Unit', title], duration: at, ...ending }
    })

  for (const [machine, facts] of MACHINES.entries()) {
    for (let index = 1; index <= SHARDS; index++) {
      const report = join(root, `reports/${machine}-${index}.json`)
      const overrides = { env: { TESTFILTER_CONFIG: 'none' } }
      const shard = { index, count: SHARDS }
      const info = { runner: 'jest', version: '30.0.0', runnerRoot: root, seesAllFiles: true }
      const run = await startRun({ ...info, shard }, { listener: {}, overrides })
      const own = (all) => all.filter((at) => at % SHARDS === index - 1)
      const dealt = await run.shard(await run.admit([...paths.keys()], refOf), refOf, own)
      for (const file of run.schedule(dealt, refOf)) {
        run.decide(refOf(file), tree)
        run.finishFile(refOf(file), { tests: testsOf(file, machine), faults: [] })
      }
      const record = run.finish({ success: false, errors: [] })
      writeFileSync(report, reportText({ ...record, facts: { ...record.facts, ...facts } }))
    }
  }
}
