import { printable } from '../platform/printable.js'
import { nearest } from '../platform/suggest.js'
import type { Rule } from '../rules/rule.js'
import type { FileAccount } from '../run/account.js'
import type { Policy } from '../run/policy.js'
import { exactTitles } from '../model/possible-test.js'
import { printSelector } from '../model/selectors/print.js'
import { textOf } from '../model/selectors/segment.js'
import { titleTags } from '../rules/tags/sources.js'

const MOST_HINTS = 5
const MOST_MISSES = 3

/** The files, titles and tags that a selection or tag expression may have been meant for. */
export function nearMisses({ settings }: Policy, files: readonly FileAccount[]): string[] {
  const tests = files.flatMap(({ description: { path, tags }, entries = [], possible = [] }) => [
    ...entries.map(({ description }) => description),
    ...possible.map((test) => {
      const titles = exactTitles(test) ?? []
      return { path, titles, tags: [...tags, ...(test.tags ?? []), ...titles.flatMap(titleTags)] }
    }),
  ])
  const byTitle = new Map<string, string>()
  for (const { path, titles } of tests) {
    titles.forEach((title, depth) =>
      byTitle.set(title, byTitle.get(title) ?? printSelector(path, titles.slice(0, depth + 1))),
    )
  }
  const byName = new Map<string, string>()
  for (const {
    description: { path },
  } of files) {
    const names = path.split('/')
    names.forEach((name, depth) =>
      byName.set(name, byName.get(name) ?? printSelector(names.slice(0, depth + 1).join('/'))),
    )
  }
  const near = (word: string, choices: ReadonlyMap<string, string>): string[] =>
    nearest(word.replaceAll('*', ''), choices.keys(), MOST_MISSES).flatMap(
      (choice) => choices.get(choice) ?? [],
    )

  const missesOf = ({ selector: { paths, titles } }: Rule): string[] => {
    const name = textOf(paths[0]?.segments.at(-1) ?? '**')
    const title = titles.at(-1)
    const isPathKnown = byName.has(name) || name.includes('*')
    if (title === undefined) return [...near(name, byName), ...near(name, byTitle)]
    return isPathKnown ? near(textOf(title), byTitle) : near(name, byName)
  }
  const asked = (settings.selection ?? [])
    .filter(({ effect }) => effect === 'include')
    .slice(0, MOST_HINTS)
  const written = new Set(asked.map(({ selector }) => selector.text))
  const leftOutByOthers = new Set(
    files
      .flatMap(({ entries = [], ...file }) => [file, ...entries])
      .flatMap(({ description, omission }) =>
        omission && omission.by !== 'selection' && omission.by !== 'scan'
          ? description.selector
          : [],
      ),
  )
  const selectors = asked
    .flatMap(missesOf)
    .filter((selector) => !written.has(selector) && !leftOutByOthers.has(selector))

  const tags = new Set(
    [...tests, ...files.map(({ description }) => description)].flatMap((node) => node.tags),
  )
  const tagMisses = (settings.tags?.expression.terms ?? [])
    .filter(({ name }) => !tags.has(name))
    .flatMap(({ name }) => nearest(name, tags).map((tag) => printable(`the tag ${tag}`)))
  return [...new Set([...selectors, ...tagMisses])]
    .slice(0, MOST_HINTS)
    .map((miss) => `did you mean ${miss}?`)
}
