// Cuts rules out of a file, each with the comment that is its reason.
import { groupBy } from '#core/commands'
import type { Entry, RuleFile } from './rule-file.js'
import { COMMENT, commentAbove, indentOf, lineEndOf, linesAround, type Splice } from './splice.js'

/** The splices that remove these entries. */
export function removalOf(file: RuleFile, going: ReadonlySet<Entry>): Splice[] {
  const { text, data } = file
  const wholeLines: Entry[] = []
  const cuts: Splice[] = []
  for (const [list, entries] of groupBy(file.entries, (entry) => entry.list)) {
    for (const entry of entries.filter((each) => going.has(each))) {
      const comma = list?.flow ? file.commaAfter(entry) : undefined
      const span = { start: entry.start, end: comma === undefined ? entry.end : comma + 1 }
      if (!list?.flow || isAlone(data, span.start, span.end))
        wholeLines.push({ ...entry, ...linesAround(text, span) })
      else cuts.push({ ...span, end: comma === undefined ? span.end : pastBlanks(data, span.end) })
    }
    // JSON allows no comma behind what has become the last entry.
    const keptAt = entries.findLastIndex((entry) => !going.has(entry))
    const [kept, next, last] = [entries[keptAt], entries[keptAt + 1], entries.at(-1)]
    const comma = list?.flow && kept ? file.commaAfter(kept) : undefined
    if (comma === undefined || !next || !last || file.commaAfter(last) !== undefined) continue
    cuts.push({
      start: comma,
      end: pastBlanks(data, comma + 1) === next.start ? next.start : comma + 1,
    })
  }
  return cuts.concat(withReasons(file, wholeLines))
}

/**
 * A comment above a rule goes with it if it is its reason. It stays if a rule without a reason
 * follows at once, since it may speak of both; and a comment that stays gets a blank line, where it
 * would otherwise become the next rule's reason.
 */
function withReasons({ text, entries }: RuleFile, wholeLines: readonly Entry[]): Splice[] {
  const ruleAt = new Map(entries.map(({ start, rule }) => [start, rule]))
  const squashed = (comment: string): string => comment.replace(/[\s#]/g, '')
  let last: Splice | undefined
  let end = text.length
  return wholeLines
    .toSorted((a, b) => b.start - a.start)
    .map((lines) => {
      // What will follow once the rules further down are gone.
      if (last?.start !== lines.end || last.text) end = lines.end
      const next = ruleAt.get(pastBlanks(text, end))
      const start = commentAbove(text, lines.start)
      const isReason =
        squashed(text.slice(start, lines.start)) === squashed(lines.rule.reason ?? '')
      const isShared = next !== undefined && next.reason === undefined
      if (start === lines.start || (isReason && !isShared))
        return (last = { start, end: lines.end })
      const needsGap =
        isShared || COMMENT.test(text.slice(end, linesAround(text, { start: end, end }).end))
      return (last = { start: lines.start, end: lines.end, text: needsGap ? lineEndOf(text) : '' })
    })
}

/** Whether nothing but a comment shares its lines with a span. */
function isAlone(text: string, start: number, end: number): boolean {
  return indentOf(text, start) !== undefined && /^[#\r\n]/.test(text.charAt(pastBlanks(text, end)))
}

function pastBlanks(text: string, offset: number): number {
  let at = offset
  while (text[at] === ' ' || text[at] === '\t') at++
  return at
}
