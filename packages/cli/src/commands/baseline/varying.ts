// Finds the part of a title or cause that changes from run to run: a seed, a port, a process id.
import { compareText, matches, starPattern, type Wildcard } from '#core/commands'

export type Title = string | Wildcard

const TOKEN = /(?<![\p{L}\p{N}])-\d+(?![\p{L}\p{N}])|[\p{L}\p{N}]+|[^]/gu
/** What a title cannot hold without quotes, between which a star would be literal. */
const NEEDS_QUOTES =
  /^[\s"]+|\s+$|(?<=^|\s)[>›#](?=\s|$)|[^ -~\p{L}\p{N}]|=\s*(?:(?:ex|in)cluded|yes|no|true|false)$/giu
/** What @fast-check/vitest and @fast-check/jest add to a title. */
const SEED = /(?<=\(with seed=)-?\d+(?=\)$)/

function looksGenerated(a: string, b: string): boolean {
  if (/^-?\d+$/.test(a) && /^-?\d+$/.test(b)) return true
  if (Math.min(a.length, b.length) >= 4 && /\d/.test(a + b)) return true
  // The ending of a temporary folder.
  return a.length === 6 && b.length === 6 && [a, b].some((each) => /[A-Z].*[A-Z]/.test(each))
}

/** The positions of the tokens that differ, if all of those look generated. */
function differences(own: readonly string[], text: string): number[] | undefined {
  const other = text.match(TOKEN) ?? []
  if (other.length !== own.length) return undefined
  const found = [...own.keys()].filter((at) => own[at] !== other[at])
  return found.every((at) => looksGenerated(own[at] ?? '', other[at] ?? '')) ? found : undefined
}

/** `text` with a star for what differs from its likest counterpart in each of `others`. */
export function starred(text: string, others: readonly (readonly string[])[]): string {
  const own = text.match(TOKEN) ?? []
  const stars = new Set(
    others.flatMap(
      (candidates) =>
        candidates
          .toSorted(compareText)
          .map((candidate) => differences(own, candidate))
          .filter((found) => found !== undefined)
          .toSorted((a, b) => a.length - b.length)[0] ?? [],
    ),
  )
  return own.map((token, at) => (stars.has(at) ? '*' : token)).join('')
}

/** For texts that are known to be one title: what they start and end with. */
function endsOf(text: string, other: string): string {
  const [a = [], b = []] = [text, other].map((each) => each.match(TOKEN) ?? [])
  const most = Math.min(a.length, b.length)
  let [start, end] = [0, 0]
  while (start < most && a[start] === b[start]) start++
  while (start + end < most && a.at(-1 - end) === b.at(-1 - end)) end++
  return [...a.slice(0, start), '*', ...a.slice(a.length - end)].join('')
}

/**
 * `lists` has the titles of one suite's children, for each run. The answer maps those that vary, and
 * are among `wanted` or stand for one that is, to a pattern. `isSameCode` says that the runs differ
 * in nothing else, so that a title's position tells which it is.
 */
export function varyingTitles(
  lists: readonly (readonly string[])[],
  wanted: ReadonlySet<string>,
  isSameCode: (title: string) => boolean,
): Map<string, Wildcard> {
  const sets = lists.map((list) => new Set(list))
  const isSteady = (title: string): boolean => sets.every((set) => set.has(title))
  const patternOf = (title: string): string[] => {
    const seeded = title.replace(SEED, '*')
    if (isSteady(title)) return seeded !== title && lists.length === 1 ? [seeded] : []
    const homes = sets.filter((set) => set.has(title))
    const rivals = lists
      .filter((_, run) => !sets[run]?.has(title))
      .map((list) => list.filter((other) => !homes.some((home) => home.has(other))))
    const pattern = starred(title, rivals)
    if (pattern !== title) return [pattern]
    const home = lists.find((list) => list.includes(title)) ?? []
    const twin = lists.find((list) => list.length === home.length && !list.includes(title))?.[
      home.indexOf(title)
    ]
    const isTwin = twin !== undefined && !home.includes(twin) && isSameCode(title)
    return isTwin ? [endsOf(title, twin)] : []
  }
  const texts = [...wanted]
    .flatMap(patternOf)
    .map((text) => text.replace(NEEDS_QUOTES, '*').replace(/\*+/g, '*'))
  // The widest first, so that it takes the titles of those that it covers.
  const patterns = [...new Set(texts)]
    .toSorted((a, b) => a.length - b.length || compareText(a, b))
    .map(starPattern)
  if (patterns.length === 0) return new Map()
  return new Map(
    lists
      .flat()
      .filter((title) => !isSteady(title) || (lists.length === 1 && SEED.test(title)))
      .flatMap((title) => {
        const pattern = patterns.find((each) => matches(each, title))
        return pattern ? [[title, pattern] as const] : []
      }),
  )
}
