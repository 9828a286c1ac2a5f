/** A list with at least one item. */
export type Group<T> = [T, ...T[]]

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, Group<T>> {
  const groups = new Map<Key, Group<T>>()
  for (const item of items) {
    const key = keyOf(item)
    if (groups.get(key)?.push(item) === undefined) groups.set(key, [item])
  }
  return groups
}

/** The map's value for a key. The first time, `make` gives it. */
export function cached<Key, T>(
  map: Pick<Map<Key, T>, 'get' | 'has'> & { set(key: Key, value: T): unknown },
  key: Key,
  make: () => NoInfer<T>,
): T {
  if (!map.has(key)) map.set(key, make())
  return map.get(key) as T
}

/** Compares texts by code unit, so that every machine and locale sorts alike. */
export function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b)
}
