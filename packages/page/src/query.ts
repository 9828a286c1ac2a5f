// What the list of tests is narrowed to. It lives in the address, so a view can be linked to.
import {
  isOnlyOn,
  selectorOf,
  standingOf,
  STANDINGS,
  type Fate,
  type Overview,
  type OverviewFile,
  type OverviewRule,
  type Row,
} from './overview.js'

const KEYS = ['q', 'standing', 'cause', 'path', 'rule', 'platform', 'only'] as const

/**
 * `q` has words, each of which a test's selector, cause or rule must hold. `path` is a file or a
 * folder. `rule` and `platform` are positions in the overview's lists. With `only`, no other
 * platform may have the same standing.
 */
export type Query = { readonly [Key in (typeof KEYS)[number]]?: string }

export interface Match {
  readonly file: OverviewFile
  readonly row: Row
  /** The worst of those that the query asks for. */
  readonly fate: Fate
}

export interface Found {
  readonly tests: readonly Match[]
  /** The positions of the rules that hold the words. */
  readonly rules: readonly number[]
}

export function addressOf(query: Query): string {
  const pairs = Object.entries(query).filter(([, value]) => value)
  return `#${new URLSearchParams(pairs).toString()}`
}

export function queryOf(address: string): Query {
  const given = new URLSearchParams(address.slice(1))
  return Object.fromEntries(KEYS.flatMap((key) => (given.get(key) ? [[key, given.get(key)]] : [])))
}

/** Gives the matches of a query, those that need work first. */
export function searcher({ files, fates, rules }: Overview): (query: Query) => Found {
  const ruleTexts = rules.map(textOfRule)
  const fateTexts = fates.map(({ cause, rule = -1 }) => folded(cause, ruleTexts[rule]))
  let names: string[][] | undefined
  const namesIn = (file: OverviewFile): string[] =>
    file.rows.map((row) => folded(file.project, selectorOf(file, row), row[2] && row[0].join(' ')))

  function find(query: Query, words: readonly string[]): Found {
    const { standing, cause, path, rule, platform, only } = query
    const on = platform === undefined ? undefined : Number(platform)
    const isWanted = fates.map(
      (fate) =>
        (cause === undefined || fate.cause === cause) &&
        (rule === undefined || fate.rule === Number(rule)),
    )
    if (words.length > 0) names ??= files.map(namesIn)
    const found = new Map(STANDINGS.map((each) => [each, [] as Match[]]))
    for (const [fileAt, file] of files.entries()) {
      if (path !== undefined && !`${file.path}/`.startsWith(`${path}/`)) continue
      file.rows.forEach((row, at) => {
        const rest = words.filter((word) => !names?.[fileAt]?.[at]?.includes(word))
        const cells = (on === undefined ? row[1] : row[1].slice(on, on + 1)).filter(
          (cell) => isWanted[cell] && rest.every((word) => fateTexts[cell]?.includes(word)),
        )
        if (cells.length === 0 || (only && on !== undefined && !isOnlyOn(row, fates, on))) return
        if (standing !== undefined && standing !== standingOf(row, fates, on)) return
        const worst = standingOf([row[0], cells], fates)
        const fate = cells.map((cell) => fates[cell]).find((each) => each?.standing === worst)
        if (fate) found.get(fate.standing)?.push({ file, row, fate })
      })
    }
    const hasOnlyWords = words.length > 0 && Object.keys(query).length === 1
    return {
      tests: [...found.values()].flat(),
      rules: ruleTexts.flatMap((text, at) =>
        hasOnlyWords && words.every((word) => text.includes(word)) ? at : [],
      ),
    }
  }

  return (query) => {
    const text = folded(query.q).replaceAll('›', '>')
    const found = find(query, text.match(/\S+/g) ?? [])
    const exact = found.tests.filter(({ file, row }) => selectorOf(file, row) === query.q)
    if (exact.length > 0) return { ...found, tests: exact }
    // A selector that someone wrote, such as 'cart.test.js#adds *', is searched for by its words.
    const words = text.replace(/^["'!]*(?:\.\/)?/, '').match(/[^\s#*>"']+/g)
    const isSelector = words && words.join(' ') !== text.trim()
    return isSelector && found.tests.length === 0
      ? { ...found, tests: find(query, words).tests }
      : found
  }
}

function textOfRule(rule: OverviewRule): string {
  const { text, reason, owner, issue, when, isStale, isExpired } = rule
  return folded(text, reason, owner, issue, when, isStale && 'stale', isExpired && 'expired')
}

function folded(...texts: (string | false | undefined)[]): string {
  return texts.filter(Boolean).join('\n').toLowerCase().normalize()
}
