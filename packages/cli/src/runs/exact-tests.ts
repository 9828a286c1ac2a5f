// Runs just the given tests in the given order. Unlike a selection, it tells namesakes apart.
import type { RunOptions } from '#core'
import { cached, fileKey, groupBy, orderingBy, titlesKey, type Description } from '#core/commands'

export interface ExactFile {
  readonly path: string
  readonly project?: string
  /** All that it has, in the order of a run. Namesakes have the same order in every run. */
  readonly tests: readonly { readonly titles: readonly string[]; readonly runs: boolean }[]
  /** Keeps the order in which they are declared. */
  readonly asDeclared?: boolean
}

type Request = NonNullable<RunOptions['request']>

/** For one run, whose own `order` must leave the tests as they are declared. */
export function exactly(files: readonly ExactFile[]): Pick<Request, 'filters' | 'orderings'> {
  const byKey = new Map(
    files.map(({ tests, asDeclared, ...file }, place) => {
      const entries = tests.map((test, rank) => ({ ...test, rank: asDeclared ? 0 : rank }))
      const waiting = groupBy(entries.toReversed(), ({ titles }) => titlesKey(titles))
      return [fileKey(file), { place, waiting }]
    }),
  )
  const entries = new Map<Description, { runs: boolean; rank: number } | undefined>()
  /** The ordering is the first to see a file's tests, and sees them all, as they are declared. */
  const entryOf = (test: Description): { runs: boolean; rank: number } | undefined =>
    cached(entries, test, () =>
      byKey.get(fileKey(test))?.waiting.get(titlesKey(test.titles))?.pop(),
    )
  const rankOf = (item: Description): number =>
    item.kind === 'file'
      ? (byKey.get(fileKey(item))?.place ?? 0)
      : (item.tests().map(entryOf).find(Boolean)?.rank ?? 0)

  const filter = {
    describe: (): string => 'the tests of this step',
    mayContain: (node: Description): boolean => byKey.has(fileKey(node)),
    shouldRun: (test: Description): boolean => entryOf(test)?.runs ?? false,
  }
  return {
    filters: [filter],
    orderings: [{ name: 'of the first run', ordering: orderingBy(rankOf) }],
  }
}
