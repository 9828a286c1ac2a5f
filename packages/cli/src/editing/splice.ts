// Edits of a text that leave every other byte as it is.
import { LINE_END } from '#core/commands'

export interface Span {
  readonly start: number
  readonly end: number
}

/** A span, and the text that takes its place. */
export interface Splice extends Span {
  readonly text?: string
}

/** Applies the splices, which may overlap. */
export function spliced(text: string, splices: readonly Splice[]): string {
  let result = ''
  let at = 0
  for (const splice of splices.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(at, splice.start) + (splice.text ?? '')
    at = Math.max(at, splice.end)
  }
  return result + text.slice(at)
}

/** The line end that the text uses. */
export function lineEndOf(text: string): string {
  return LINE_END.exec(text)?.[0] ?? '\n'
}

/** Each line with its line end, so that joining them gives the text again. */
export function linesOf(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? []
}

/** A comment that tells an editor what to do is no rule's reason. */
export const COMMENT: RegExp = /^\s*#(?!\s*(?:yaml-language-server|vim):)/

/** Where the comment lines directly above the line at `offset` start. */
export function commentAbove(text: string, offset: number): number {
  let start = offset
  while (start > 0) {
    const end = start - (text.startsWith('\r\n', start - 2) ? 2 : 1)
    const above = linesAround(text, { start: end, end }).start
    if (!COMMENT.test(text.slice(above, end))) break
    start = above
  }
  return start
}

/** The whole lines that a span touches, with their last line end. */
export function linesAround(text: string, span: Span): Span {
  let { start, end } = span
  while (start > 0 && !/[\r\n]/.test(text.charAt(start - 1))) start--
  while (end < text.length && !/[\r\n]/.test(text.charAt(end))) end++
  return { start, end: Math.min(text.length, end + (text.startsWith('\r\n', end) ? 2 : 1)) }
}

/** Adds lines below the one in which `offset` lies. */
export function linesBelow(text: string, offset: number, lines: readonly string[]): Splice {
  const { end } = linesAround(text, { start: offset, end: offset })
  const lineEnd = lineEndOf(text)
  const close = end === 0 || /[\r\n]/.test(text.charAt(end - 1)) ? '' : lineEnd
  return { start: end, end, text: close + lines.map((line) => line + lineEnd).join('') }
}

/** The blanks before `offset` on its line. Nothing if anything else stands there. */
export function indentOf(text: string, offset: number): string | undefined {
  let from = offset
  while (text[from - 1] === ' ' || text[from - 1] === '\t') from--
  return from === 0 || /[\r\n]/.test(text.charAt(from - 1)) ? text.slice(from, offset) : undefined
}

/** Blanks as wide as what stands before `offset` on its line. */
export function indentAt(text: string, offset: number): string {
  return text
    .slice(linesAround(text, { start: offset, end: offset }).start, offset)
    .replace(/\S/g, ' ')
}

/** Adds lines at the end. A last comment is kept apart from them. */
export function linesAtEnd(text: string, lines: readonly string[]): Splice {
  const last = linesOf(text).at(-1)
  return linesBelow(text, text.length, last?.trimStart().startsWith('#') ? ['', ...lines] : lines)
}
