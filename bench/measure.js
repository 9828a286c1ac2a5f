import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { BARE_CONFIG, binOf } from '../examples/zod/prepare.js'
import { spreadOf } from './spread.js'

/**
 * @typedef {object} Side One way to run the tests.
 * @property {string} label
 * @property {string[]} args For Node.
 * @property {Record<string, string>} [env]
 * @property {boolean} [keepsScanCache] Otherwise the scan's cache is emptied before each run.
 *
 * @typedef {import('./spread.js').Spread} Spread
 * @typedef {{ label: string, seconds: Spread, megabytes: Spread, samples: number[], cpu: number[] }} Figures
 */

const PEAK = join(import.meta.dirname, 'peak.cjs')

/**
 * @param {import('./run.js').Runner} runner
 * @param {string} folder
 * @returns {{ bare: string[], ours: string[] }} Node's arguments for a run without and with testfilter.
 */
export function commandsOf(runner, folder) {
  const ours = [
    binOf(runner, folder),
    ...(runner === 'jest' ? ['--json'] : ['run', '--reporter=json']),
  ]
  return { ours, bare: [...ours, '--config', BARE_CONFIG[runner]] }
}

/**
 * Times each side as a whole process, in turn, and checks that all of them ran the same tests.
 * The sides rotate from round to round, so that none always follows the same one.
 *
 * @param {{ folder: string, sides: Side[], rounds: number, warmUp: Side[] }} comparison
 * @returns {{ tests: number, figures: Figures[] }}
 */
export function measure({ folder, sides, rounds, warmUp }) {
  for (const side of warmUp) runOnce(side, folder)
  const runs = new Map(sides.map((side) => [side, []]))
  for (let round = 0; round < rounds; round++) {
    for (const index of sides.keys()) {
      const side = sides[(index + round) % sides.length]
      // Another side may have emptied it.
      if (side.keepsScanCache) runOnce(side, folder)
      runs.get(side).push(runOnce(side, folder))
    }
  }
  const [{ passed }] = runs.get(sides[0])
  assert.notEqual(passed.length, 0, `${sides[0].label} ran no test`)
  const figures = [...runs].map(([{ label }, list]) => {
    for (const run of list) assert.deepEqual(run.passed, passed, `${label} ran other tests`)
    const samples = list.map(({ seconds }) => seconds)
    return {
      label,
      samples,
      cpu: list.map(({ cpu }) => cpu),
      seconds: spreadOf(samples),
      megabytes: spreadOf(list.map(({ megabytes }) => megabytes)),
    }
  })
  return { tests: passed.length, figures }
}

/**
 * @param {Side} side
 * @param {string} folder
 * @returns {{ seconds: number, cpu: number, megabytes: number, passed: string[] }}
 */
function runOnce({ label, args, env, keepsScanCache }, folder) {
  const [results, peaks] = ['results.json', 'peaks.txt'].map((name) => join(folder, '..', name))
  const stale = [
    results,
    peaks,
    ...(keepsScanCache ? [] : [join(folder, 'node_modules/.cache/testfilter')]),
  ]
  for (const path of stale) rmSync(path, { recursive: true, force: true })
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('TESTFILTER'))

  const started = performance.now()
  const command = [process.execPath, '--require', PEAK, ...args, `--outputFile=${results}`]
  const { cpu, stderr } = runWithCpuTime(command, {
    cwd: folder,
    env: { ...Object.fromEntries(inherited), ...env, BENCH_PEAKS: peaks },
    encoding: 'utf8',
    maxBuffer: Infinity,
  })
  const seconds = (performance.now() - started) / 1000

  try {
    const passed = JSON.parse(readFileSync(results, 'utf8')).testResults.flatMap(
      ({ name, assertionResults }) =>
        assertionResults
          .filter(({ status }) => status === 'passed')
          .map(({ fullName }) => `${name} ${fullName}`),
    )
    const megabytes = Math.max(...readFileSync(peaks, 'utf8').trim().split('\n').map(Number))
    return { seconds, cpu, megabytes, passed: passed.toSorted((a, b) => a.localeCompare(b)) }
  } catch (cause) {
    throw new Error(`${label} gave no results:\n${stderr}`, { cause })
  }
}

/**
 * @param {string[]} command
 * @param {import('node:child_process').SpawnSyncOptionsWithStringEncoding} options
 * @returns {{ cpu: number, stderr: string }} On Windows, which has no `times`, `cpu` is NaN.
 */
function runWithCpuTime(command, options) {
  if (process.platform === 'win32')
    return { cpu: NaN, stderr: spawnSync(command[0], command.slice(1), options).stderr }
  // The last line of `times` is the CPU time of the runner and its workers.
  const { stdout, stderr } = spawnSync(
    'bash',
    ['-c', '"$@" >&2; times', 'bash', ...command],
    options,
  )
  const cpu = [...stdout.matchAll(/(\d+)m([\d.]+)s/g)]
    .slice(-2)
    .reduce((sum, [, minutes, rest]) => sum + minutes * 60 + Number(rest), 0)
  return { cpu, stderr }
}
