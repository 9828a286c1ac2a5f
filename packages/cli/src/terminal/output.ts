import { isGitHubActions, printable, withoutCommands } from '#core/commands'

const CODES = { red: 31, green: 32, yellow: 33, dim: 2 } as const

export type Paint = (style: keyof typeof CODES, text: string) => string

export function paintFor(colour: boolean): Paint {
  return (style, text) => (colour ? `\u001b[${CODES[style]}m${text}\u001b[0m` : text)
}

/** Within a version, fields are only ever added. */
export function jsonLines(fields: object): string[] {
  return [JSON.stringify({ version: 1, ...fields }, undefined, 2)]
}

/** Lines for a person, in which no title or reason can command a CI service. */
export function asText(lines: readonly string[]): string[] {
  return isGitHubActions(process.env) ? lines.map(withoutCommands) : [...lines]
}

export function noteLines(notes: readonly string[]): string[] {
  return notes.map((note) => `note: ${printable(note)}`)
}
