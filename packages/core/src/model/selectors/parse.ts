// Parses a selector, such as `src/cart.test.js > Cart > adds *`.
import { messageOf, TextError } from '../../platform/errors.js'
import { ERROR_TITLE } from '../cause.js'
import type { Position } from '../protocol.js'
import { readPasted } from './pasted.js'
import type { PathParser, PathPattern } from './path-pattern.js'
import { collapseDeep, DEEP, starPattern, type Segment } from './segment.js'
import { splitSelector, type Part } from './split.js'

export interface Selector {
  /** As written, without `!`. */
  readonly text: string
  /** One for each brace alternative. */
  readonly paths: readonly PathPattern[]
  readonly titles: readonly Segment[]
  /**
   * For `file:line` and `file:line:column`: the file, and the place in it. Only a selection reads
   * this. `paths` keeps the numbers in the name, so that a stored rule matches nothing.
   */
  readonly position?: Position & { readonly paths: readonly PathPattern[] }
}

type Span = Pick<Part, 'start' | 'end'>

export const POSITION: RegExp = /:(\d+)(?::(\d+))?$/
const ANY_ERROR = starPattern(`${ERROR_TITLE}: *`)
const NOT_PLAIN = new RegExp(`[^ !$-)+-<>-~]|  |> >|^[ >]|[ >]$|^(?:FAIL|PASS) |${ERROR_TITLE}$`)
const NAMES_ERROR = new RegExp(`^${ERROR_TITLE}(?![\\p{L}\\p{N}_])`, 'u')

/** Parses `text` from `from` on. A `TextError`'s offsets count from the start of `text`. */
export function parseSelector(text: string, paths: PathParser, from: number = 0): Selector {
  const selector = plainSelector(text, paths, from) ?? pastedSelector(text, paths, from)
  return selector ?? selectorOf(text, splitSelector(text, from).parts, paths)
}

/**
 * A shortcut for the long lists that programs write: a path and literal ASCII titles, with single
 * blanks and nothing that could be a comment or an ending. For any other text it gives nothing.
 */
export function plainSelector(text: string, paths: PathParser, from: number): Selector | undefined {
  const written = text.slice(from)
  if (NOT_PLAIN.test(written)) return undefined
  const titles = written.split(' > ')
  const path = titles.shift() ?? ''
  return withPath(written, path, { start: from, end: from + path.length }, titles, paths)
}

function pastedSelector(text: string, paths: PathParser, from: number): Selector | undefined {
  const written = text.slice(from).trim()
  const pasted = readPasted(written, (path) => paths.exists(path))
  if (!pasted) return undefined
  const titles = pasted.titles.map((title) => title.normalize())
  const levels = pasted.atAnyDepth ? [DEEP, ...titles] : titles
  return withPath(written, pasted.path ?? '**', { start: from, end: text.length }, levels, paths)
}

/** Builds a selector from the parts that its text was split into. */
export function selectorOf(text: string, parts: readonly Part[], paths: PathParser): Selector {
  const first = parts[0]
  const last = parts.at(-1)
  if (!first || !last) throw new TextError('expected a selector', 0, text.length)
  const afterHash = parts[1]?.afterHash === true
  // By `map`, which sizes the array exactly: one that was pushed to keeps room for 17 titles.
  const titles = parts.slice(1).map((part) => parseTitle(text, part, part === last))
  const levels = afterHash ? [DEEP, ...titles] : titles
  return withPath(
    text.slice(first.start, last.end),
    text.slice(first.start, first.end) || (afterHash ? '**' : ''),
    first,
    levels.includes(DEEP) ? collapseDeep(levels) : levels,
    paths,
  )
}

/** Completes a selector with the path that is `written` at `span`. */
function withPath(
  text: string,
  written: string,
  span: Span,
  titles: readonly Segment[],
  parser: PathParser,
): Selector {
  if (written === '') {
    throw new TextError('expected a path', span.start, span.start + 1, 'write * for every file')
  }
  const exact = written.startsWith('"')
  const path = exact ? unquote(written, span) : written
  try {
    const paths = parser.parse(path, exact)
    const found = exact || titles.length > 0 ? null : POSITION.exec(path)
    if (!found || found.index === 0) return { text, paths, titles }
    const position = {
      paths: parser.parse(path.slice(0, found.index), false),
      line: Number(found[1]),
      column: found[2] === undefined ? undefined : Number(found[2]),
    }
    return { text, paths, titles, position }
  } catch (error) {
    throw new TextError(messageOf(error), span.start, span.end)
  }
}

function parseTitle(text: string, part: Part, isLast: boolean): Segment {
  const written = text.slice(part.start, part.end)
  if (written === '') {
    throw new TextError('expected a title', part.start, part.start + 1, 'write "" for an empty one')
  }
  if (written.startsWith('"')) return unquote(written, part).normalize()
  if (written === '**') return DEEP
  if (isLast && written === ERROR_TITLE) return ANY_ERROR
  return written.includes('*') ? starPattern(written.normalize()) : written.normalize()
}

function unquote(written: string, { start, end }: Span): string {
  try {
    return JSON.parse(written) as string
  } catch {
    const fix = `to mean this text, write ${JSON.stringify(written.slice(0, 200))}`
    throw new TextError('a segment that starts with " must be one JSON string', start, end, fix)
  }
}

/** Whether the last title starts with the word that addresses initialization errors. */
export function namesError({ titles }: Selector): boolean {
  const last = titles.at(-1) ?? ''
  return NAMES_ERROR.test(typeof last === 'string' ? last : (last.pieces[0] ?? ''))
}
