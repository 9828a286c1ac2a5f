// The ways in which people write a title or a name that a selector does not read as they mean it.
import { matchesPieces } from '../model/selectors/segment.js'
import { editsBetween } from '../platform/suggest.js'

/** What the runners fill in for each row of a table. */
const PLACEHOLDER = /%[sdifjoOp#$]|\$\{[^{}]*\}|\$[\w#][\w.]*/
/** What only a regular expression would hold. Its literal words are looked for, and it is never run. */
const REGEX = /^\^|\$$|^\/.*\/[a-z]*$|\.[*+]|\\[dwsb.]/
const REGEX_GAP = /(?:\.|\\[dws]|\[[^\]]*\]|\([^()]*\))(?:[*+?]\??|\{[\d,]+\})|\\[dws]|\[[^\]]*\]/g

/** The wildcard that says about the same as a table's title or a regular expression. */
export function wildcardFor(text: string): string | undefined {
  if (PLACEHOLDER.test(text)) return text.split(PLACEHOLDER).join('*')
  if (!REGEX.test(text)) return undefined
  const body = /^\/(.*)\/[a-z]*$/.exec(text)?.[1] ?? text
  const open = `${body.startsWith('^') ? '' : '*'}${body}${body.endsWith('$') ? '' : '*'}`
  return open
    .replace(/^\^|\$$|\\b/g, '')
    .replace(REGEX_GAP, '*')
    .replace(/\\(.)/g, '$1')
    .replace(/\*+/g, '*')
}

/** The choice that is a letter or two from `written`. Other digits mean another test, such as a row. */
export function slipFor(
  written: string,
  choices: readonly string[],
  shortest: number = 5,
): string | undefined {
  const digits = (text: string): string => text.replace(/\D/g, '')
  const stem = (text: string): string => text.replace(/\.(?:test|spec)\.\w+$/, '').toLowerCase()
  const wanted = stem(written)
  if (wanted.length < shortest) return undefined
  const close = choices.filter(
    (choice) =>
      choice !== written &&
      Math.abs(choice.length - written.length) <= 2 &&
      digits(choice) === digits(written),
  )
  return close.find((choice) => editsBetween(wanted, stem(choice)) <= (wanted.length < 8 ? 1 : 2))
}

/** `a|b` and `(a|b) c` as a regular expression would read them; else just the title. */
export function alternativesOf(title: string): string[] {
  const [, before, group, after] =
    /^([^()|]*)\((?:\?:)?([^()]*\|[^()]*)\)([^()|]*)$/.exec(title) ?? []
  return (
    group?.split('|').map((each) => `${before}${each}${after}`) ?? title.split(/(?<=\S)\|(?=\S)/)
  )
}

/**
 * How to spell the levels of a test, if `written` means it: with suites left out or joined by blanks,
 * and with wildcards, which stay. `undefined` stands for a level's own title.
 */
export function levelsFor(
  written: readonly string[],
  titles: readonly string[],
  allowsSlips: boolean,
): (string | undefined)[] | undefined {
  let [head = '', ...rest] = written
  const levels: (string | undefined)[] = []
  for (const [depth, title] of titles.entries()) {
    const isLast = depth === titles.length - 1
    const isWild = head.includes('*')
    const fits = isWild
      ? matchesPieces(head.split(/\*+/), title)
      : head === title || (allowsSlips && slipFor(head, [title], isLast ? 5 : 4) !== undefined)
    if (isLast)
      return fits && rest.length === 0 ? [...levels, isWild ? head : undefined] : undefined
    const joined = [`${title} `, `*${title} `].find((start) => head.startsWith(start))
    const isTaken = !joined && fits && rest.length > 0
    levels.push(isTaken && isWild ? head : undefined)
    if (joined) head = head.slice(joined.length)
    else if (isTaken) [head = '', ...rest] = rest
  }
  return undefined
}
