import * as vitest from 'vitest'
import type { RunnerTask, RunnerTestSuite } from 'vitest'

/** What `describe` makes. Its body runs in `collect`. */
export interface Collector {
  readonly type: 'collector'
  readonly suite: RunnerTestSuite
  readonly tasks: (Collector | RunnerTask)[]
  collect(file: unknown): Promise<RunnerTestSuite>
  clear(): void
}

export interface RunnerApi {
  readonly getCurrentSuite: () => Collector
  readonly getHooks: (suite: RunnerTestSuite) => Record<string, unknown[]> | undefined
  readonly loadTestRunner: () => Promise<unknown>
}

/** From 4.1 on, all of this is on `TestRunner`, and the older entry points warn or are gone. */
export async function loadRunnerApi(): Promise<RunnerApi> {
  const { TestRunner } = { ...vitest } as object as { TestRunner?: Record<string, unknown> }
  if (TestRunner) {
    const { getCurrentSuite, getSuiteHooks: getHooks } = TestRunner
    return {
      getCurrentSuite,
      getHooks,
      loadTestRunner: () => Promise.resolve(TestRunner),
    } as RunnerApi
  }
  const load = (entry: string): Promise<Record<string, unknown>> =>
    import(/* @vite-ignore */ `vitest/${entry}`)
  const { getCurrentSuite, getHooks } = await load('suite')
  return {
    getCurrentSuite,
    getHooks,
    loadTestRunner: async () => (await load('runners')).VitestTestRunner,
  } as RunnerApi
}
