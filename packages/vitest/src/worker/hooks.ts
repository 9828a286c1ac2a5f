// Our hooks on the runner that Vitest makes in each worker.
import type { RunnerTask, RunnerTestFile } from 'vitest'
import type { FileVerdict } from '#core/worker'
import type { Question, ResultExtras, Settings } from '../channel.js'
import { thrownOf } from '../thrown.js'
import { errorOf } from './errors.js'
import { addFailure, KnownFailures } from './known-failures.js'
import { LoadErrors } from './load-errors.js'
import { Retries } from './retries.js'
import type { Runner, RunnerApi } from './runner-api.js'
import { Snapshots } from './snapshots.js'
import { testsOf } from './tasks.js'
import { Timeouts } from './timeouts.js'
import { applyVerdict, collect } from './tree.js'
import { Tries } from './tries.js'

interface WorkerState {
  readonly rpc: { resolveSnapshotPath(question: Question): Promise<FileVerdict> }
}

const attached = new WeakSet<Runner>()

/** Puts our hooks before the runner's own, once. */
export function attach(runner: Runner, api: RunnerApi, settings: () => Settings): void {
  if (attached.has(runner)) return
  attached.add(runner)
  const timeouts = new Timeouts(runner.config, api)
  const tries = new Tries(runner, timeouts)
  const retries = new Retries(tries)
  const loadErrors = new LoadErrors(runner, api, (collector) => tries.watch(collector))
  const snapshots = new Snapshots(runner)
  const known = new KnownFailures(snapshots, tries)
  const errorTests = new WeakSet<RunnerTask>()

  async function filter(file: RunnerTestFile): Promise<void> {
    timeouts.adopt(file)
    const { rpc } = (globalThis as unknown as { __vitest_worker__: WorkerState }).__vitest_worker__
    const verdict = await rpc.resolveSnapshotPath({
      project: file.projectName ?? '',
      file: file.filepath,
      collected: collect(file, loadErrors, settings().passWithNoTests),
    })
    if ('failure' in verdict) return fail(file, verdict.failure)
    const declared = testsOf(file)
    const applied = applyVerdict(file, verdict, loadErrors, api)
    for (const test of applied.errorTests) errorTests.add(test)
    snapshots.keep(file, [...applied.leftOut, ...applied.errorTests], declared)
    known.expect(applied.expectations)
    for (const [task, { slow, retries: count }] of applied.raised) {
      if (slow) timeouts.raise(task, slow)
      if (count && task.type === 'test') retries.raise(task, count)
    }
  }

  before(runner, 'importFile', () => {
    if (settings().hasSlowRules) timeouts.turnOn()
  })
  // Before the tree goes to the reporters.
  before(runner, 'onCollected', async (files) => {
    for (const file of files) {
      await filter(file).catch((error: unknown) => {
        const failure = `cannot filter ${file.name}: ${thrownOf(error).message}`
        fail(file, `testfilter: ${failure}`, { failure })
      })
    }
  })
  before(runner, 'onBeforeRunTask', (test) => {
    // It has its result already. So Vitest announces it as started and finished, and runs no hook.
    if (errorTests.has(test)) test.mode = 'skip'
    known.prepare(test)
    timeouts.enter(test)
  })
  before(runner, 'onBeforeRunSuite', (suite) => timeouts.enter(suite))
  before(runner, 'onBeforeTryTask', (test, { repeats, retry }) => {
    tries.begin(test, repeats, retry)
    snapshots.beginTry(test, retry, retries.has(test))
    // The earlier try may take this one's key, and a wrong value would then pass as a new snapshot.
    if (retries.followsTimeout(test)) snapshots.holdBack(test, 'failing')
  })
  before(runner, 'onAfterTryTask', (test) => retries.pass(test))
  before(runner, 'onTaskFinished', (test) => {
    tries.endBody(test)
    retries.endBody(test)
  })
  // Before Vitest counts the failure toward `bail`.
  before(runner, 'onAfterRunTask', (test) => {
    known.judge(test)
    const note = retries.noteOn(test)
    if (note && test.result) addFailure(test.result, note)
    timeouts.leave(test)
    const usualTimeout = timeouts.usualTimeoutOf(test)
    const result = test.result as ResultExtras | undefined
    if (result && usualTimeout !== undefined)
      result.testfilter = { ...result.testfilter, usualTimeout }
  })
  before(runner, 'onAfterRunSuite', (suite) => {
    timeouts.leave(suite)
    if (suite === suite.file) snapshots.settle(suite.file, settings().writesSnapshots)
  })
}

function fail(file: RunnerTestFile, message: string, extras?: ResultExtras['testfilter']): void {
  Object.assign(file, { result: { state: 'fail', errors: [errorOf(message)], testfilter: extras } })
}

/** Runs our hook before the runner's own of that name. */
export function before<Name extends Extract<keyof Runner, `on${string}` | 'importFile'>>(
  runner: Runner,
  name: Name,
  ours: (...parameters: Parameters<NonNullable<Runner[Name]>>) => Promise<void> | void,
): void {
  const original = runner[name] as ((...parameters: unknown[]) => unknown) | undefined
  runner[name] = ((...parameters: Parameters<typeof ours>): unknown => {
    const next = (): unknown => original?.apply(runner, parameters)
    const pending = ours(...parameters)
    return pending ? pending.then(next) : next()
  }) as Runner[Name]
}
