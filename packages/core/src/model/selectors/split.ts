/** One level of a selector, as offsets into the text, without the blanks around it. */
export interface Part {
  readonly start: number
  readonly end: number
  /** It follows JUnit's `#`, so it may stand at any depth. */
  readonly afterHash: boolean
}

interface Split {
  readonly parts: readonly Part[]
  /** Where the selector stops: at a comment, a comma, or the end of the text. */
  readonly end: number
}

const BLANK = /\s/
const SPECIAL = /[>›#,{}]/g
const STRING = /"(?:[^"\\]|\\[^])*"/y

function isBlank(character: string | undefined): boolean {
  if (character === undefined || character === ' ') return true
  return (character < '!' || character > '~') && BLANK.test(character)
}

/** Finds the levels of the selector that starts at `from`. It is the only code that knows quoting. */
export function splitSelector(text: string, from: number, stopAt?: 'comment' | 'comma'): Split {
  const parts: Part[] = []
  let start = open(text, from)
  let afterHash = false
  let braces = 0
  let end = text.length
  while (SPECIAL.test(text)) {
    const at = SPECIAL.lastIndex - 1
    const character = text[at]
    const standsAlone = (at === from || isBlank(text[at - 1])) && isBlank(text[at + 1])
    if (character === '{') {
      if (stopAt === 'comma' && text.includes('}', at)) braces++
    } else if (character === '}') {
      if (braces > 0) braces--
    } else if (
      character === ','
        ? stopAt === 'comma' && braces === 0
        : character === '#' && stopAt === 'comment' && standsAlone
    ) {
      end = at
      break
    } else if (character === '#' ? parts.length === 0 : character !== ',' && standsAlone) {
      parts.push(close(text, start, at, afterHash))
      afterHash = character === '#'
      start = open(text, at + 1)
    }
  }
  parts.push(close(text, start, end, afterHash))
  return { parts, end }
}

/** Where the level at `position` starts. The search for its end goes on behind its quotes. */
function open(text: string, position: number): number {
  let start = position
  while (start < text.length && isBlank(text[start])) start++
  STRING.lastIndex = start
  SPECIAL.lastIndex = text[start] === '"' && STRING.test(text) ? STRING.lastIndex : start
  return start
}

function close(text: string, start: number, position: number, afterHash: boolean): Part {
  let end = position
  while (end > start && isBlank(text[end - 1])) end--
  return { start, end, afterHash }
}
