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
  readonly children: readonly CollectedNode[]
}

export interface CollectedTest {
  readonly kind: 'test'
  readonly title: string
  readonly tags?: readonly string[]
  /** The runner will not run it anyway: `.skip`, `.todo`, another's `.only`, or `-t`. */
  readonly idle?: boolean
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
  /** How to name the rule to the user. */
  readonly rule: string
  /** The same for namesakes. */
  readonly key: string
  /** How many tests of this name will run. */
  readonly namesakes: number
}

export interface NodeVerdict {
  /** The node's position among its collected siblings. */
  readonly index: number
  /** On a test or error: why it is to be skipped. */
  readonly skip?: string
  /** On an error. */
  readonly title?: string
  readonly expectation?: Expectation
  /** On a suite or file in which we left no test to run. None of its hooks may run either. */
  readonly left?: 'nothing' | 'errors'
  /** In the order in which to run them. An error that is not to be reported is missing. */
  readonly children?: readonly NodeVerdict[]
}

/** With `failure`, the worker must run nothing in the file, and fail it with that message. */
export type FileVerdict = NodeVerdict | { readonly failure: string }

export interface TestOutcome extends Partial<Thrown> {
  readonly titles: readonly string[]
  readonly status: 'passed' | 'failed' | 'skipped'
  /** The message of a failure that a `failing` or `flaky` rule covered. */
  readonly known?: string
  /** It failed in a hook, which no `failing` or `flaky` rule covers. */
  readonly inHook?: boolean
}

/** A failure that belongs to no one test: a suite's hook, a teardown, a crashed worker. */
export interface Fault extends Thrown {
  readonly titles: readonly string[]
  /** An unhandled error in a file that ran to its end. */
  readonly stray?: boolean
}

export interface FileOutcome {
  readonly tests: readonly TestOutcome[]
  readonly faults: readonly Fault[]
}
