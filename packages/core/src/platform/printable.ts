/** Characters that move the cursor, end a line, reorder text, or cannot be saved as UTF-8. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\ufeff]/gu

/** Spells control characters as JSON escapes, so that the text stays on its line and stays text. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    if (character === '\n') return '\\n'
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  })
}

/** Colours, and other codes for a terminal, such as links. `node:util` is not there in a browser. */
// oxlint-disable-next-line no-control-regex
const TERMINAL_CODE = /\u001b(?:\[[\d;?]*[a-z]|\][^\u0007\u001b]*(?:\u0007|\u001b\\))/gi

export function withoutColours(text: string): string {
  return text.includes('\u001b') ? text.replace(TERMINAL_CODE, '') : text
}

/** A JSON string that is safe in a terminal and on one line of a file. */
export function quote(text: string): string {
  return printable(JSON.stringify(text))
}

/** Writes a number with commas between thousands. `toLocaleString` takes 20 ms to load its locale. */
export function formatNumber(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ',')
}

export function plural(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`
}

/** The start of a list that may be long, and a line about how many more there are. */
export function firstFew(
  lines: readonly string[],
  most: number,
  more: (count: number) => string,
): string[] {
  return lines.length > most ? [...lines.slice(0, most), more(lines.length - most)] : [...lines]
}

export function firstLine(message: string): string {
  return message.trim().split(/[\r\n]/, 1)[0] ?? ''
}
