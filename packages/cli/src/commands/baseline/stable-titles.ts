// Lines up the runs of one file in one environment, with a pattern for each title that varies.
import {
  ERROR_TITLE,
  groupBy,
  normalizeAll,
  starPattern,
  type SuiteError,
  type FileRun,
  type TestRecord,
  type Wildcard,
} from '#core/commands'
import { stablePieces } from './varying.js'

export type Title = string | Wildcard

/** A test, a load error or a fault, under the titles that a rule for it must have. */
export interface Titled<Own> {
  readonly own: Own
  readonly titles: Title[]
}

export interface TitledRun extends FileRun {
  readonly tests: readonly Titled<TestRecord>[]
  readonly faults: readonly Titled<SuiteError>[]
}

/** What a title cannot hold without quotes, between which a star would be literal. */
const NEEDS_QUOTES =
  /^[\s"]+|\s+$|(?<=^|\s)[>›#](?=\s|$)|[^ -~\p{L}\p{N}]|=\s*(?:(?:ex|in)cluded|yes|no|true|false)$/giu
/** What @fast-check/vitest and @fast-check/jest add to a title. It is known to vary. */
const SEED = /(?<=\(with seed=)-?\d+(?=\)$)/

/** A key for a list of titles, in which a pattern differs from the same text as a title. */
export function titlesId({ titles }: { readonly titles: readonly Title[] }): string {
  return JSON.stringify(titles.map((title) => (typeof title === 'string' ? title : [title.text])))
}

/**
 * Puts a pattern in place of each title that differs between the runs. With `isSameCode`, a title's
 * position tells which test it is.
 */
export function withStableTitles(runs: readonly FileRun[], isSameCode: boolean): TitledRun[] {
  const named = <Own extends TestRecord | SuiteError>(own: Own): Titled<Own> => ({
    own,
    titles: normalizeAll(own.titles),
  })
  const result = runs.map((run) => ({
    ...run,
    tests: run.file.tests.map(named),
    faults: (run.file.outcome?.faults ?? []).map(named),
  }))
  const descend = (nodes: readonly { run: number; titles: Title[] }[], depth: number): void => {
    const here = nodes.filter(({ titles }) => titles.length > depth)
    const lists = [...groupBy(here, ({ run }) => run).values()].map(
      (list) => new Set(list.map(({ titles }) => titles[depth] as string)),
    )
    const patterns = patternsFor(lists, isSameCode)
    for (const { titles } of here)
      titles[depth] = patterns.get(titles[depth] as string) ?? (titles[depth] as string)
    const deeper = here.filter(({ titles }) => titles.length > depth + 1)
    const suites = groupBy(deeper, ({ titles }) => titlesId({ titles: [titles[depth] as Title] }))
    for (const inner of suites.values()) descend(inner, depth + 1)
  }
  descend(
    result.flatMap(({ tests, faults }, run) =>
      [...tests, ...faults].map(({ titles }) => ({ run, titles })),
    ),
    0,
  )
  return result
}

/** `lists` has the titles of one suite's children in each run. The nth that varies is one test in all. */
function patternsFor(
  lists: readonly ReadonlySet<string>[],
  isSameCode: boolean,
): Map<string, Wildcard> {
  const patterns = new Map<string, Wildcard>()
  const add = (titles: readonly string[], text: string): void => {
    const pattern = starPattern(text.replace(NEEDS_QUOTES, '*').replace(/\*+/g, '*'))
    for (const title of titles) patterns.set(title, pattern)
  }
  const [first = [], ...others] = lists.map((list) =>
    [...list].filter((title) => !lists.every((other) => other.has(title))),
  )
  const areAligned = others.every(({ length }) => length === first.length)
  for (const [at, title] of areAligned ? first.entries() : []) {
    const twins = [title, ...others.map((list) => list[at] as string)]
    // Another load error in the same place is another fault, so several of its words must stay.
    const isError = twins.some((each) => each.startsWith(ERROR_TITLE))
    const text = stablePieces(twins, isSameCode && !isError)?.join('*')
    if (
      text !== undefined &&
      (!isError || /\p{L}\P{L}+\p{L}/u.test(text.slice(ERROR_TITLE.length)))
    )
      add(twins, text)
  }
  for (const title of lists.length === 1 ? (lists[0] ?? []) : [])
    if (SEED.test(title)) add([title], title.replace(SEED, '*'))
  return patterns
}
