// Adds rules to a file, one line each, in their sorted places if the file is sorted.
import { basename } from 'node:path'
import * as yaml from 'yaml'
import { compareText, groupBy, TestFilterError, type TextFile } from '#core/commands'
import { meaningOf, RuleFile, spanOf, type Entry } from './rule-file.js'
import { entryText, fieldsOf, ruleLine, selectorOf, type NewRule } from './spelling.js'
import {
  commentAbove,
  indentOf,
  lineEndOf,
  linesAround,
  linesAtEnd,
  linesBelow,
  type Splice,
} from './splice.js'

interface Line {
  readonly selector: string
  readonly text: string
}

/** What a file may be sorted by: selectors, whole lines as `sort` has it, or paths alone. */
const ORDERS: readonly ((line: Line) => string)[] = [
  ({ selector }) => selector,
  ({ text }) => text,
  ({ selector }) => selector.replace(/^"?(?:\.\/)?|"? > .*/g, ''),
]

/**
 * The file's text with the rules added. Throws a `TestFilterError` if it cannot hold them. `root`
 * is the folder that its absolute paths must lie in.
 */
export function addRules(
  file: string,
  content: TextFile,
  rules: readonly NewRule[],
  root: string,
): string {
  try {
    const isBlank = /\.json$/i.test(file) && content.text.trim() === ''
    const text = isBlank ? `[]${lineEndOf(content.text)}` : content.text
    return added(new RuleFile(file, { ...content, text }, root), basename(file), rules)
  } catch (error) {
    if (!(error instanceof TestFilterError)) throw error
    const cause = error.message.replace(/^testfilter: /, '').replace('its file', 'the file')
    throw new TestFilterError(`cannot add rules to ${file}: ${cause}`)
  }
}

function added(file: RuleFile, name: string, rules: readonly NewRule[]): string {
  const { text, style, documents } = file
  const list = documents.map(({ contents }) => contents).findLast((node) => yaml.isSeq(node))
  const hasKeys = !list && documents.some(({ contents }) => yaml.isMap(contents))
  const takesLines =
    file.hasLines || (hasKeys && !style.isJson && /^\.?testfilterrc(?:\.local)?$/.test(name))
  if (hasKeys && !takesLines)
    throw new TestFilterError('it must hold rule lines, or a YAML or JSON list of rules')
  if (rules.length === 0) return text

  const own = file.entries.filter((entry) => (takesLines ? !entry.node : entry.list === list))
  const isFlow = !takesLines && list?.flow === true
  const last = own.at(-1)
  const indent = (last && indentOf(text, last.start)) ?? (isFlow ? '  ' : '')
  const spell = (rule: NewRule): string =>
    takesLines
      ? ruleLine(rule, style.encoding)
      : (isFlow ? '' : '- ') + entryText(fieldsOf(rule), style)
  const lines = rules.map((rule) => ({ selector: selectorOf(rule), text: spell(rule) }))

  const insertion = (next: number, group: readonly Line[]): Splice[] => {
    const texts = group.map((line) => (takesLines ? '' : indent) + line.text)
    const [above, below] = [own[next - 1], own[next]]
    if (!below && isFlow) return inBrackets(file, spanOf(list).end, last, texts)
    if (!above && !below) return [linesAtEnd(text, texts)]
    const whole = isFlow ? texts.map((each) => `${each},`) : texts
    if (above) return [linesBelow(text, above.end, whole)]
    const start = commentAbove(text, linesAround(text, below as Entry).start)
    return [{ start, end: start, text: whole.map((each) => each + lineEndOf(text)).join('') }]
  }
  const expected = [...file.entries.map(({ rule }) => meaningOf(rule)), ...rules.map(fieldsOf)]
  const byLine = own.every(({ start }) => indentOf(text, start) !== undefined)
  const present = own.map(({ rule, start, end }) => ({
    selector: rule.selector.text,
    text: text.slice(start, end),
  }))
  const places = placesOf(lines, present, byLine ? ORDERS : [])
  const splices = [...places].flatMap(([next, group]) => insertion(next, group))
  return file.edited(splices, expected).text
}

/** The new lines, by the index of the present line that they go before. */
function placesOf(
  lines: readonly Line[],
  present: readonly Line[],
  orders: typeof ORDERS,
): Map<number, Line[]> {
  const keyOf = orders.find((order) =>
    present.map(order).every((key, index, keys) => (keys[index - 1] ?? '') <= key),
  )
  const keys = present.map((line) => keyOf?.(line) ?? '')
  const sorted = lines
    .map((line) => ({ ...line, key: keyOf?.(line) ?? '' }))
    .toSorted((a, b) => compareText(a.key, b.key) || compareText(a.selector, b.selector))
  let next = 0
  return groupBy(sorted, ({ key }) => {
    while (next < keys.length && (keys[next] ?? '') <= key) next++
    return next
  })
}

/** Adds entries before the bracket that closes a list at `end`. */
function inBrackets(
  file: RuleFile,
  end: number,
  last: Entry | undefined,
  texts: readonly string[],
): Splice[] {
  const lineEnd = lineEndOf(file.text)
  const at = file.text.slice(0, end - 1).trimEnd().length
  const close = /[\r\n]/.test(file.text.slice(at, end)) ? '' : lineEnd
  const lacksComma = last && file.commaAfter(last) === undefined
  return [
    ...(lacksComma ? [{ start: last.end, end: last.end, text: ',' }] : []),
    { start: at, end: at, text: texts.map((each) => lineEnd + each).join(',') + close },
  ]
}
