import { titlesKey, type Description } from '../model/description.js'
import type { Omission } from '../run/gates/gate.js'
import type { Rule } from '../rules/rule.js'
import { willRun, type FileAccount } from '../run/account.js'

export interface LeftOut {
  /** A file that was not loaded, a test that was skipped, or an error that was suppressed. */
  readonly description: Description
  readonly omission: Omission
}

export interface Known {
  readonly description: Description
  readonly rule: Rule
  readonly message: string
}

export interface Counts {
  readonly filesNotLoaded: number
  /** Those of `filesNotLoaded` that the scan ruled out. */
  readonly filesScannedOut: number
  readonly testsSkipped: number
  readonly errorsSuppressed: number
  /** Failures that a `failing` rule expected. */
  readonly knownFailures: number
  /** Failures that a `flaky` rule allowed. */
  readonly flakyFailures: number
}

export interface Tally {
  readonly leftOut: readonly LeftOut[]
  readonly known: readonly Known[]
  /** The initialization errors that were reported. */
  readonly errors: readonly Description[]
  readonly counts: Counts
}

/** What the filters did to a run. */
export function tally(files: readonly FileAccount[]): Tally {
  const leftOut = leftOutOf(files)
  const known = files.flatMap(knownFailures)
  const errors = files.flatMap(({ entries = [] }) =>
    entries.flatMap((entry) => (entry.thrown && willRun(entry) ? entry.description : [])),
  )
  const ofKind = (kind: string): number =>
    leftOut.filter(({ description }) => description.kind === kind).length
  const ofEffect = (effect: string): number =>
    known.filter(({ rule }) => rule.effect === effect).length
  const counts = {
    filesNotLoaded: ofKind('file'),
    filesScannedOut: files.filter(({ omission }) => omission?.by === 'scan').length,
    testsSkipped: ofKind('test'),
    errorsSuppressed: ofKind('error'),
    knownFailures: ofEffect('failing'),
    flakyFailures: ofEffect('flaky'),
  }
  return { leftOut, known, errors, counts }
}

export function leftOutOf(files: readonly FileAccount[]): LeftOut[] {
  return files.flatMap((file) =>
    [file, ...(file.entries ?? []).filter(({ idle }) => !idle)].flatMap(
      ({ description, omission }) => (omission ? { description, omission } : []),
    ),
  )
}

function knownFailures({ entries = [], outcome }: FileAccount): Known[] {
  const expected = new Map(
    entries
      .filter(({ expectation }) => expectation)
      .map((entry) => [titlesKey(entry.description.titles), entry]),
  )
  return (outcome?.tests ?? []).flatMap(({ titles, known: message }) => {
    const { description, expectation: rule } =
      (message !== undefined && expected.get(titlesKey(titles))) || {}
    return description && rule && message !== undefined ? { description, rule, message } : []
  })
}
