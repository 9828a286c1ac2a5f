import { messageOf, TextError } from '../../platform/problem.js'
import { ERROR_TITLE } from '../cause.js'
import type { Position } from '../protocol.js'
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

const ANY_ERROR = starPattern(`${ERROR_TITLE}: *`)
const NOT_PLAIN = new RegExp(`[^ !$-)+-<>-~]|  |> >|^[ >]|[ >]$|${ERROR_TITLE}$`)
const NAMES_ERROR = new RegExp(`^${ERROR_TITLE}(?![\\p{L}\\p{N}_])`, 'u')

/** Parses `text` from `from` on. A `TextError`'s offsets count from the start of `text`. */
export function parseSelector(text: string, paths: PathParser, from: number = 0): Selector {
  return (
    plainSelector(text, paths, from) ?? selectorOf(text, splitSelector(text, from).parts, paths)
  )
}

/**
 * A shortcut for the long lists that programs write: a path and literal ASCII titles, with single
 * blanks and nothing that could be a comment or an ending. For any other text it gives nothing.
 */
export function plainSelector(text: string, paths: PathParser, from: number): Selector | undefined {
  const written = text.slice(from)
  if (NOT_PLAIN.test(written)) return undefined
  const levels = written.split(' > ')
  const path = { start: from, end: from + (levels[0]?.length ?? 0), afterHash: false }
  return { text: written, paths: parsePath(text, path, false, paths), titles: levels.slice(1) }
}

export function selectorOf(text: string, parts: readonly Part[], paths: PathParser): Selector {
  const first = parts[0]
  const last = parts.at(-1)
  if (!first || !last) throw new TextError('expected a selector', 0, text.length)
  const afterHash = parts[1]?.afterHash === true
  // By `map`, which sizes the array exactly: one that was pushed to keeps room for 17 titles.
  const titles = parts.slice(1).map((part) => parseTitle(text, part, part === last))
  const levels = afterHash ? [DEEP, ...titles] : titles
  return {
    text: text.slice(first.start, last.end),
    paths: parsePath(text, first, afterHash, paths),
    titles: levels.includes(DEEP) ? collapseDeep(levels) : levels,
  }
}

function parsePath(
  text: string,
  part: Part,
  mayBeEmpty: boolean,
  paths: PathParser,
): readonly PathPattern[] {
  const written = text.slice(part.start, part.end)
  if (written === '' && !mayBeEmpty) {
    throw new TextError('expected a path', part.start, part.start + 1, 'write * for every file')
  }
  const exact = written.startsWith('"')
  const path = exact ? unquote(written, part) : written || '**'
  try {
    return paths.parse(path, exact)
  } catch (error) {
    throw new TextError(messageOf(error), part.start, part.end)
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

function unquote(written: string, { start, end }: Part): string {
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
