import { expect, test } from 'vitest'
import { forChosenFiles, oneAtATime } from '../../src/commands/bisect/runner-arguments.js'

test.each([
  ['jest', 'src -w 4 -t adds', 'src -t adds --runInBand'],
  ['jest', '-w50% src --max-workers=2 -i', 'src --runInBand'],
  ['jest', '--runInBand false --watchman', '--watchman --runInBand'],
  ['vitest', '-w src --maxWorkers 2 --fileParallelism', '-w src --no-file-parallelism'],
] as const)('%s runs one file at a time, given %s', (runner, given, expected) => {
  expect(oneAtATime(runner, given.split(' ')).join(' ')).toBe(expected)
})

test.each(['--shard 1/2', '--shard=1/2', '-f', '--last-failed', '-u', '--bail', '--bail 2'])(
  'a step goes without %s',
  (given) => {
    expect(forChosenFiles([...given.split(' '), 'src', '--ci'])).toEqual(['src', '--ci'])
  },
)
