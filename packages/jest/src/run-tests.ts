import type { SerializableError, Test, TestResult } from '@jest/test-result'
import type { Config } from '@jest/types'
import { groupBy, refuseCleanExit, type Run } from '#core'
import { listen } from './channel.js'
import { Outcomes, type Completed } from './outcomes.js'
import { loadAsJestDoes } from './internals.js'
import { isWatching, refOf } from './runner-info.js'
import type { Link } from './worker/run-file.js'

/** What Jest asked of `runner.cjs`. */
export interface RunnerCall {
  readonly tests: Test[]
  readonly watcher: { isInterrupted(): boolean; setState(state: { interrupted: true }): unknown }
  readonly options: { readonly serial: boolean }
  readonly globalConfig: Config.GlobalConfig
  readonly context: unknown
  readonly emit: (event: string, payload: unknown[]) => unknown
}

/** A runner either emits events, or takes three callbacks before its options. */
interface InnerRunner {
  readonly isSerial?: boolean
  readonly supportsEventEmitters?: boolean
  on(event: string, listener: (payload: never) => unknown): () => void
  runTests(tests: Test[], watcher: unknown, ...rest: unknown[]): Promise<void>
}

type RunnerClass = new (
  globalConfig: Config.GlobalConfig,
  context: unknown,
  options: unknown,
) => InnerRunner

const PASSED_ON = ['test-case-start', 'test-case-result']

/**
 * Runs the tests with the runners that their projects name, and stands between those and Jest.
 * Gives the files that a runner chose not to run.
 */
export async function runTests(
  call: RunnerCall,
  run: Run,
  originalConfig: (test: Test) => Config.ProjectConfig,
): Promise<Test[]> {
  const outcomes = new Outcomes(run, call.globalConfig)
  const listeners = listenersFor(call, run, outcomes)
  const server = listen((question) => outcomes.decide(question))
  const link: Link = {
    testRunners: Object.fromEntries(
      call.tests.map(originalConfig).map(({ id, testRunner }) => [id, testRunner]),
    ),
    address: server.address,
    watch: run.watch,
    needsPositions: run.needsPositions,
    isTrial: run.options.mode === 'trial',
  }
  const globalConfig = Object.freeze({ ...call.globalConfig, testfilter: link })
  const declined: Test[] = []
  // In band, a test's `process.exit(0)` would make Jest pass without running the rest. But a watch
  // exits with 0 on Ctrl-C, and a command goes on in a new process.
  const mayExit = isWatching(globalConfig) || run.options.resumption
  const allowExit = mayExit ? undefined : refuseCleanExit('while tests ran')
  const options = guardTeardown(call, run)
  try {
    for (const [file, tests] of groupBy(call.tests, (test) => originalConfig(test).runner)) {
      const config = originalConfig(tests[0] as Test)
      const Runner = await loadAsJestDoes<RunnerClass>(file, config)
      const runner = new Runner(globalConfig, call.context, config.runnerOptions)
      const canWait = Runner.name === 'TestRunner' || extendsJests(Runner)
      const ordered = options.serial || runner.isSerial ? tests : run.turns.spread(tests, refOf)
      await runWith(runner, { ...call, options, tests: ordered }, inTurns(listeners, run, canWait))
      if (extendsJests(Runner) && !call.watcher.isInterrupted())
        declined.push(...tests.filter((test) => !outcomes.hasStarted(test)))
    }
  } finally {
    allowExit?.()
    server.close()
  }
  return declined
}

/**
 * For a command that gets past crashes: a test that ends Jest's own process would take the global
 * teardown with it. So the tests get workers, unless the user has asked for none.
 */
function guardTeardown(
  { tests, watcher, options, globalConfig }: RunnerCall,
  run: Run,
): RunnerCall['options'] {
  const { listener } = run.options
  const configs = [globalConfig, ...tests.map(({ context }) => context.config)]
  if (!listener?.onSetUp || !configs.some(({ globalTeardown }) => globalTeardown)) return options
  listener.onSetUp(() => watcher.setState({ interrupted: true }))
  return { ...options, serial: globalConfig.maxWorkers <= 1 || globalConfig.detectOpenHandles }
}

/** Such a runner, as jest-runner-groups is, picks the files that it hands on. Others owe a result for each. */
function extendsJests(Runner: object): boolean {
  const Parent = Object.getPrototypeOf(Runner) as { name?: string } | null
  return Parent !== null && (Parent.name === 'TestRunner' || extendsJests(Parent))
}

interface Listeners {
  readonly onStart: (test: Test) => unknown
  readonly onResult: (test: Test, result: TestResult) => Promise<unknown>
  readonly onFailure: (test: Test, error: SerializableError) => Promise<unknown>
}

function listenersFor(
  { emit, globalConfig, watcher }: RunnerCall,
  run: Run,
  outcomes: Outcomes,
): Listeners {
  let failedTests = 0
  async function report(test: Test, { result, added }: Completed): Promise<unknown> {
    for (const assertion of added) await emit('test-case-result', [test.path, assertion])
    failedTests += result.numFailingTests
    // When it bails out, Jest exits without another word to the sequencer.
    if (globalConfig.bail > 0 && failedTests >= globalConfig.bail && !isWatching(globalConfig))
      run.finish({ success: false, errors: [], isCutShort: true })
    return emit('test-file-success', [test, result])
  }
  return {
    onStart(test): unknown {
      outcomes.start(test)
      return emit('test-file-start', [test])
    },
    onResult: (test, result) => report(test, outcomes.complete(test, result)),
    async onFailure(test, error): Promise<unknown> {
      // After an interrupt, jest-runner fails each file that is left, and Jest ignores that.
      const replacement = !watcher.isInterrupted() && outcomes.replaceFailure(test, error)
      return replacement ? report(test, replacement) : emit('test-file-failure', [test, error])
    },
  }
}

/** jest-runner awaits the start of a file before it hands that to a worker. Another runner may not. */
function inTurns(listeners: Listeners, { turns }: Run, canWait: boolean): Listeners {
  if (!turns.areNeeded) return listeners
  return {
    async onStart(test): Promise<unknown> {
      if (canWait) await turns.take(refOf(test))
      else turns.notice(refOf(test))
      return listeners.onStart(test)
    },
    onResult: (test, result) => (turns.end(refOf(test)), listeners.onResult(test, result)),
    onFailure: (test, error) => (turns.end(refOf(test)), listeners.onFailure(test, error)),
  }
}

async function runWith(
  runner: InnerRunner,
  { tests, watcher, options, emit }: RunnerCall,
  { onStart, onResult, onFailure }: Listeners,
): Promise<void> {
  const runnerOptions = { ...options, serial: options.serial || Boolean(runner.isSerial) }
  if (!runner.supportsEventEmitters)
    return runner.runTests(tests, watcher, onStart, onResult, onFailure, runnerOptions)
  const subscriptions = [
    ...PASSED_ON.map((event) => runner.on(event, (payload: unknown[]) => emit(event, payload))),
    runner.on('test-file-start', ([test]: [Test]) => onStart(test)),
    runner.on('test-file-success', ([test, result]: [Test, TestResult]) => onResult(test, result)),
    runner.on('test-file-failure', ([test, error]: [Test, SerializableError]) =>
      onFailure(test, error),
    ),
  ]
  await runner.runTests(tests, watcher, runnerOptions)
  for (const unsubscribe of subscriptions) unsubscribe()
}
