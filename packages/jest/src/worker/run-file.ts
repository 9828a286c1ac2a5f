import type { JestEnvironment } from '@jest/environment'
import type { AssertionResult, TestResult } from '@jest/test-result'
import type { Config } from '@jest/types'
import type { watchFile, WatchSettings } from '#core'
import { ask, type Address } from '../channel.js'
import { loadAsJestDoes } from '../internals.js'
import { Hooks, ourFailure } from './hooks.js'

/**
 * What the main process tells its workers. It rides in the global config: the project's config is
 * part of the key of Jest's transform cache, which a new value would empty on every run.
 */
export interface Link {
  /** The `testRunner` that ours wraps, by the project's id. */
  readonly testRunners: Readonly<Record<string, string>>
  readonly address: Address
  readonly needsPositions: boolean
  /** No snapshot may be written. */
  readonly isTrial: boolean
  readonly watch?: WatchSettings
}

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
    throw ourFailure("the project's runner did not pass the global config on to its tests")
  if (!testRunners.has(inner)) testRunners.set(inner, loadAsJestDoes(inner, config))
  const testRunner = await (testRunners.get(inner) as Promise<TestRunner>).catch(
    (error: unknown) => {
      throw ourFailure(error)
    },
  )

  const watch =
    link.watch &&
    ((await import(link.watch.module)) as { watchFile: typeof watchFile }).watchFile(
      link.watch,
      config.id,
      file,
    )
  const hooks = new Hooks(
    environment,
    (collected) => ask(link.address, { projectId: config.id, file, collected }),
    { positionsIn: link.needsPositions ? file : undefined, isTrial: link.isTrial, watch },
  )
  if (globalConfig.collectTests) beforeListing(runtime, () => hooks.decide())

  // Reporters hear of a test with a `failing` or `flaky` rule once, when it has been judged.
  const { known } = hooks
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
    hooks.annotate(result)
    return result
  } catch (error) {
    throw await hooks.reportLoadError(error)
  } finally {
    watch?.end(environment.global)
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
