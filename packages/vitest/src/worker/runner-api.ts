// The parts of Vitest's runner that our hooks use, under one name for all its versions.
import * as vitest from 'vitest'
import type { RunnerTask, RunnerTestCase, RunnerTestFile, RunnerTestSuite } from 'vitest'
import type { SnapshotClient } from './snapshots.js'

export interface Runner {
  readonly config: {
    readonly name?: string
    readonly allowOnly?: boolean
    readonly includeTaskLocation?: boolean
    readonly testTimeout: number
    readonly hookTimeout: number
    strictTags?: boolean
    readonly tags?: readonly { readonly name: string }[]
  }
  readonly snapshotClient?: SnapshotClient
  importFile(file: string, source: 'collect' | 'setup'): unknown
  onBeforeCollect?(paths: string[]): unknown
  onCollected?(files: RunnerTestFile[]): unknown
  onBeforeRunSuite?(suite: RunnerTestSuite): unknown
  onBeforeRunTask?(test: RunnerTestCase): unknown
  onBeforeTryTask?(test: RunnerTestCase, counts: { repeats: number; retry: number }): unknown
  onAfterTryTask?(test: RunnerTestCase): unknown
  runTask?(test: RunnerTestCase): unknown
  onTaskFinished?(test: RunnerTestCase): unknown
  onAfterRunTask?(test: RunnerTestCase): unknown
  onAfterRunFiles?(): unknown
  onAfterRunSuite?(suite: RunnerTestSuite): unknown
}

export interface TaskOptions {
  /** A list before Vitest 4.1. */
  readonly fixtures?: unknown[] | { get(suite: RunnerTestSuite): ReadonlyMap<string, unknown> }
}

/** What `describe` makes. Its body runs in `collect`. */
export interface Collector {
  readonly type: 'collector'
  readonly mode: RunnerTask['mode']
  readonly suite: RunnerTestSuite
  /** Each way to declare a test ends in `fn`. */
  test: (() => void) & { readonly fn: (...parameters: unknown[]) => void }
  task: (title: string, options?: TaskOptions) => RunnerTestCase
  readonly tasks: (Collector | RunnerTask)[]
  collect(file: unknown): Promise<RunnerTestSuite>
  clear(): void
}

export interface RunnerApi {
  readonly getCurrentSuite: () => Collector
  readonly getHooks: (suite: RunnerTestSuite) => Record<string, object[]> | undefined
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
