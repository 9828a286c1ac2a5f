// The parts of Vitest's runner that our hooks use, under one name for all its versions.
import * as vitest from 'vitest'
import type { RunnerTask, RunnerTestCase, RunnerTestFile, RunnerTestSuite } from 'vitest'
import type { SnapshotClient } from './snapshots.js'

export interface Runner {
  readonly config: {
    readonly allowOnly?: boolean
    readonly includeTaskLocation?: boolean
    strictTags?: boolean
    readonly tags?: readonly { readonly name: string }[]
  }
  readonly snapshotClient?: SnapshotClient
  /** The timeout of the test or hook that has just been called: before 5, and from 5 on. */
  readonly _currentTaskTimeout?: number
  readonly _deadline?: { readonly startTime: number; readonly endTime: number }
  importFile(file: string, source: 'collect' | 'setup'): unknown
  onBeforeCollect?(paths: string[]): unknown
  onCollected?(files: RunnerTestFile[]): unknown
  onBeforeRunTask?(test: RunnerTestCase): unknown
  onBeforeTryTask?(test: RunnerTestCase, counts: { repeats: number }): unknown
  runTask?(test: RunnerTestCase): unknown
  onTaskFinished?(test: RunnerTestCase): unknown
  onAfterRunTask?(test: RunnerTestCase): unknown
  onAfterRunSuite?(suite: RunnerTestSuite): unknown
}

/** What `describe` makes. Its body runs in `collect`. */
export interface Collector {
  readonly type: 'collector'
  readonly mode: RunnerTask['mode']
  readonly suite: RunnerTestSuite
  /** Each way to declare a test ends in `fn`. */
  test: (() => void) & { readonly fn: (...parameters: unknown[]) => void }
  readonly tasks: (Collector | RunnerTask)[]
  collect(file: unknown): Promise<RunnerTestSuite>
  clear(): void
}

export type Hook = (...parameters: unknown[]) => unknown

export interface RunnerApi {
  readonly getFn: (test: RunnerTestCase) => () => unknown
  readonly getCurrentSuite: () => Collector
  readonly getHooks: (suite: RunnerTestSuite) => Record<string, Hook[]> | undefined
}

/** From 4.1 on, all of this is on `TestRunner`, and the older entry points warn or are gone. */
const { TestRunner } = { ...vitest } as object as { TestRunner?: Record<string, unknown> }

const load = (entry: string): Promise<Record<string, unknown>> =>
  import(/* @vite-ignore */ `vitest/${entry}`)

export async function loadRunnerApi(): Promise<RunnerApi> {
  const {
    getCurrentSuite,
    getTestFn,
    getFn = getTestFn,
    getSuiteHooks,
    getHooks = getSuiteHooks,
  } = TestRunner ?? (await load('suite'))
  return { getCurrentSuite, getFn, getHooks } as RunnerApi
}

export async function loadTestRunner(): Promise<unknown> {
  return TestRunner ?? (await load('runners')).VitestTestRunner
}
