import { cached } from '../platform/collections.js'
import { printable } from '../platform/printable.js'
import { nearest } from '../platform/suggest.js'
import type { Rule } from '../rules/rule.js'
import { exactTitles } from '../model/possible-test.js'
import { printSelector } from '../model/selectors/print.js'
import { textOf } from '../model/selectors/segment.js'
import { titleTags } from '../rules/tags/written-tags.js'
import type { Expression } from '../rules/expressions/parse.js'
import type { FileRecord } from '../run/record.js'
import { NearMisses } from './near-miss.js'

const MOST_HINTS = 5
const MOST_MISSES = 3

/**
 * The files, titles and tags that these inclusions or this tag expression may have been meant for.
 * It guesses more freely than for a stored rule, since nothing is kept or removed because of it.
 */
export function suggestionsFor(
  inclusions: readonly Rule[],
  expression: Expression | undefined,
  files: readonly FileRecord[],
  isFutile: (selector: string) => boolean = () => false,
): string[] {
  const tests = files.flatMap(({ path, tags, tests: own, possible = [] }) => [
    ...own.map((test) => ({ ...test, path })),
    ...possible.map((test) => {
      const titles = exactTitles(test) ?? []
      return { path, titles, tags: [...tags, ...(test.tags ?? []), ...titles.flatMap(titleTags)] }
    }),
  ])
  const byTitle = new Map<string, string>()
  for (const { path, titles } of tests) {
    titles.forEach((title, depth) =>
      cached(byTitle, title, () => printSelector(path, titles.slice(0, depth + 1))),
    )
  }
  const byName = new Map<string, string>()
  for (const { path } of files) {
    const names = path.split('/')
    names.forEach((name, depth) =>
      cached(byName, name, () => printSelector(names.slice(0, depth + 1).join('/'))),
    )
  }
  const near = (word: string, choices: ReadonlyMap<string, string>): string[] =>
    nearest(word.replaceAll('*', ''), choices.keys(), MOST_MISSES).flatMap(
      (choice) => choices.get(choice) ?? [],
    )

  const hasUnread = files.some(
    ({ isCollected, possible }) => !isCollected && !possible?.every(exactTitles),
  )
  const missesOf = ({ selector: { text, paths, titles, position } }: Rule): string[] => {
    if (position) return []
    const name = textOf(paths[0]?.segments.at(-1) ?? '**')
    const title = titles.at(-1)
    const isPathKnown = byName.has(name) || name.includes('*')
    if (title !== undefined) return isPathKnown ? near(textOf(title), byTitle) : near(name, byName)
    const names = near(name, byName)
    // A word that is like no file's name is likely a title, even if not every title is known.
    const isWord = !isPathKnown && !/\/|\.\w+$/.test(text)
    const mayBeTitle = isWord && (byTitle.has(text) || (hasUnread && names.length === 0))
    return [...names, ...(mayBeTitle ? [`#${text}`] : []), ...near(name, byTitle)]
  }
  const asked = inclusions.slice(0, MOST_HINTS)
  const written = new Set(asked.map(({ selector }) => selector.text))
  const nearMisses = new NearMisses(files)
  const selectors = asked
    .flatMap((rule) => [nearMisses.of(rule)?.text ?? [], missesOf(rule)].flat())
    .filter((selector) => !written.has(selector) && !isFutile(selector))

  const tags = new Set([...tests, ...files].flatMap((node) => node.tags))
  const tagMisses = (expression?.terms ?? [])
    .filter(({ name }) => !tags.has(name))
    .flatMap(({ name }) => nearest(name, tags).map((tag) => printable(`the tag ${tag}`)))
  return [...new Set([...selectors, ...tagMisses])]
    .slice(0, MOST_HINTS)
    .map((miss) => `did you mean ${miss}?`)
}
