// What one finished file changes in the record of failures.
import { startsWith, titlesKey } from '../../model/description.js'
import type { FilePlace } from '../../rules/active-rules.js'
import { brokenSuites, willRun, type FileRecord } from '../record.js'
import type { RecordedFailure } from './history-file.js'

export type Failure = Pick<RecordedFailure, 'titles' | 'scope'>

export interface FileUpdate {
  readonly file: FilePlace
  readonly failures: readonly Failure[]
  /** Whether an earlier failure still stands, because this run did not try it again. */
  keeps(failure: Failure): boolean
}

export function updateOf(file: FileRecord, narrowsTests: boolean): FileUpdate {
  const { tests, isCollected, outcome } = file
  const failures = [
    ...tests.flatMap((test): Failure[] => {
      const { titles, cause } = test
      if (cause !== undefined)
        return willRun(test) ? [{ titles: titles.slice(0, -1), scope: 'all' }] : []
      return test.outcome?.status === 'failed' ? [{ titles, scope: 'test' }] : []
    }),
    ...(outcome?.faults ?? []).map(({ titles }): Failure => ({ titles, scope: 'all' })),
  ]

  let tried: Set<string> | undefined
  let present: Set<string> | undefined
  function keeps(failure: Failure): boolean {
    tried ??= keysOf(
      tests.filter(
        ({ outcome: own }) => own && (own.status !== 'skipped' || own.known !== undefined),
      ),
    )
    if (tried.has(keyOf(failure))) return false
    present ??= keysOf(tests)
    if (!isCollected && tests.length === 0) return true
    // A test that is gone may have been renamed, so it is only forgotten once all the others have run.
    const isNarrowed =
      narrowsTests ||
      tests.some(({ omission }) => omission && omission.by !== 'rules' && omission.by !== 'never')
    const isHidden = brokenSuites(file).some((suite) => startsWith(failure.titles, suite))
    return present.has(keyOf(failure)) || isNarrowed || isHidden
  }
  return { file, failures, keeps }
}

export function keyOf({ titles, scope }: Failure): string {
  return scope + titlesKey(titles)
}

/** The keys of these tests, and of the suites and the file around them. */
export function keysOf(tests: readonly { readonly titles: readonly string[] }[]): Set<string> {
  return new Set(
    tests.flatMap(({ titles }) => [
      keyOf({ titles, scope: 'test' }),
      ...titles.map((_, depth) => keyOf({ titles: titles.slice(0, depth), scope: 'all' })),
    ]),
  )
}
