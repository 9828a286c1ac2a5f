import { firstFew, formatNumber } from '#core/commands'

const MOST_LINES = 20

/** The first lines of a list that may be long, and how many more there are. */
export function firstLines(lines: readonly string[]): string[] {
  return firstFew(
    lines,
    MOST_LINES,
    (count) => `  and ${formatNumber(count)} more, which --json lists`,
  )
}
