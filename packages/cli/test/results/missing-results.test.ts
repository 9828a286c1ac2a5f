import { join } from 'node:path'
import { expect, test } from 'vitest'
import { checkVersion, startRun } from '#core'
import { project } from '../../../core/test/support/project.js'
import { adapterFor } from '../../src/runs/adapters.js'

test.each([
  [{ success: true, errors: [] }, expect.stringContaining('no result for 1 file')],
  [{ success: true, errors: [], isCutShort: true }, undefined],
])('a scheduled file without a result, in a run that ends as %j', async (ending, message) => {
  const runnerRoot = project()
  const refOf = (name: string) => ({ file: join(runnerRoot, name), projectId: '' })
  const run = await startRun(
    {
      runner: 'jest',
      version: '31.0.0',
      runnerRoot,
      seesAllFiles: true,
    },
    { listener: {} },
  )
  run.schedule(await run.admit(['a.test.js', 'b.test.js'], refOf), refOf)
  run.finishFile(refOf('a.test.js'), { tests: [{ titles: ['a'], status: 'passed' }], faults: [] })
  const { failure } = run.finish(ending)
  expect(failure?.message).toEqual(message)
})

test.each([
  ['jest', '29.6.4', '29.7.0', 'Jest 29.7 and 30'],
  ['vitest', '3.1.4', '3.2.0-beta.1', 'Vitest 3.2, 4 and 5'],
] as const)('%s %s is too old, and %s is not', (runner, old, enough, supported) => {
  expect(() => checkVersion(adapterFor(runner), old)).toThrow(new RegExp(`${old}.*${supported}`))
  expect(() => checkVersion(adapterFor(runner), enough)).not.toThrow()
})
