// Formats what commands print: colours, JSON, notes and long lists.
import { firstFew, formatNumber, isGitHubActions, printable, withoutCommands } from '#core/commands'

const MOST_LINES = 20
const CODES = { red: 31, green: 32, yellow: 33, dim: 2 } as const

export type Paint = (style: keyof typeof CODES, text: string) => string

/** Gives a function that colours a text, or leaves it plain. */
export function paintFor(colour: boolean): Paint {
  return (style, text) => (colour ? `\u001b[${CODES[style]}m${text}\u001b[0m` : text)
}

/** The output of `--json`. Within a version, fields are only ever added. */
export function jsonLines(fields: object): string[] {
  return [JSON.stringify({ version: 1, ...fields }, undefined, 2)]
}

/** Lines for a person, in which no title or reason can command a CI service. */
export function asText(lines: readonly string[]): string[] {
  return isGitHubActions(process.env) ? lines.map(withoutCommands) : [...lines]
}

/** Notes, one a line, with control characters escaped. */
export function noteLines(notes: readonly string[]): string[] {
  return notes.map((note) => `note: ${printable(note)}`)
}

/** The first lines of a list that may be long, and how many more there are. */
export function firstLines(lines: readonly string[]): string[] {
  return firstFew(
    lines,
    MOST_LINES,
    (count) => `  and ${formatNumber(count)} more, which --json lists`,
  )
}

/** Prints one line to stderr at once, for what cannot wait until the command ends. */
export function printNow(line: string): void {
  process.stderr.write(`${asText([line]).join('')}\n`)
}
