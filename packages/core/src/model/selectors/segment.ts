import { globMatcher } from './glob.js'

/** A pattern for one folder name, file name or title. Plain data, as all of a rule is. */
export interface Wildcard {
  readonly text: string
  /** Literal text that every match contains. For a title, the pieces between its stars. */
  readonly pieces: readonly string[]
  /** It has more than `*`: a `?`, a set or an extglob. */
  readonly isGlob?: boolean
}

/** `**`: any number of levels. */
export const DEEP = null

/** One level of a selector. A string matches only itself. */
export type Segment = string | Wildcard | typeof DEEP

/** A pattern in which `*` is any text and everything else is literal. */
export function starPattern(text: string): Wildcard {
  return { text, pieces: text.split(/\*+/) }
}

/** A segment of a path that holds a wildcard. Throws for one that could take too long to match. */
export function globPattern(text: string): Wildcard {
  if (!/[?[(]/.test(text)) return starPattern(text)
  globMatcher(text)
  // Only the text before the first special character is sure to be in every match.
  return { text, pieces: [/^[^*?[(+@!]*/.exec(text)?.[0] ?? ''], isGlob: true }
}

export function matches({ text, pieces, isGlob }: Wildcard, name: string): boolean {
  if (!isGlob) return matchesPieces(pieces, name)
  return name.startsWith(pieces[0] ?? '') && globMatcher(text)(name)
}

/** Whether `text` is `pieces` with anything between them. Never backtracks. */
export function matchesPieces(pieces: readonly string[], text: string): boolean {
  const first = pieces[0] ?? ''
  if (pieces.length === 1) return text === first
  const last = pieces.at(-1) ?? ''
  if (!text.startsWith(first) || !text.endsWith(last)) return false
  let position = first.length
  for (let index = 1; index < pieces.length - 1; index++) {
    const piece = pieces[index] ?? ''
    const found = text.indexOf(piece, position)
    if (found < 0) return false
    position = found + piece.length
  }
  return position <= text.length - last.length
}

export function textOf(segment: Segment): string {
  return typeof segment === 'string' ? segment : (segment?.text ?? '**')
}

/** Whether `pattern` matches a leading part of `subject`, reading the subject's wildcards as text. */
export function covers(pattern: readonly Segment[], subject: readonly Segment[]): boolean {
  return walk(pattern, subject) === 'matched'
}

/** Whether `pattern` matches `titles`, a suite around them, or could match something below them. */
export function reaches(pattern: readonly Segment[], titles: readonly string[]): boolean {
  return walk(pattern, titles) !== 'failed'
}

type WalkEnd = 'matched' | 'failed' | 'subject too short'

function walk(pattern: readonly Segment[], subject: readonly Segment[]): WalkEnd {
  // Matching each run of segments between two `**` as early as possible is never worse.
  let at = 0
  let restart = -1
  let restartAt = 0
  for (let index = 0; index < pattern.length;) {
    const segment = pattern[index] ?? DEEP
    const text = subject[at]
    if (segment === DEEP) {
      restart = ++index
      restartAt = at
    } else if (text === undefined) {
      return 'subject too short'
    } else if (coversSegment(segment, text)) {
      index++
      at++
    } else if (restart < 0) {
      return 'failed'
    } else {
      index = restart
      at = ++restartAt
    }
  }
  return 'matched'
}

function coversSegment(pattern: string | Wildcard, subject: Segment): boolean {
  if (typeof pattern === 'string') return pattern === subject
  if (typeof subject === 'string') return matches(pattern, subject)
  return subject !== DEEP && (pattern.text === subject.text || matches(pattern, subject.text))
}

/** Drops each `**` that follows another. */
export function collapseDeep(segments: readonly Segment[]): Segment[] {
  return segments.filter((segment, index) => segment !== DEEP || segments[index - 1] !== DEEP)
}
