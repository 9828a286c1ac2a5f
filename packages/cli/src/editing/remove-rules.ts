import { formatOf, groupBy, LINE_END, sectionsOf, type KeyPath, type Rule } from '#core/commands'
import {
  documentOf,
  keysAbove,
  valueAt,
  type ListDocument,
  type ListLayout,
} from './list-document.js'
import { removeLines, type RuleLines } from './remove-lines.js'
import { isRuleLine, linesAround, linesOf, spliced, type Span, type Splice } from './splice.js'

export interface Removal {
  readonly text: string
  /** The rules that could not be taken out safely, each with the reason. */
  readonly leftAlone: ReadonlyMap<Rule, string>
  /** The number that a line of the old text has in the new. */
  readonly lineAfter: (line: number) => number
}

interface Cuts {
  readonly splices: readonly Splice[]
  readonly leftAlone: ReadonlyMap<Rule, string>
}

/** Takes `unwanted` out of a file's text, and keeps the rest as it is. `all` are the file's rules. */
export function removeRules(
  file: string,
  text: string,
  unwanted: readonly Rule[],
  all: readonly Rule[],
): Removal {
  const { splices, leftAlone } = cutsOf(file, text, unwanted, all)
  const starts = lineStarts(text)
  const losses = splices.map(({ start, end, text: added = '' }) => ({
    end,
    lost: text.slice(start, end).split(LINE_END).length - added.split(LINE_END).length,
  }))
  return {
    text: spliced(text, splices),
    leftAlone,
    lineAfter: (line) =>
      losses.reduce(
        (after, { end, lost }) => (end <= (starts[line - 1] ?? 0) ? after - lost : after),
        line,
      ),
  }
}

function cutsOf(file: string, text: string, unwanted: readonly Rule[], all: readonly Rule[]): Cuts {
  const refuse = (why: string): Cuts => ({
    splices: [],
    leftAlone: new Map(unwanted.map((rule) => [rule, why])),
  })
  const format = formatOf(file, text)
  if (format === 'script') return refuse('a script cannot be edited safely')
  const lines = linesOf(text)
  const starts = lineStarts(text)
  const hasMoved = ({ place: { line = 0, lineText } }: Rule): boolean =>
    lines[line - 1]?.trimEnd() !== lineText
  if (unwanted.some(hasMoved)) return refuse('its file has changed since it was read')

  const startOf = ({ place: { line = 0 } }: Rule): number => starts[line - 1] ?? text.length
  const byStart = new Map(all.map((rule) => [startOf(rule), rule]))
  const leftAlone = sharedRules(unwanted, all)
  const free = unwanted.filter((rule) => !leftAlone.has(rule))
  const wholeLines: RuleLines[] = free
    .filter(({ keyPath }) => !keyPath)
    .map((rule) => ({
      ...linesAround(text, { start: startOf(rule), end: startOf(rule) }),
      reason: rule.reason,
    }))
  const before = contentOf(file, text)
  const linesLeft = before.lines - new Set(wholeLines.map(({ start }) => start)).size

  const { document } = before
  const expected = document.values()
  const above = keysAbove(file)
  const listOf = (rule: Rule): string =>
    JSON.stringify([
      document.documentAt(startOf(rule) + (rule.place.column ?? 1) - 1),
      ...above,
      ...(rule.keyPath ?? []).slice(0, -1),
    ])
  const splices: Splice[] = []
  for (const [key, rules] of groupBy(
    free.filter(({ keyPath }) => keyPath),
    listOf,
  )) {
    const at = JSON.parse(key) as KeyPath
    const list = document.listAt(at)
    const going = new Map<number, Rule>()
    for (const rule of rules) {
      const index = rule.keyPath?.at(-1)
      if (!list || typeof index !== 'number') leftAlone.set(rule, 'it is not an entry of a list')
      else if (list.entries[index]?.hasAnchor) leftAlone.set(rule, 'it holds a YAML anchor')
      else going.set(index, rule)
    }
    if (!list || going.size === 0) continue
    for (const cut of entryCuts(document, list, going)) {
      if ('reason' in cut) wholeLines.push(cut)
      else splices.push(cut)
    }
    const entries = valueAt(expected, at)
    if (!Array.isArray(entries)) continue
    for (const index of [...going.keys()].toSorted((a, b) => b - a)) entries.splice(index, 1)
  }

  const inOrder = wholeLines.toSorted((a, b) => a.start - b.start)
  const together = splices.concat(removeLines(text, inOrder, (offset) => byStart.get(offset)))
  const after = contentOf(file, spliced(text, together))
  if (after.lines !== linesLeft) return refuse('what is left would not be read as rule lines')
  return expected && meaningOf(after.document.values()) === meaningOf(expected)
    ? { splices: together, leftAlone }
    : refuse('taking it out would change other parts of its file')
}

