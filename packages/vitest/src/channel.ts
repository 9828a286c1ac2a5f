import type { CollectedSuite } from '#core/worker'

// Vitest lets no plugin add a call from a worker to the main process. One of its own, the look-up
// of a snapshot's path, takes a text and gives a text, in every pool and in browsers. Our questions
// travel in it, behind a prefix that no path has.

export const QUESTION = '\0testfilter:'

export interface Question {
  readonly project: string
  readonly file: string
  readonly collected: CollectedSuite
}

export const SETTINGS = '__testfilter__'

/** What each project's workers are provided with. */
export interface Settings {
  /** The user's own `runner`. */
  readonly runner: string | undefined
  /** As the user set it. Vitest's own copy is raised for a shard that filters may leave empty. */
  readonly passWithNoTests: boolean
}

/** What a worker adds to a test's result. */
export interface ResultExtras {
  testfilter?: { readonly known?: string; readonly inHook?: boolean }
}
