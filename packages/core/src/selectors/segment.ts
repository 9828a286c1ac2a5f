/** A pattern for one folder name, file name or title. */
export interface Wildcard {
  readonly text: string
  /** Literal text that every match contains. For a title, the pieces between its stars. */
  readonly pieces: readonly string[]
  matches(text: string): boolean
}

/** `**`: any number of levels. */
export const DEEP: Wildcard = { text: '**', pieces: [], matches: (): boolean => true }

/** One level of a selector. A string matches only itself. */
export type Segment = string | Wildcard

/** A pattern in which `*` is any text and everything else is literal. */
export function starPattern(text: string): Wildcard {
  const pieces = text.split(/\*+/)
  return { text, pieces, matches: (candidate: string): boolean => matchesPieces(pieces, candidate) }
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
  return typeof segment === 'string' ? segment : segment.text
}

/** Whether `pattern` matches a leading part of `subject`, reading the subject's wildcards as text. */
export function covers(pattern: readonly Segment[], subject: readonly Segment[]): boolean {
  return walk(pattern, subject).complete
}

/** Whether `pattern` matches `titles`, a suite around them, or could match something below them. */
export function reaches(pattern: readonly Segment[], titles: readonly string[]): boolean {
  const { complete, alive } = walk(pattern, titles)
  return complete || alive
}

function walk(
  pattern: readonly Segment[],
  subject: readonly Segment[],
): { complete: boolean; alive: boolean } {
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
      return { complete: false, alive: true }
    } else if (coversSegment(segment, text)) {
      index++
      at++
    } else if (restart < 0) {
      return { complete: false, alive: false }
    } else {
      index = restart
      at = ++restartAt
    }
  }
  return { complete: true, alive: true }
}

function coversSegment(pattern: Segment, subject: Segment): boolean {
  if (typeof pattern === 'string') return pattern === subject
  if (typeof subject === 'string') return pattern.matches(subject)
  return subject !== DEEP && (pattern.text === subject.text || pattern.matches(subject.text))
}

/** Drops each `**` that follows another. */
export function collapseDeep(segments: readonly Segment[]): Segment[] {
  return segments.filter((segment, index) => segment !== DEEP || segments[index - 1] !== DEEP)
}
