/**
 * What passes between a worker and the main process. A worker sends the tree that it collected and
 * gets a verdict on each node, so rules, filters and orderings never leave the main process.
 * Everything here is plain JSON.
 */

/** In the source as it was saved. Both count from 1. */
export interface Position {
  readonly line: number
  readonly column?: number
}

export interface Thrown {
  readonly message: string
  readonly stack?: string
}

export interface CollectedSuite {
  readonly kind: 'suite'
  /** Empty for the file itself. */
  readonly title: string
  /** The runner's own. */
  readonly tags?: readonly string[]
  readonly position?: Position
  readonly children: readonly CollectedNode[]
}

export interface CollectedTest {
  readonly kind: 'test'
  readonly title: string
  readonly tags?: readonly string[]
  /** The runner will not run it anyway: `.skip`, `.todo`, another's `.only`, or `-t`. */
  readonly idle?: boolean
  /** Only if the run `needsPositions`: the innermost frame of its declaration in the test file. */
  readonly position?: Position
}

/** One cause for which the file or suite around it could not be collected. */
export interface CollectedError extends Thrown {
  readonly kind: 'error'
}

export type CollectedNode = CollectedSuite | CollectedTest | CollectedError

/** A `failing` or `flaky` rule, as it applies to one test. */
export interface Expectation {
  readonly effect: 'failing' | 'flaky'
  readonly error?: string
  /** The rule has a `count`, so the main process judges whether enough tests fail. */
  readonly isCounted?: boolean
  /** Where the paths in `error` may start: at the run's root, or at a project's own config. */
  readonly roots: readonly string[]
  /** How to name the rule to the user. */
  readonly rule: string
  /** The same for namesakes. */
  readonly key: string
  /** How many tests of this name will run. */
  readonly namesakes: number
}

/** A `slow` rule, to be applied with `raisedTimeout`. */
export interface Slow {
  readonly timeout?: number
}

export interface NodeVerdict {
  /** The node's position among its collected siblings. */
  readonly index: number
  /** On a test or error: why it is to be skipped. */
  readonly skip?: string
  /** On an error. */
  readonly title?: string
  readonly expectation?: Expectation
  /** On a test, for its hooks too; on a suite or file with such a test, for its own hooks. */
  readonly slow?: Slow
  /** On a test: it gets at least this many more tries after a failure. */
  readonly retries?: number
  /** On a suite or file in which we left no test to run. None of its hooks may run either. */
  readonly left?: 'nothing' | 'errors'
  /** In the order in which to run them. An error that is not to be reported is missing. */
  readonly children?: readonly NodeVerdict[]
}

/** With `failure`, the worker must run nothing in the file, and fail it with that message. */
export type FileVerdict = NodeVerdict | { readonly failure: string }

export type Unmet = 'passed' | 'other-error'

export interface TestOutcome extends Partial<Thrown> {
  readonly titles: readonly string[]
  readonly status: 'passed' | 'failed' | 'skipped'
  /** The message of a failure that a `failing` or `flaky` rule covered. */
  readonly known?: string
  /** If it failed with several errors in its last try, known or not: the message of each. */
  readonly messages?: readonly string[]
  /** Why it fails its `failing` or `flaky` rule. Its messages are only ever its own. */
  readonly unmet?: Unmet
  /** It hung, or ended its process. Only an exclusion covers that. */
  readonly fatal?: boolean
  /** It failed in a hook, which no `failing` or `flaky` rule covers. */
  readonly inHook?: boolean
  /** In milliseconds, as all durations are. */
  readonly duration?: number
  /** How often it ran, if more than once because it failed. */
  readonly tries?: number
  /** Under a `slow` rule: the timeout that it would have had without the rule. */
  readonly usualTimeout?: number
}

/** A failure that belongs to no one test: a suite's hook, a teardown, a crashed worker. */
export interface SuiteError extends Thrown {
  readonly titles: readonly string[]
  /**
   * Set where the tests themselves ran to their end, so that leaving them out is no cure.
   * `only` is the runner's guard against `.only`, and `teardown` an `afterAll` or an environment's.
   */
  readonly kind?: 'unhandled' | 'only' | 'obsolete-snapshots' | 'teardown'
  /** As on a test, for the hooks of a suite or the loading of a file. */
  readonly fatal?: boolean
}

export interface FileOutcome {
  readonly tests: readonly TestOutcome[]
  readonly faults: readonly SuiteError[]
  /** All that the file cost its worker: its environment, setup files, imports and tests. */
  readonly duration?: number
  /** The part of `duration` before its first test could start. */
  readonly importDuration?: number
}

/** What the runner itself made of a run. */
export interface RunEnding {
  readonly success: boolean
  /** Failures that belong to no file: unhandled errors, a coverage threshold, a global teardown. */
  readonly errors: readonly string[]
  /** It bailed out or was interrupted, so files may lack a result. */
  readonly isCutShort?: boolean
  /** In a report: its run has not ended, or its process has not exited. Readers must refuse it. */
  readonly isUnfinished?: boolean
  /** In a report: that of the runner's process. A watch and a run through the API have none. */
  readonly exitCode?: number
  /** Coverage has thresholds to meet, so leaving a test out may fail the run. */
  readonly checksCoverage?: boolean
  /** The runner's own config does not load testfilter, so a plain run of it is not filtered. */
  readonly lacksSetUp?: boolean
}
