// Changes the fields of a rule where it stands.
import { posix } from 'node:path'
import * as yaml from 'yaml'
import { ENTRY_LINE, printSelector, splitSelector, type Effect, type Rule } from '#core/commands'
import { meaningOf, spanOf, type Entry, type Meaning, type RuleFile } from './rule-file.js'
import { entryText, needsNoEscape, pairText, valueText } from './spelling.js'
import { indentAt, linesAround, linesBelow, type Span, type Splice } from './splice.js'

/** What is absent stays. */
export interface Amendment {
  readonly rule: Rule
  readonly effect?: Effect
  /** From the root: where the rule's test file has moved to. */
  readonly path?: string
  readonly count?: number
  /** `null` takes it away. */
  readonly error?: string | null
  readonly when?: string
}

/** What the entry must say after the amendment, for the guard of the edit. */
export function amendedMeaning({ rule }: Entry, amendment: Amendment): Meaning {
  const { effect = rule.effect, count, error, when } = amendment
  const changed = Object.entries({ count, error, when }).flatMap(([key, value]) =>
    value === undefined ? [] : [[key, value ?? undefined] as const],
  )
  const named = { [rule.effect]: undefined, [effect]: selectorAfter(amendment) }
  return { ...meaningOf(rule), ...named, ...Object.fromEntries(changed) }
}

function selectorAfter({ rule: { selector, folder = '' }, path }: Amendment): string {
  if (path === undefined) return selector.text
  const rest = selector.text.slice(splitSelector(selector.text, 0).parts[0]?.end)
  return printSelector(posix.relative(`/${folder}`, `/${path}`)) + rest
}

/** The splices that amend one entry. */
export function amendmentOf(file: RuleFile, entry: Entry, amendment: Amendment): Splice[] {
  const { text, style } = file
  const { rule, node, start } = entry
  const line = text.slice(start, entry.end)
  if (yaml.isMap(node)) return inMapping(file, node, 0, amendment)
  if (!node && ENTRY_LINE.test(line)) {
    const { contents } = yaml.parseDocument(line.replaceAll('\xa0', ' '))
    return inMapping(file, contents as yaml.YAMLMap, start, amendment)
  }

  // A plain rule becomes an entry if it must. The comment beside it stays its reason.
  const { effect = rule.effect, count, error, when } = amendment
  const selector = selectorAfter(amendment)
  const bang = Number(line.startsWith('!'))
  const length = line.slice(0, splitSelector(line, bang, 'comment').end).trimEnd().length
  const span = node ? spanOf(node) : { start, end: start + length }
  const fields = { [effect]: selector, count, error: error ?? undefined, when }
  const staysPlain = effect === rule.effect && (count ?? error ?? when) === undefined
  if (staysPlain && node) {
    const written = (effect === 'exclude' ? '!' : '') + selector
    return [{ ...span, text: valueText(effect, written, style) }]
  }
  if (!staysPlain || !needsNoEscape(selector, style.encoding))
    return [{ ...span, text: entryText(fields, style) }]
  const from = start + line.indexOf(rule.selector.text)
  return [{ start: from, end: from + rule.selector.text.length, text: selector }]
}

/** `offset` is where in the file the text starts that the mapping was parsed from. */
function inMapping(
  { text, style }: RuleFile,
  { items, flow }: yaml.YAMLMap,
  offset: number,
  amendment: Amendment,
): Splice[] {
  const { rule, effect, path, count, error, when } = amendment
  const at = (node: unknown): Span => {
    const { start, end } = spanOf(node)
    const { length } = text.slice(offset + start, offset + end).trimEnd()
    return { start: offset + start, end: offset + start + length }
  }
  const indexOf = (name: string): number =>
    items.findIndex(({ key }) => yaml.isScalar(key) && key.value === name)
  const head = items[indexOf(rule.effect)]
  const [key, { end }] = [at(head?.key), at(head?.value)]
  const renamed = effect && text.slice(key.start, key.end).replace(rule.effect, effect)
  const splices: Splice[] = renamed ? [{ ...key, text: renamed }] : []
  const values = { [rule.effect]: path && selectorAfter(amendment), count, error, when }
  for (const [name, value] of Object.entries(values)) {
    const index = indexOf(name)
    const pair = items[index]
    if (value === undefined) continue
    if (value === null) {
      if (!pair) continue
      const own = { start: at(pair.key).start, end: at(pair.value).end }
      if (index === 0) splices.push({ start: own.start, end: at(items[1]?.key).start })
      else if (flow) splices.push({ start: at(items[index - 1]?.value).end, end: own.end })
      else splices.push(linesAround(text, own))
    } else if (pair) splices.push({ ...at(pair.value), text: valueText(name, value, style) })
    else if (flow) splices.push({ start: end, end, text: `, ${pairText(name, value, style)}` })
    else
      splices.push(
        linesBelow(text, end, [indentAt(text, key.start) + pairText(name, value, style)]),
      )
  }
  return splices
}
