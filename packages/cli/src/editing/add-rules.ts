import { basename } from 'node:path'
import {
  formatOf,
  parseRuleLine,
  pathsOfConfig,
  sectionsOf,
  TestFilterError,
  type KeyPath,
  type TextFile,
} from '#core/commands'
import { documentOf, ListDocument, valueAt, type ListLayout } from './list-document.js'
import {
  asJson,
  asLine,
  asYaml,
  fieldsOf,
  fitsOnLine,
  yamlText,
  type Fields,
  type NewRule,
} from './spelling.js'
import { isRuleLine, lineEndOf, linesAround, linesOf, spliced, withLines } from './splice.js'

/**
 * `nothing` is a file of lines that has no rule yet, and so can still become a list. `mixed` is a
 * config with keys, which takes rule lines beside them, and other rules under `rules`.
 */
export type Holding = 'nothing' | 'lines' | 'list' | 'mixed'

/** Whether it is a config in which keys and rule lines can stand side by side. */
export function mayMix(file: string): boolean {
  return /^\.?testfilterrc(?:\.local)?$/.test(basename(file))
}

/** Throws a `TestFilterError` for a file that rules cannot be added to. */
export function holdingOf(file: string, text: string): Holding {
  const format = formatOf(file, text)
  const { lines, data } = sectionsOf(file, text, 'config')
  if (data === undefined) return linesOf(text).some(isRuleLine) ? 'lines' : 'nothing'
  const values = format === 'script' ? undefined : new ListDocument(data, format).values()
  if (values?.every((value) => value === null || Array.isArray(value))) return 'list'
  const takesLines = format === 'yaml' && mayMix(file)
  if (values && (lines !== undefined || takesLines)) return 'mixed'
  throw new TestFilterError(
    `cannot add rules to ${file}: it must hold rule lines, or a YAML or JSON list of rules`,
  )
}

/**
 * The file's text with the rules at its end. A file of lines becomes a YAML list, line for line,
 * if one of them has no form as a line. `root` is what its absolute paths must lie in.
 */
export function addRules(
  file: string,
  content: TextFile,
  rules: readonly NewRule[],
  root: string,
): string {
  const { text, encoding } = content
  const holding = holdingOf(file, text)
  if (holding === 'list') {
    const isBlank = formatOf(file, text) === 'json' && text.trim() === ''
    return inList(
      file,
      { text: isBlank ? `[]${lineEndOf(text)}` : text, encoding },
      [],
      rules.map(fieldsOf),
    )
  }
  const entries = rules.filter((rule) => !fitsOnLine(rule)).map(fieldsOf)
  if (entries.length > 0 && holding !== 'mixed') {
    return withLines(
      asList(content, root),
      rules.flatMap((rule) => asYaml(fieldsOf(rule), encoding)),
    )
  }
  const lines = rules.filter(fitsOnLine).map((rule) => asLine(rule, encoding))
  const result = entries.length > 0 ? inList(file, content, ['rules'], entries) : text
  if (lines.length === 0) return result
  const added = withLines(result, lines)
  const count = (each: string): number =>
    linesOf(sectionsOf(file, each, 'config').lines ?? '').filter(isRuleLine).length
  if (count(added) === count(result) + lines.length) return added
  throw new TestFilterError(`cannot add rule lines to the end of ${file}`)
}

/** Adds to the list at `keys` in the last document, and makes the list if it is not there. */
export function inList(
  file: string,
  { text, encoding }: TextFile,
  keys: KeyPath,
  rules: readonly Fields[],
): string {
  const read = (each: string): ListDocument => documentOf(file, each)
  const document = read(text)
  const at = [Math.max(0, document.documentAt(text.length)), ...keys]
  const list = document.listAt(at)
  const indent = indentOf(text, list) ?? '  '.repeat(keys.length)
  const lines = rules.flatMap((rule) => asYaml(rule, encoding)).map((line) => indent + line)
  const last = keys.length === 0 ? undefined : (list?.entries.at(-1)?.end ?? document.startOf(at))

  let result: string
  if (list?.isFlow) {
    result = inBrackets(
      text,
      document,
      list,
      rules.map((rule) => asJson(rule, encoding)),
    )
  } else if (last === undefined)
    result = withLines(text, [...keys.map((key) => `${key}:`), ...lines])
  else {
    const { end } = linesAround(text, { start: last, end: last })
    result = withLines(text.slice(0, end), lines) + text.slice(end)
  }
  const value = valueAt(read(result).values(), at) ?? []
  const count = (list?.entries.length ?? 0) + rules.length
  if (Array.isArray(value) && value.length === count) return result
  throw new TestFilterError(`cannot add rules to the end of the list in ${file}`)
}

/** Comments stay where they are, so each rule keeps its reason and its line number. */
export function asList({ text, encoding }: TextFile, root: string): string {
  const paths = pathsOfConfig(root, root)
  return text.replace(/[^\r\n]+/g, (line) => {
    if (!isRuleLine(line)) return line.trim()
    const { effect, selector, comment } = parseRuleLine(line.trim(), paths)
    const entry = yamlText(`${effect === 'exclude' ? '!' : ''}${selector.text}`, encoding)
    return comment === undefined ? `- ${entry}` : `- ${entry} # ${comment}`
  })
}

/** That of the last entry, if it starts its line. */
function indentOf(text: string, list: ListLayout | undefined): string | undefined {
  const last = list?.entries.at(-1)
  const before = last && text.slice(linesAround(text, last).start, last.start)
  return before?.trim() === '' ? before : undefined
}

function inBrackets(
  text: string,
  document: ListDocument,
  list: ListLayout,
  entries: readonly string[],
): string {
  const lineEnd = lineEndOf(text)
  const indent = indentOf(text, list) ?? '  '
  const last = list.entries.at(-1)
  const at = text.slice(0, list.end - 1).trimEnd().length
  const close = /[\r\n]/.test(text.slice(at, list.end)) ? '' : lineEnd
  const lacksComma = last && document.commaAfter(last) === undefined
  return spliced(text, [
    ...(lacksComma ? [{ start: last.end, end: last.end, text: ',' }] : []),
    {
      start: at,
      end: at,
      text: entries.map((entry) => lineEnd + indent + entry).join(',') + close,
    },
  ])
}
