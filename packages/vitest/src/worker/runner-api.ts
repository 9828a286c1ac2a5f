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
}

/** From 4.1 on, all of this is on `TestRunner`, and the older entry points warn or are gone. */
const { TestRunner } = { ...vitest } as object as { TestRunner?: Record<string, unknown> }

const load = (entry: string): Promise<Record<string, unknown>> =>
  import(/* @vite-ignore */ `vitest/${entry}`)

export async function loadRunnerApi(): Promise<RunnerApi> {
  const {
    getCurrentSuite,
    getSuiteHooks,
    getHooks = getSuiteHooks,
  } = TestRunner ?? (await load('suite'))
  return { getCurrentSuite, getHooks } as RunnerApi
}

export async function loadTestRunner(): Promise<unknown> {
  return TestRunner ?? (await load('runners')).VitestTestRunner
}
