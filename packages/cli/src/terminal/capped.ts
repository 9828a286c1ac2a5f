import { grouped } from '#core/commands'

const MOST_LINES = 20

/** The first lines of a list that may be long, and how many more there are. */
export function capped(lines: readonly string[]): string[] {
  if (lines.length <= MOST_LINES) return [...lines]
  const more = grouped(lines.length - MOST_LINES)
  return [...lines.slice(0, MOST_LINES), `  and ${more} more, which --json lists`]
}
