import type { Place, ConfigErrors } from '../../platform/errors.js'
import { LINE_END } from '../../platform/text.js'
import type { KeyPath } from '../../rules/rule.js'
import { check, type Shape } from '../shape.js'

/** Data from YAML, JSON or JavaScript, which knows where each of its parts was written. */
export interface Document {
  readonly value: unknown
  placeOf(at: KeyPath, part?: 'key' | 'value'): Place
  /** The comment beside an entry of a list, or else directly above it. */
  commentOf?(at: KeyPath): string | undefined
}

/** The valid parts of the document's value; each other part becomes a problem. */
export function validate<T>(
  document: Document,
  shape: Shape<T>,
  problems: ConfigErrors,
): T | undefined {
  if (document.value === undefined || document.value === null) return undefined
  return check(shape, document.value, [], (at, part, message, fix) =>
    problems.add(document.placeOf(at, part), message, fix),
  )
}

/** The YAML comment beside an entry, or else the last paragraph of those above it. */
export function commentText(beside?: string | null, above?: string | null): string | undefined {
  const comment = beside ?? (above && above.split(/\n\s*\n|\n$/).at(-1))
  return (comment && comment.trim().replace(/\s*\n\s*/g, ' ')) || undefined
}

export type Locate = (start: number, end: number) => Place

/** Turns offsets into `text` into places. */
export function locator(text: string, { source, file, readAs }: Place): Locate {
  const starts = [0]
  const lineEnd = new RegExp(LINE_END, 'g')
  while (lineEnd.test(text)) starts.push(lineEnd.lastIndex)
  return (start: number, end: number): Place => {
    let low = 0
    for (let high = starts.length; high - low > 1;) {
      const middle = (low + high) >>> 1
      if ((starts[middle] ?? 0) <= start) low = middle
      else high = middle
    }
    const from = starts[low] ?? 0
    const lineText = text.slice(from, starts[low + 1]).trimEnd()
    const length = Math.min(end, from + lineText.length) - start
    // Not spread: this runs for every rule, and a spread that adds keys is ten times slower.
    return { source, file, line: low + 1, column: start - from + 1, length, lineText, readAs }
  }
}
