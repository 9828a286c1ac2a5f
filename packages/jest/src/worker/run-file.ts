import type { JestEnvironment } from '@jest/environment'
import type { AssertionResult, TestResult } from '@jest/test-result'
import type { Circus, Config } from '@jest/types'
import { causesOf, type CollectedSuite, type FileVerdict } from '#core/worker'
import { ask, type Link } from '../channel.js'
import { loadAsJestDoes } from '../jest-modules.js'
import { BrokenBlocks } from './broken-blocks.js'
import { KnownFailures } from './known-failures.js'
import { Snapshots } from './snapshots.js'
import { applyVerdict, collect, testsIn } from './tree.js'

interface Runtime {
  requireInternalModule(...parameters: unknown[]): Record<string, unknown> | undefined
}

type Send = (event: string, payload: [file: string, assertion: AssertionResult]) => unknown
type Parameters = [
  globalConfig: Config.GlobalConfig & { readonly testfilter?: Link },
  config: Config.ProjectConfig,
  environment: JestEnvironment,
  runtime: Runtime,
  file: string,
  send?: Send,
]
type TestRunner = (...parameters: Parameters) => Promise<TestResult>

const testRunners = new Map<string, Promise<TestRunner>>()

/** Runs one file with the project's own `testRunner`, listening to jest-circus on the way. */
export async function runFile(
  ...[globalConfig, config, environment, runtime, file, send]: Parameters
): Promise<TestResult> {
  const link = globalConfig.testfilter
  const inner = link?.testRunners[config.id]
  if (!link || inner === undefined)
    throw new Error(
      "testfilter: the project's runner did not pass the global config on to its tests",
    )
  if (!testRunners.has(inner)) testRunners.set(inner, loadAsJestDoes(inner, config))
  const testRunner = (await testRunners.get(inner)) as TestRunner

  const watcher = new FileWatcher(environment.global, (collected) =>
    ask(link, { projectId: config.id, file, collected }),
  )
  const own = environment.handleTestEvent?.bind(environment)
  // The user's handler goes first, so that a test which it adds or renames is filtered too.
  environment.handleTestEvent = ((event: Circus.Event, state: Circus.State): unknown => {
    const pending: unknown = own?.(event as Circus.AsyncEvent, state)
    const isAwaited = event.name === 'run_start' || event.name === 'run_finish'
    return isAwaited
      ? Promise.resolve(pending).then(() => watcher.handle(event, state))
      : (watcher.handle(event, state) ?? pending)
  }) as Circus.EventHandler
  if (globalConfig.collectTests) beforeListing(runtime, () => watcher.decide())

  // Reporters hear of a test with a `failing` or `flaky` rule once, when it has been judged.
  const { known } = watcher
  const sendJudged: Send = (event, payload) =>
    event === 'test-case-result' && known.covers(payload[1]) ? undefined : send?.(event, payload)
  try {
    const result = await testRunner(
      globalConfig,
      config,
      environment,
      runtime,
      file,
      send && sendJudged,
    )
    for (const assertion of result.testResults.filter((each) => known.covers(each)))
      await send?.('test-case-result', [file, assertion])
    known.annotate(result.testResults)
    return result
  } catch (error) {
    throw await watcher.reportLoadError(error)
  }
}

class FileWatcher {
  readonly known: KnownFailures = new KnownFailures()
  private readonly broken = new BrokenBlocks()
  private snapshots: Snapshots | undefined
  private state: Circus.State | undefined
  private hasAsked = false

  constructor(
    private readonly global: object,
    private readonly ask: (collected: CollectedSuite) => Promise<FileVerdict>,
  ) {}

  handle(event: Circus.Event, state: Circus.State): Promise<void> | undefined {
    this.known.observe(event)
    if (event.name === 'setup') {
      this.state = state
      this.snapshots = new Snapshots(event.runtimeGlobals.expect)
      this.broken.guard([event.runtimeGlobals, this.global], state)
    }
    // `test_start` would be too late: `beforeAll` has run by then, and on Jest 29 concurrent tests.
    if (event.name === 'run_start') return this.decide()
    if (event.name === 'run_finish')
      this.snapshots?.settle(this.known.judge(testsIn(state.rootDescribeBlock)))
    return undefined
  }

  async decide(): Promise<void> {
    const { state, snapshots, broken, known } = this
    if (!state || !snapshots) return
    this.hasAsked = true
    const verdict = await this.ask(collect(state, broken))
    if ('failure' in verdict)
      throw Object.assign(new Error(verdict.failure), { stack: verdict.failure })
    const { skipped, expectations } = applyVerdict(state.rootDescribeBlock, verdict, broken)
    known.expect(expectations)
    snapshots.protect({ skipped, broken: broken.blocks(), expectations })
  }

  /** Gives what to throw: an error that the main process knows again, however it travels there. */
  async reportLoadError(error: unknown): Promise<unknown> {
    if (this.hasAsked) return error
    const causes = causesOf(error)
    await this.ask({ kind: 'suite', title: '', children: causes })
    return Object.assign(new Error(), { message: causes[0]?.message, stack: causes[0]?.stack })
  }
}

/** With `--collectTests`, jest-circus fires no `run_start`, but calls this function of its own. */
function beforeListing(runtime: Runtime, prepare: () => Promise<void>): void {
  const requireInternal = runtime.requireInternalModule.bind(runtime)
  runtime.requireInternalModule = (...parameters): Record<string, unknown> | undefined => {
    const exported = requireInternal(...parameters)
    const list = exported?.collectTestsWithoutRunning
    if (typeof list !== 'function') return exported
    const collectTestsWithoutRunning = (options: unknown): Promise<unknown> =>
      prepare().then(() => Reflect.apply(list, undefined, [options]))
    return { ...exported, collectTestsWithoutRunning }
  }
}
