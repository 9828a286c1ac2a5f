import { expect, test } from 'vitest'
import { adapterFor } from '../../src/runs/adapters.js'
import { overridden } from '../../src/runs/runner-arguments.js'
import { forSomeFiles, withOneWorker } from '../../src/runs/runner-call.js'

test.each([
  ['jest', 'src -w 4 -t adds', 'src -t adds --runInBand'],
  ['jest', '-w50% src --max-workers=2 -i', 'src --runInBand'],
  ['jest', '--runInBand false --watchman', '--watchman --runInBand'],
  ['vitest', '-w src --maxWorkers 2 --fileParallelism', 'src -w --no-file-parallelism'],
] as const)('%s runs one file at a time, given %s', (runner, given, expected) => {
  const { runnerArgs } = withOneWorker({ runner, runnerArgs: given.split(' '), env: {} })
  expect(runnerArgs.join(' ')).toBe(expected)
})

test.each([
  ...['--shard 1/2', '--shard=1/2', '-f', '-u', '--bail', '--bail 2'].map(
    (given) => ['jest', given] as const,
  ),
  ...['--last-failed', '-u', '--bail 2'].map((given) => ['vitest', given] as const),
])('a run of some files on %s goes without %s', (runner, given) => {
  const runnerArgs = [...given.split(' '), 'src', '--ci']
  expect(forSomeFiles({ runner, runnerArgs, env: {} }).runnerArgs).toEqual(['src', '--ci'])
})

test.each([
  ['jest', '-c a.js --ci', '--config=b.js', '--ci --config=b.js'],
  ['jest', '--ci src -i', 'lib -w 2', 'lib --ci -w 2'],
  ['jest', '--selectProjects a b', 'lib', 'lib --selectProjects a b'],
  [
    'jest',
    '--selectProjects a b --cache',
    '--select-projects c --no-cache',
    '--select-projects c --no-cache',
  ],
  ['vitest', 'src --project a --project b --globals', '--project c', 'src --globals --project c'],
  ['vitest', '--typecheck.enabled src --mode x', 'lib', 'lib --typecheck.enabled --mode x'],
] as const)('on %s, %s and then %s', (runner, script, given, expected) => {
  const { flags } = adapterFor(runner)
  expect(overridden(script.split(' '), given.split(' '), flags).join(' ')).toBe(expected)
})
