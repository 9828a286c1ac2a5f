/** One level of a selector, as offsets into the text, without the blanks around it. */
export interface Part {
  readonly start: number
  readonly end: number
  /** It follows JUnit's `#`, so it may stand at any depth. */
  readonly afterHash: boolean
}

export interface Split {
  readonly parts: readonly Part[]
  /** Where the selector stops: at a comment, a comma, or the end of the text. */
  readonly end: number
}

const BLANK = /\s/
const SPECIAL = /[>›#,{}]/g
const STRING = /"(?:[^"\\]|\\[^])*"/y

function isBlank(character: string | undefined): boolean {
  return character === undefined || character === ' ' || BLANK.test(character)
}

/** Finds the levels of the selector that starts at `from`. It is the only code that knows quoting. */
export function splitSelector(text: string, from: number, stopAt?: 'comment' | 'comma'): Split {
  const parts: Part[] = []

  let start = from
  let afterHash = false
  let braces = 0

  const open = (position: number): void => {
    start = position
    while (start < text.length && isBlank(text[start])) start++
    STRING.lastIndex = start
    SPECIAL.lastIndex = text[start] === '"' && STRING.test(text) ? STRING.lastIndex : start
  }
  const close = (position: number): void => {
    let end = position
    while (end > start && isBlank(text[end - 1])) end--
    parts.push({ start, end, afterHash })
  }

  open(from)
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
      close(at)
      return { parts, end: at }
    } else if (character === '#' ? parts.length === 0 : character !== ',' && standsAlone) {
      close(at)
      afterHash = character === '#'
      open(at + 1)
    }
  }
  close(text.length)
  return { parts, end: text.length }
}
