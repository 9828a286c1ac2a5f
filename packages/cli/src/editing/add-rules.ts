import { formatOf, parseRuleLine, PathParser, TestFilterError, type TextFile } from '#core/commands'
import { ListDocument, type ListLayout } from './list-document.js'
import { asJson, asLine, asYaml, fitsOnLine, yamlText, type NewRule } from './spelling.js'
import { lineEndOf, linesAround, linesOf, spliced, withLines } from './splice.js'

/** `nothing` is a file of lines that has no rule yet, and so can still become a list. */
export type Holding = 'nothing' | 'lines' | 'list'

/** Throws a `TestFilterError` for a file that rules cannot be added to. */
export function holdingOf(file: string, text: string): Holding {
  const format = formatOf(file, text)
  if (format === 'lines') return linesOf(text).some(isRuleLine) ? 'lines' : 'nothing'
  const value = format === 'script' ? undefined : new ListDocument(text, format).value()
  if (value === null || Array.isArray(value)) return 'list'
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
  { text, encoding }: TextFile,
  rules: readonly NewRule[],
  root: string,
): string {
  const format = formatOf(file, text)
  const yamlLines = (indent: string): string[] =>
    rules.flatMap((rule) => asYaml(rule, encoding)).map((line) => indent + line)
  if (format === 'lines' || format === 'script') {
    if (!rules.every(fitsOnLine)) return withLines(asList({ text, encoding }, root), yamlLines(''))
    return withLines(
      text,
      rules.map((rule) => asLine(rule, encoding)),
    )
  }

  const start = format === 'json' && text.trim() === '' ? `[]${lineEndOf(text)}` : text
  const document = new ListDocument(start, format)
  const list = document.listAt([])
  const entries = rules.map((rule) => asJson(rule, encoding))
  const result = list?.isFlow
    ? inBrackets(start, document, list, entries)
    : withLines(start, yamlLines(indentOf(start, list) ?? ''))
  const value = new ListDocument(result, format).value() ?? []
  if (Array.isArray(value) && value.length === (list?.entries.length ?? 0) + rules.length)
    return result
  throw new TestFilterError(`cannot add rules to the end of the list in ${file}`)
}

function isRuleLine(line: string): boolean {
  return /^\s*[^\s#]/.test(line)
}

/** Comments stay where they are, so each rule keeps its reason and its line number. */
function asList({ text, encoding }: TextFile, root: string): string {
  const paths = new PathParser(root)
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
