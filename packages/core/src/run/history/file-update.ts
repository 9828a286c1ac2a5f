import { startsWith, titlesKey } from '../../model/description.js'
import type { Failure, FileUpdate } from './failure-history.js'
import { brokenSuites, willRun, type FileAccount } from '../account.js'
import type { FileOutcome } from '../../model/protocol.js'

/** What a finished file changes in the record of failures. */
export function recordUpdate(account: FileAccount, { tests, faults }: FileOutcome): FileUpdate {
  const { description: file, entries } = account
  const errors = (entries ?? [])
    .filter((entry) => entry.thrown && willRun(entry))
    .map(({ description }) => description.titles)
  const errorKeys = new Set(errors.map(titlesKey))
  const failures: Failure[] = [
    ...tests
      .filter(({ status, titles }) => status === 'failed' && !errorKeys.has(titlesKey(titles)))
      .map(({ titles }): Failure => ({ titles, scope: 'test' })),
    ...errors.map((titles): Failure => ({ titles: titles.slice(0, -1), scope: 'all' })),
    ...faults.map(({ titles }): Failure => ({ titles, scope: 'all' })),
  ]

  let tried: Set<string> | undefined
  let present: Set<string> | undefined
  function keeps({ titles, scope }: Failure): boolean {
    const key = keyOf(titles, scope)
    tried ??= keysOf(
      tests.filter(({ status, known }) => status !== 'skipped' || known !== undefined),
    )
    if (tried.has(key)) return false
    // A test that is gone has no state to keep, unless an error only hides it.
    present ??= keysOf((entries ?? []).map(({ description }) => description))
    const isHidden = brokenSuites(account).some((suite) => startsWith(titles, suite))
    return !entries || present.has(key) || isHidden
  }
  return { file, failures, keeps }
}

function keyOf(titles: readonly string[], scope: Failure['scope']): string {
  return scope + titlesKey(titles)
}

/** The keys of these tests, and of the suites and the file around them. */
function keysOf(tests: readonly { readonly titles: readonly string[] }[]): Set<string> {
  return new Set(
    tests.flatMap(({ titles }) => [
      keyOf(titles, 'test'),
      ...titles.map((_, depth) => keyOf(titles.slice(0, depth), 'all')),
    ]),
  )
}
