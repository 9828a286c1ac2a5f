import type { RunnerTask, RunnerTestCase, RunnerTestFile, RunnerTestSuite } from 'vitest'
import type { CollectedSuite, FileVerdict } from '#core/worker'
import { QUESTION, type Question, type Settings } from '../channel.js'
import { errorOf } from './errors.js'
import { KnownFailures } from './known-failures.js'
import { LoadErrors } from './load-errors.js'
import type { RunnerApi } from './runner-api.js'
import { Snapshots, type SnapshotClient } from './snapshots.js'
import { applyVerdict, collect } from './tree.js'

export interface Runner {
  readonly config: { strictTags?: boolean; readonly tags?: readonly { readonly name: string }[] }
  readonly snapshotClient?: SnapshotClient
  importFile(file: string, source: 'collect' | 'setup'): unknown
  onBeforeCollect?(paths: string[]): unknown
  onCollectStart?(file: RunnerTestFile): unknown
  onCollected?(files: RunnerTestFile[]): unknown
  onBeforeRunTask?(test: RunnerTestCase): unknown
  onTaskFinished?(test: RunnerTestCase): unknown
  onAfterRunTask?(test: RunnerTestCase): unknown
  onAfterRunSuite?(suite: RunnerTestSuite): unknown
}

interface WorkerState {
  readonly filepath?: string
  readonly rpc: { resolveSnapshotPath(path: string): Promise<string> }
}

const attached = new WeakSet<Runner>()

/** Puts our hooks before the runner's own, once. */
export function attach(runner: Runner, api: RunnerApi, settings: () => Settings): void {
  if (attached.has(runner)) return
  attached.add(runner)
  const loadErrors = new LoadErrors(runner, api)
  const snapshots = new Snapshots(runner)
  const known = new KnownFailures(snapshots)
  const errorTests = new WeakSet<RunnerTask>()

  // Before the tree goes to the reporters.
  before(runner, 'onCollected', async (files) => {
    for (const file of files) {
      const verdict = await ask(file, collect(file, loadErrors, settings().passWithNoTests))
      if ('failure' in verdict) {
        file.result = {
          state: 'fail',
          errors: [errorOf(verdict.failure)],
        }
        continue
      }
      const applied = applyVerdict(file, verdict, loadErrors, api)
      for (const test of applied.errorTests) errorTests.add(test)
      for (const suite of applied.broken) snapshots.keep(suite)
      known.expect(applied.expectations)
    }
  })
  before(runner, 'onBeforeRunTask', (test) => {
    // It has its result already. So Vitest announces it as started and finished, and runs no hook.
    if (errorTests.has(test)) test.mode = 'skip'
    known.prepare(test)
  })
  before(runner, 'onTaskFinished', (test) => known.noteBodyEnd(test))
  // Before Vitest counts the failure toward `bail`.
  before(runner, 'onAfterRunTask', (test) => known.judge(test))
  before(runner, 'onAfterRunSuite', (suite) => snapshots.settle(suite))
}

type Hook =
  | 'onCollected'
  | 'onBeforeRunTask'
  | 'onTaskFinished'
  | 'onAfterRunTask'
  | 'onAfterRunSuite'

function before<Name extends Hook>(
  runner: Runner,
  name: Name,
  ours: (subject: Parameters<NonNullable<Runner[Name]>>[0]) => Promise<void> | void,
): void {
  const original = runner[name]
  runner[name] = (async (...parameters: [never]): Promise<unknown> => {
    await ours(parameters[0])
    return original && Reflect.apply(original, runner, parameters)
  }) as Runner[Name]
}

async function ask(file: RunnerTestFile, collected: CollectedSuite): Promise<FileVerdict> {
  const question: Question = { project: file.projectName ?? '', file: file.filepath, collected }
  try {
    const { rpc } = (globalThis as unknown as { __vitest_worker__: WorkerState }).__vitest_worker__
    return parse(await rpc.resolveSnapshotPath(QUESTION + stringify(question))) as FileVerdict
  } catch (error) {
    return { failure: `testfilter: this worker cannot reach the main process: ${String(error)}` }
  }
}

/** Taken before any test file can mock them. */
const { parse, stringify } = JSON
