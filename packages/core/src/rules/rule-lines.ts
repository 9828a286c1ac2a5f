// Parses rules that are written as text: one, a file of lines, or the list in `TESTFILTER`.
import { TextError, type Place, type ConfigErrors } from '../platform/errors.js'
import { LINE_END } from '../platform/text.js'
import { parseSelector, plainSelector, type Selector } from '../model/selectors/parse.js'
import { MARK, uncoloured } from '../model/selectors/pasted.js'
import type { PathParser } from '../model/selectors/path-pattern.js'
import { splitSelector } from '../model/selectors/split.js'
import type { Rule } from './rule.js'

export interface RuleContext {
  readonly paths: PathParser
  readonly problems: ConfigErrors
  readonly layer: number
  /** The folder of the project's own config that the rules are in. */
  readonly folder?: string
}

export interface Entry {
  readonly effect: 'include' | 'exclude'
  readonly selector: Selector
  readonly comment?: string
}

const LONGEST_LINE = 64 * 1024
/** A quick test of a whole text. A character takes at most three bytes. */
export const MAY_BE_TOO_LONG: RegExp = /(?:^|[\r\n])[^\r\n]{21846}/
const BANG = /\s*!/y
const ENDING = /^\s*(?:(included|yes|true)|excluded|no|false)$/i

export function refuseLongLine(line: string): void {
  if (line.length * 3 > LONGEST_LINE && Buffer.byteLength(line) > LONGEST_LINE) {
    throw new TextError('this line is longer than the limit of 64 KiB a line', 0, line.length)
  }
}

export function refuseFence(line: string): void {
  if (line.startsWith('```')) {
    throw new TextError('this is a Markdown fence, not a rule', 0, line.length, 'remove the line')
  }
}

/** `selector` or `!selector`, as in a YAML list, a variable or an argument. */
export function parseRule(written: string, paths: PathParser): Entry {
  refuseLongLine(written)
  const text = uncoloured(written)
  const from = afterBang(text, 0)
  return { effect: from > 0 ? 'exclude' : 'include', selector: parseSelector(text, paths, from) }
}

/** The position after the `!` that starts the entry at `from`, or `from` if there is none. */
function afterBang(text: string, from: number): number {
  BANG.lastIndex = from
  return BANG.test(text) ? BANG.lastIndex : from
}

/** One trimmed line of a file that is neither blank nor a comment. */
function parseRuleLine(line: string, paths: PathParser): Entry {
  refuseLongLine(line)
  refuseFence(line)
  const negated = line.startsWith('!')
  const effect = negated ? 'exclude' : 'include'
  const plain = plainSelector(line, paths, Number(negated))
  if (plain) return { effect, selector: plain }

  const { end } = splitSelector(line, Number(negated), 'comment')
  const comment = line.slice(end + 1).trim() || undefined
  const ending = negated ? undefined : splitEnding(line.slice(0, end).trimEnd())
  if (ending) return { effect: ending.effect, selector: parseSelector(ending.rest, paths), comment }
  return { effect, selector: parseSelector(line.slice(0, end), paths, Number(negated)), comment }
}

function splitEnding(text: string): { effect: Entry['effect']; rest: string } | undefined {
  const at = text.lastIndexOf('=')
  const word = at < 0 ? null : ENDING.exec(text.slice(at + 1))
  if (!word) return undefined
  const rest = text.slice(0, at).trimEnd()
  const isSpaced = rest.length < at && /^\s/.test(word[0])
  if (!isSpaced && /\s/.test(rest)) return undefined
  return { effect: word[1] ? 'include' : 'exclude', rest }
}

/** Reads a line that starts with `{`. It gives `false` if that is a selector after all. */
export type EntryReader = (line: string, place: Place, above?: string) => Rule | undefined | false

/** A file of rule lines. A rule's reason is the comment beside it, or else the one directly above. */
export function parseRuleLines(
  text: string,
  origin: Place,
  context: RuleContext,
  readEntry?: EntryReader,
): Rule[] {
  const { paths, problems, layer, folder } = context
  const { source, file, readAs } = origin
  const rules: Rule[] = []
  const parseLine = (line: string): Entry => parseRuleLine(line, paths)
  let above = ''
  let number = 0
  // Not split: a file may hold millions of blank lines, or be given up after its first errors.
  const lineEnd = new RegExp(LINE_END, 'g')
  for (let start = 0; start < text.length && !problems.isFull;) {
    const next = lineEnd.test(text) ? lineEnd.lastIndex : text.length
    const lineText = text.slice(start, next).trimEnd()
    const line = uncoloured(lineText).trim()
    start = next
    number++
    if (line === '') {
      above = ''
      continue
    }
    const place = { source, file, line: number, lineText, readAs }
    if (line.startsWith('#')) {
      problems.attempt(place, line, refuseLongLine)
      above += ` ${line.replace(/^#+\s*/, '')}`
      continue
    }
    const comment = above.trim() || undefined
    above = ''
    const rule = readEntry !== undefined && line.startsWith('{') && readEntry(line, place, comment)
    if (rule) rules.push(rule)
    if (rule !== false) continue
    const entry = problems.attempt(place, line, parseLine)
    if (!entry) continue
    const reason = entry.comment ?? comment
    rules.push({ effect: entry.effect, selector: entry.selector, layer, place, reason, folder })
  }
  return rules
}

/**
 * Splits `TESTFILTER` at line ends, and at commas outside braces and quotes. A pasted line has no
 * quotes around its titles, so only another pasted line ends it.
 */
export function splitRuleList(text: string): string[] {
  return uncoloured(text)
    .split(LINE_END)
    .flatMap((line) => {
      const isPasted = (from: number): boolean =>
        MARK.test(line.slice(afterBang(line, from)).trimStart())
      const entries: string[] = []
      for (let from = 0; from < line.length;) {
        let end = from
        if (isPasted(from)) {
          while (end < line.length && !(line[end] === ',' && isPasted(end + 1))) end++
        } else end = splitSelector(line, afterBang(line, from), 'comma').end
        entries.push(line.slice(from, end).trim())
        from = end + 1
      }
      return entries.filter((entry) => entry !== '')
    })
}
