// Changes the `when`, the `error` or the effect of rules where they stand.
import * as yaml from 'yaml'
import { formatOf, type Effect, type KeyPath, type Rule, type TextFile } from '#core/commands'
import { asList, holdingOf, inList, mayMix } from './add-rules.js'
import { documentOf, keysAbove, rangeOf, valueAt } from './list-document.js'
import { removeRules } from './remove-rules.js'
import { asJson, asYaml, jsonText, yamlText, type Fields } from './spelling.js'
import {
  indentAt,
  isRuleLine,
  linesAround,
  linesBelow,
  linesOf,
  spliced,
  type Splice,
} from './splice.js'

/** What is absent stays. A rule without keys of its own can only gain a `when`. */
export interface Amendment {
  readonly rule: Rule
  readonly effect?: Effect
  readonly when?: string
  /** `null` takes it away. */
  readonly error?: string | null
}

/**
 * The file's new text, or nothing if that would change more than is asked. A rule line has no room
 * for a key: in a config it moves under `rules`, and another file becomes a list, line for line.
 */
export function amendRules(
  file: string,
  { text, encoding }: TextFile,
  amendments: readonly Amendment[],
  all: readonly Rule[],
  root: string,
): string | undefined {
  if (formatOf(file, text) === 'script') return undefined
  const lines = amendments.filter(({ rule }) => !rule.keyPath)
  const starts = linesOf(text)
  if (lines.length > 0 && !mayMix(file) && holdingOf(file, text) === 'lines') {
    let count = 0
    const indexes = starts.map((line) => (isRuleLine(line) ? count++ : -1))
    const pathOf = ({ place: { line = 0 } }: Rule): KeyPath => [0, indexes[line - 1] ?? -1]
    return inEntries(file, { text: asList({ text, encoding }, root), encoding }, lines, pathOf)
  }

  const document = documentOf(file, text)
  const pathOf = ({ keyPath = [], place: { line = 1, column = 1 } }: Rule): KeyPath => {
    const offset = starts.slice(0, line - 1).join('').length + column - 1
    return [document.documentAt(offset), ...keysAbove(file), ...keyPath]
  }
  const entries = amendments.filter(({ rule }) => rule.keyPath)
  const paths = new Map(entries.map(({ rule }) => [rule, pathOf(rule)]))
  let rest = text
  if (lines.length > 0) {
    const removal = removeRules(
      file,
      text,
      lines.map(({ rule }) => rule),
      all,
    )
    if (removal.leftAlone.size > 0) return undefined
    const moved = lines.map((each) => ({ ...fieldsOf(each), reason: each.rule.reason }))
    rest = inList(file, { text: removal.text, encoding }, ['rules'], moved)
  }
  return inEntries(file, { text: rest, encoding }, entries, (rule) => paths.get(rule) ?? [])
}

function fieldsOf({ rule, when }: Amendment): Fields {
  return { [rule.effect]: rule.selector.text, when }
}

function inEntries(
  file: string,
  content: TextFile,
  amendments: readonly Amendment[],
  pathOf: (rule: Rule) => KeyPath,
): string | undefined {
  const { text, encoding } = content
  const document = documentOf(file, text)
  const expected = document.values()
  const splices: Splice[] = []
  for (const amendment of amendments) {
    const { rule, effect = rule.effect, when, error } = amendment
    const at = pathOf(rule)
    const [node, list] = [document.nodeAt(at), document.nodeAt(at.slice(0, -1))]
    const values = valueAt(expected, at.slice(0, -1))
    if (!yaml.isSeq(list) || !Array.isArray(values)) return undefined
    const index = Number(at.at(-1))
    if (yaml.isMap(node)) {
      splices.push(...inMapping(node, content, amendment))
      const renamed = Object.entries(values[index] as object).map(
        ([key, value]: [string, unknown]) => [key === rule.effect ? effect : key, value],
      )
      values[index] = {
        ...Object.fromEntries(renamed),
        ...(when !== undefined && { when }),
        ...(error !== undefined && { error: error ?? undefined }),
      }
      continue
    }
    const [start, end] = rangeOf(node)
    // In a block list, the comment that is its reason stays beside its first line.
    const fields = { ...fieldsOf(amendment), reason: list.flow ? rule.reason : undefined }
    values[index] = fields
    if (list.flow) splices.push({ start, end, text: asJson(fields, encoding) })
    else {
      const [first, ...more] = asYaml(fields, encoding).map((line) => line.slice(2))
      const below = more.map((line) => indentAt(text, start) + line)
      splices.push({ start, end, text: first }, linesBelow(text, end, below))
    }
  }
  const result = spliced(text, splices)
  return meaningOf(documentOf(file, result).values()) === meaningOf(expected) ? result : undefined
}

function inMapping(
  { items, flow }: yaml.YAMLMap,
  { text, encoding }: TextFile,
  { rule, effect, when, error }: Amendment,
): Splice[] {
  const indexOf = (name: string): number =>
    items.findIndex(({ key }) => yaml.isScalar(key) && key.value === name)
  const head = items[indexOf(rule.effect)]
  const [start, end] = rangeOf(head?.key)
  const splices: Splice[] = effect
    ? [{ start, end, text: text.slice(start, end).replace(rule.effect, effect) }]
    : []
  const endOf = (value: unknown): number => text.slice(0, rangeOf(value)[1]).trimEnd().length
  for (const [name, value] of Object.entries({ when, error })) {
    const index = indexOf(name)
    const pair = items[index]
    if (value === undefined || (value === null && !pair)) continue
    if (value === null) {
      const own = { start: rangeOf(pair?.key)[0], end: endOf(pair?.value) }
      if (index === 0) splices.push({ start: own.start, end: rangeOf(items[1]?.key)[0] })
      else if (flow) splices.push({ start: endOf(items[index - 1]?.value), end: own.end })
      else splices.push(linesAround(text, own))
      continue
    }
    const spelled = (flow ? jsonText : yamlText)(value, encoding)
    const after = endOf(head?.value)
    if (pair) splices.push({ start: rangeOf(pair.value)[0], end: endOf(pair.value), text: spelled })
    else if (flow) splices.push({ start: after, end: after, text: `, "${name}": ${spelled}` })
    else splices.push(linesBelow(text, after, [`${indentAt(text, start)}${name}: ${spelled}`]))
  }
  return splices
}

/** The same for values that differ only in the order of their keys. */
function meaningOf(values: unknown): string {
  return JSON.stringify(values, (_, part: unknown) =>
    part === null || typeof part !== 'object' || Array.isArray(part)
      ? part
      : Object.fromEntries(Object.entries(part).toSorted(([a], [b]) => (a < b ? -1 : 1))),
  )
}
