import type { SerializableError, Test, TestResult } from '@jest/test-result'
import type { Config } from '@jest/types'
import type { Run } from '#core'
import { listen } from './channel.js'
import { Outcomes } from './outcomes.js'
import { loadAsJestDoes } from './internals.js'
import { isWatching } from './runner-info.js'
import type { Link } from './worker/run-file.js'

/** What Jest asked of `runner.cjs`. */
export interface RunnerCall {
  readonly tests: Test[]
  readonly watcher: unknown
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

const PASSED_ON = ['test-file-start', 'test-case-start', 'test-case-result']

/** Runs the tests with the runners that their projects name, and stands between those and Jest. */
export async function runTests(
  call: RunnerCall,
  run: Run,
  originalConfig: (test: Test) => Config.ProjectConfig,
): Promise<void> {
  const byRunner = new Map<string, Test[]>()
  const testRunners: Record<string, string> = {}
  for (const test of call.tests) {
    const { id, runner, testRunner } = originalConfig(test)
    testRunners[id] = testRunner
    if (byRunner.get(runner)?.push(test) === undefined) byRunner.set(runner, [test])
  }

  const results = new Outcomes(run, call.globalConfig)
  const server = listen((question) => results.decide(question))
  const link: Link = { testRunners, address: server.address }
  const globalConfig = Object.freeze({ ...call.globalConfig, testfilter: link })
  const listeners = listenersFor(call, run, results)
  try {
    for (const [file, tests] of byRunner) {
      const config = originalConfig(tests[0] as Test)
      const Runner = await loadAsJestDoes<RunnerClass>(file, config)
      await runWith(
        new Runner(globalConfig, call.context, config.runnerOptions),
        { ...call, tests },
        listeners,
      )
    }
  } finally {
    server.close()
  }
}

interface Listeners {
  readonly onResult: (test: Test, result: TestResult) => Promise<unknown>
  readonly onFailure: (test: Test, error: SerializableError) => Promise<unknown>
}

function listenersFor({ emit, globalConfig }: RunnerCall, run: Run, results: Outcomes): Listeners {
  let failedTests = 0
  async function report(
    test: Test,
    { result, added }: { result: TestResult; added: TestResult['testResults'] },
  ): Promise<unknown> {
    for (const assertion of added) await emit('test-case-result', [test.path, assertion])
    failedTests += result.numFailingTests
    // When it bails out, Jest exits without another word to the sequencer.
    if (globalConfig.bail > 0 && failedTests >= globalConfig.bail && !isWatching(globalConfig))
      run.finish()
    return emit('test-file-success', [test, result])
  }
  return {
    onResult: (test, result) => report(test, results.complete(test, result)),
    async onFailure(test, error): Promise<unknown> {
      const replacement = results.replaceFailure(test, error)
      return replacement ? report(test, replacement) : emit('test-file-failure', [test, error])
    },
  }
}

async function runWith(
  runner: InnerRunner,
  { tests, watcher, options, emit }: RunnerCall,
  { onResult, onFailure }: Listeners,
): Promise<void> {
  const runnerOptions = { ...options, serial: options.serial || Boolean(runner.isSerial) }
  if (!runner.supportsEventEmitters) {
    const onStart = (test: Test): unknown => emit('test-file-start', [test])
    return runner.runTests(tests, watcher, onStart, onResult, onFailure, runnerOptions)
  }
  const subscriptions = [
    ...PASSED_ON.map((event) => runner.on(event, (payload: unknown[]) => emit(event, payload))),
    runner.on('test-file-success', ([test, result]: [Test, TestResult]) => onResult(test, result)),
    runner.on('test-file-failure', ([test, error]: [Test, SerializableError]) =>
      onFailure(test, error),
    ),
  ]
  await runner.runTests(tests, watcher, runnerOptions)
  for (const unsubscribe of subscriptions) unsubscribe()
}
