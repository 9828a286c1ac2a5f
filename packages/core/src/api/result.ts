import type { Description } from '../model/description.js'
import { firstLine, plural } from '../platform/printable.js'

export interface Failure {
  /** A test or an initialization error; or the suite or file, if a hook or its worker failed. */
  readonly description: Description
  readonly message: string
  readonly stack?: string
}

export interface ResultCounts {
  /** Those that passed and those that failed. An initialization error counts as a failed test. */
  readonly run: number
  readonly passed: number
  readonly failed: number
  /** In the files that were loaded, whether a filter or the runner skipped them. */
  readonly skipped: number
  readonly filesNotLoaded: number
}

interface ResultFields {
  readonly counts: ResultCounts
  readonly failures: readonly Failure[]
  readonly errors?: readonly string[]
  readonly warnings?: readonly string[]
  readonly duration?: number
}

/** What came of running a request. */
export class Result {
  readonly counts: ResultCounts
  readonly failures: readonly Failure[]
  /** What failed the run besides its tests: nothing left to run, `strict`, an unhandled error. */
  readonly errors: readonly string[]
  /** Stale and expired rules. */
  readonly warnings: readonly string[]
  /** In milliseconds. */
  readonly duration: number
  readonly success: boolean

  constructor({ counts, failures, errors = [], warnings = [], duration = 0 }: ResultFields) {
    this.counts = counts
    this.failures = failures
    this.errors = errors
    this.warnings = warnings
    this.duration = duration
    this.success = failures.length === 0 && errors.length === 0
  }

  toString(): string {
    const { run, passed, failed, skipped } = this.counts
    return [
      `${this.success ? 'OK' : 'FAILED'}: ${plural(run, 'test')} run, ${passed} passed, ${failed} failed, ${skipped} skipped`,
      ...this.failures.map(
        ({ description, message }, index) =>
          `${index + 1}) ${description.selector}\n   ${firstLine(message)}`,
      ),
      ...this.errors,
    ].join('\n')
  }
}
