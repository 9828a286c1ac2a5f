// What one finished file changes in the record of failures.
import { startsWith, titlesKey } from '../../model/description.js'
import type { FilePlace } from '../../rules/active-rules.js'
import { brokenSuites, willRun, type FileRecord, type RunRecord } from '../record.js'
import type { RecordedFailure } from './history-file.js'

export type Failure = Pick<RecordedFailure, 'titles' | 'scope'>

export interface FileUpdate {
  readonly file: FilePlace & Pick<FileRecord, 'config'>
  readonly failures: readonly Failure[]
  /** Whether an earlier failure still stands, because this run did not try it again. */
  keeps(failure: Failure): boolean
}

interface Narrowing {
  /** The runner picks tests by name or tag. */
  readonly narrowsTests?: boolean
  /** Arguments or variables narrow the run in any way. */
  readonly isPicked?: boolean
}

export function updateOf(file: FileRecord, narrowing: Narrowing = {}): FileUpdate {
  const { tests, outcome } = file
  const failures = [
    ...tests.flatMap((test): Failure[] => {
      const { titles, cause } = test
      if (cause !== undefined)
        return willRun(test) ? [{ titles: titles.slice(0, -1), scope: 'all' }] : []
      return test.outcome?.status === 'failed' ? [{ titles, scope: 'test' }] : []
    }),
    ...(outcome?.faults ?? []).map(({ titles }): Failure => ({ titles, scope: 'all' })),
  ]

  let keeps: FileUpdate['keeps'] | undefined
  return { file, failures, keeps: (failure) => (keeps ??= keeperOf(file, narrowing))(failure) }
}

function keeperOf(file: FileRecord, { narrowsTests, isPicked }: Narrowing): FileUpdate['keeps'] {
  const { tests, isCollected } = file
  if (!isCollected && tests.length === 0) return () => true
  const present = keysOf(tests)
  const tried = keysOf(
    tests.filter(
      ({ outcome }) => outcome && (outcome.status !== 'skipped' || outcome.known !== undefined),
    ),
  )
  // What only this run left out may be the very test that failed: a namesake, or one that was renamed.
  const passedOver = keysOf(
    tests.filter(({ omission, idle }) =>
      omission ? !['rules', 'never', 'requires'].includes(omission.by) : idle && narrowsTests,
    ),
  )
  const broken = brokenSuites(file)
  return (failure) => {
    const key = keyOf(failure)
    if (present.has(key)) return !tried.has(key) || passedOver.has(key)
    // It may be declared only under some condition, so a narrowed run cannot tell that it is gone.
    if (isPicked) return true
    return passedOver.size > 0 || broken.some((suite) => startsWith(failure.titles, suite))
  }
}

/** Whether a rerun of the failures of these files would try again all that went wrong in the run. */
export function isExplained({ files, ending }: Pick<RunRecord, 'files' | 'ending'>): boolean {
  if (ending.isCutShort || files.some(({ scheduled, outcome }) => scheduled && !outcome))
    return false
  const faults = new Set(
    files.flatMap(({ outcome }) => outcome?.faults ?? []).map(({ message }) => message),
  )
  return (
    ending.errors.every((message) => faults.has(message)) &&
    (ending.success || files.some((file) => updateOf(file).failures.length > 0))
  )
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
