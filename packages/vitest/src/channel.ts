import type { WatchSettings } from '#core'
import type { CollectedSuite, TestOutcome } from '#core/worker'

// Vitest lets no plugin add a call from a worker to the main process. One of its own, the look-up
// of a snapshot's path, passes a value each way, in every pool and in browsers. Our questions travel
// in it, as objects where Vitest's are strings. So they depend on nothing that a test can replace.

export interface Question {
  readonly project: string
  readonly file: string
  readonly collected: CollectedSuite
}

/** A worker's wish to import a file. The answer is whether it may. */
export interface TurnRequest {
  readonly project: string
  readonly file: string
  readonly pid: number
  readonly threadId: number
  readonly isRepeat: boolean
}

export const SETTINGS = '__testfilter__'

/** What each project's workers are provided with. */
export interface Settings {
  /** The user's own `runner`. */
  readonly runner: string | undefined
  /** As the user set it. Vitest's own copy is raised for a shard that filters may leave empty. */
  readonly passWithNoTests: boolean
  readonly writesSnapshots: boolean
  readonly hasSlowRules?: boolean
  /** Whether a worker must ask for its turn before each file. */
  readonly takesTurns?: boolean
  readonly watch?: WatchSettings
  readonly project?: string
}

/** What a worker adds to a task's result. */
export interface ResultExtras {
  testfilter?: Partial<TestOutcome> & {
    /** On a file: we could not filter it, for this reason. */
    readonly failure?: string
  }
}
