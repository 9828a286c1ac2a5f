import { titlesKey, type Description } from './description.js'
import { groupBy } from '../platform/collections.js'
import { messageOf, TestFilterError } from '../platform/errors.js'

export type Comparator = (a: Description, b: Description) => number

/** Orders the files of a run, or the children of one file or suite. */
export interface Ordering {
  /** Must return the same items, each once. */
  orderItems(descriptions: Description[]): readonly Description[]
}

export interface NamedOrdering {
  readonly name: string
  readonly ordering: Ordering | Comparator
}

const FIXED_ORDER = 'fixed-order'

export function isOrdering(value: unknown): value is Ordering | Comparator {
  return (
    typeof value === 'function' ||
    typeof (value as Partial<Ordering> | null)?.orderItems === 'function'
  )
}

/** Sorts by a number, which is asked for once an item. */
export function orderingBy(keyOf: (item: Description) => number): Ordering {
  return {
    orderItems: (items: Description[]): Description[] =>
      items
        .map((item) => ({ item, key: keyOf(item) }))
        .toSorted((a, b) => a.key - b.key)
        .map(({ item }) => item),
  }
}

/**
 * Applies each ordering in turn. Namesakes keep their relative order, because their snapshots are
 * told apart by it, and so does whatever is tagged `fixed-order`.
 */
export function arrange(
  items: readonly Description[],
  orderings: readonly NamedOrdering[],
): readonly Description[] {
  if (orderings.length === 0 || items.length === 0) return items
  const ordered = orderings.reduce(applyChecked, items)
  const fixedNames = new Set(items.filter(({ tags }) => tags.includes(FIXED_ORDER)).map(nameOf))
  const groupOf = (item: Description): string =>
    fixedNames.has(nameOf(item)) ? FIXED_ORDER : nameOf(item)

  // Each group takes the slots that the ordering gave it, and fills them in its declared order.
  const declared = groupBy(items.toReversed(), groupOf)
  return ordered.map((item) => declared.get(groupOf(item))?.pop() ?? item)
}

function nameOf({ project = '', path, titles }: Description): string {
  return titlesKey([project, path, ...titles])
}

function applyChecked(
  items: readonly Description[],
  { name, ordering }: NamedOrdering,
): readonly Description[] {
  const fail = (what: string, cause?: unknown): never => {
    throw new TestFilterError(`the ordering ${name} ${what}`, { cause })
  }
  let result: unknown
  try {
    result =
      typeof ordering === 'function' ? items.toSorted(ordering) : ordering.orderItems([...items])
  } catch (error) {
    fail(`threw while ordering ${items[0]?.selector} and its siblings: ${messageOf(error)}`, error)
  }
  if (!Array.isArray(result)) return fail('must return an array')

  const ordered = result as Description[]
  const known = new Set(items)
  const left = new Set(items)
  for (const item of ordered) {
    if (!known.has(item)) fail(`added an item that it was not given: ${String(item)}`)
    if (!left.delete(item)) fail(`duplicated ${item.selector}`)
  }
  for (const item of left) fail(`removed ${item.selector}`)
  return ordered
}