/** How many rule lines a text has, and its data. */
function contentOf(file: string, text: string): { lines: number; document: ListDocument } {
  const { lines = '' } = sectionsOf(file, text, 'config')
  return {
    lines: linesOf(lines).filter(isRuleLine).length,
    document: documentOf(file, text),
  }
}

/** A file that two projects' configs name gives each its own rule, and one may still be of use. */
function sharedRules(unwanted: readonly Rule[], all: readonly Rule[]): Map<Rule, string> {
  const spot = ({ place }: Rule): string => `${place.line}:${place.column}`
  const going = groupBy(unwanted, spot)
  const isKept = (rule: Rule): boolean =>
    going.get(spot(rule))?.every(({ folder }) => folder !== rule.folder) ?? false
  const shared = all.filter(isKept).flatMap((rule) => going.get(spot(rule)) ?? [])
  return new Map(shared.map((rule) => [rule, "another project's config uses it too"]))
}

function lineStarts(text: string): number[] {
  let offset = 0
  return linesOf(text).map(({ length }) => (offset += length) - length)
}

function entryCuts(
  document: ListDocument,
  { entries, isFlow }: ListLayout,
  going: ReadonlyMap<number, Rule>,
): (RuleLines | Span)[] {
  const { plain } = document
  const cuts = entries.flatMap((entry, index): (RuleLines | Span)[] => {
    const rule = going.get(index)
    if (!rule) return []
    const comma = isFlow ? document.commaAfter(entry) : undefined
    const span = { start: entry.start, end: comma === undefined ? entry.end : comma + 1 }
    const lines = linesAround(plain, span)
    const rest = plain.slice(span.end, lines.end)
    const isAlone = plain.slice(lines.start, span.start).trim() === '' && /^\s*(?:#|$)/.test(rest)
    if (isAlone) return [{ ...lines, reason: rule.reason }]
    const blanks = comma === undefined ? 0 : rest.search(/[^ \t]|$/)
    return [{ start: span.start, end: span.end + blanks }]
  })

  // JSON allows no comma behind what has become the last entry.
  const last = entries.at(-1)
  const keptAt = entries.findLastIndex((_, index) => !going.has(index))
  const [kept, next] = [entries[keptAt], entries[keptAt + 1]]
  const comma = isFlow && kept ? document.commaAfter(kept) : undefined
  if (comma === undefined || !next || !last || document.commaAfter(last) !== undefined) return cuts
  const isOnOneLine = /^,[ \t]*$/.test(plain.slice(comma, next.start))
  return [...cuts, { start: comma, end: isOnOneLine ? next.start : comma + 1 }]
}

/** A block list that has lost its last entry reads as null, which a config takes for empty. */
function meaningOf(documents: readonly unknown[] | undefined): string | undefined {
  return documents
    ?.map((value) =>
      JSON.stringify(value, (_, part: unknown) =>
        Array.isArray(part) && part.length === 0 ? null : part,
      ),
    )
    .filter((meaning) => meaning !== 'null')
    .join()
}
