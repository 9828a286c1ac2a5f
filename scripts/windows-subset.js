// The scenarios that depend most on the system: paths, processes, the lock, the scan and each command.
import { readFileSync } from 'node:fs'

/** For each file, how the names of the chosen tests start. */
const SUBSET = {
  'scenarios/paths': ['jest: init, baseline', 'vitest: init, baseline'],
  'scenarios/doubts': ['vitest: check finds a test that misplaced trust'],
  'scenarios/record': ['jest: shards that run at once'],
  'scenarios/turns': ['jest: in forks, files of a group take turns'],
  'modes/hangs': ['jest: in band, a run names', 'vitest: in forks, a run names'],
  'cli/process': ['jest: SIGINT to baseline', 'vitest: SIGKILL to run'],
  'cli/run': ['jest: each argument of run', 'vitest: the reruns of a watch'],
  'cli/explain': ['vitest: explain gives each verdict'],
  'cli/prune': ['jest: prune --dry-run'],
  'cli/bisect': ['jest: Ctrl-C prints'],
  'cli/report': ['jest: report merges'],
}

const NAMES = Object.values(SUBSET).flat()

/**
 * Vitest's arguments for the subset.
 *
 * @param {string} results Where Vitest writes its JSON.
 */
export function subsetArgs(results) {
  return [
    ...Object.keys(SUBSET).map((file) => `test/${file}.`),
    `--testNamePattern=${NAMES.map((name) => `^${name.replace(':', '@[0-9.]+:')}`).join('|')}`,
    '--reporter=default',
    '--reporter=json',
    `--outputFile.json=${results}`,
  ]
}

/**
 * Throws if a test has dropped out of the subset, as it does when it is renamed.
 *
 * @param {string} results
 */
export function checkSubsetRan(results) {
  const { numPassedTests } = JSON.parse(readFileSync(results, 'utf8'))
  if (numPassedTests < NAMES.length)
    throw new Error(`only ${numPassedTests} of the ${NAMES.length} tests in windows-subset.js ran`)
}
