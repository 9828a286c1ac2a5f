// Finds the same file, test or rule in several reports. Namesakes are told apart by their order.

export interface Line<T> {
  /** As the last list that has it gives it. */
  readonly item: T
  /** One for each list. */
  readonly cells: readonly (T | undefined)[]
}

/** A line for each item, in the order in which they first appear. */
export function lineUp<T>(
  lists: readonly (readonly T[])[],
  nameOf: (item: T) => string,
): Line<T>[] {
  const lines = new Map<string, Line<T>>()
  for (const [column, list] of lists.entries()) {
    const seen = new Map<string, number>()
    for (const item of list) {
      const name = nameOf(item)
      const count = seen.get(name) ?? 0
      seen.set(name, count + 1)
      const key = `${count} ${name}`
      const cells = lines.get(key)?.cells ?? lists.map(() => undefined)
      lines.set(key, { item, cells: cells.with(column, item) })
    }
  }
  return [...lines.values()]
}

/** Of each line, the item that weighs the most; among equals, the first. */
export function pickByWeight<T>(lines: readonly Line<T>[], weightOf: (item: T) => number): T[] {
  return lines.map(({ cells }) =>
    cells
      .filter((item) => item !== undefined)
      .reduce((a, b) => (weightOf(b) > weightOf(a) ? b : a)),
  )
}

/** A key for a test within its file. */
export function byTitles({ titles }: { readonly titles: readonly string[] }): string {
  return titles.join('\0')
}
