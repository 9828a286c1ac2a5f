// What the filters did to a run.
import type { Rule } from '../rules/rule.js'
import type { Omission } from '../run/gates/gate.js'
import { willRun, type FileRecord, type TestRecord } from '../run/record.js'

export interface TestInFile {
  readonly file: FileRecord
  readonly test: TestRecord
}

/** A file that was not loaded, a test that was skipped, or an error that was suppressed. */
export interface LeftOut {
  readonly file: FileRecord
  readonly test?: TestRecord
  readonly omission: Omission
}

export interface Known extends TestInFile {
  readonly rule: Rule
  readonly message: string
}

export interface Counts {
  readonly filesNotLoaded: number
  /** Those of `filesNotLoaded` that the scan ruled out. */
  readonly filesScannedOut: number
  /** Those of `filesNotLoaded` that the fallback left to the other runner. Absent if there is none. */
  readonly filesLeftToOther?: number
  readonly testsSkipped: number
  readonly errorsSuppressed: number
  /** Failures that a `failing` rule expected. */
  readonly knownFailures: number
  /** Failures that a `flaky` rule allowed. */
  readonly flakyFailures: number
  /** Tests under a `retry` rule that passed, but not at the first try. Absent if there is none. */
  readonly testsRetried?: number
}

export interface Tally {
  readonly leftOut: readonly LeftOut[]
  readonly known: readonly Known[]
  /** The initialization errors that were reported. */
  readonly errors: readonly TestInFile[]
  readonly retried: readonly TestInFile[]
  readonly counts: Counts
}

/** Lists and counts what was left out, known, retried or not loaded. */
export function tally(files: readonly FileRecord[]): Tally {
  const leftOut = leftOutOf(files)
  const known: Known[] = []
  const errors: TestInFile[] = []
  const retried: TestInFile[] = []
  for (const file of files) {
    for (const test of file.tests) {
      const { expectation: rule, cause, retry, outcome } = test
      if (rule && outcome?.known !== undefined)
        known.push({ file, test, rule, message: outcome.known })
      else if (retry && outcome?.status === 'passed' && (outcome.tries ?? 1) > 1)
        retried.push({ file, test })
      if (cause !== undefined && willRun(test)) errors.push({ file, test })
    }
  }
  return { leftOut, known, errors, retried, counts: countsOf({ leftOut, known, retried }) }
}

export function countsOf({ leftOut, known, retried }: Omit<Tally, 'counts' | 'errors'>): Counts {
  const left = leftOut.filter(({ omission }) => omission.by === 'fallback').length
  return {
    filesNotLoaded: leftOut.filter(({ test }) => !test).length,
    filesScannedOut: leftOut.filter(({ omission }) => omission.by === 'scan').length,
    ...(left > 0 && { filesLeftToOther: left }),
    testsSkipped: leftOut.filter(({ test }) => test && test.cause === undefined).length,
    errorsSuppressed: leftOut.filter(({ test }) => test?.cause !== undefined).length,
    knownFailures: known.filter(({ rule }) => rule.effect === 'failing').length,
    flakyFailures: known.filter(({ rule }) => rule.effect === 'flaky').length,
    ...(retried.length > 0 && { testsRetried: retried.length }),
  }
}

export function leftOutOf(files: readonly FileRecord[]): LeftOut[] {
  return files.flatMap((file): LeftOut[] =>
    file.omission
      ? [{ file, omission: file.omission }]
      : file.tests.flatMap((test) =>
          test.omission && !test.idle ? { file, test, omission: test.omission } : [],
        ),
  )
}
