import { Filter } from '../model/filter.js'
import type { Comparator, Ordering } from '../model/ordering.js'
import type { Requested } from '../run/run-options.js'

/** What a `Request` holds, besides a runner of its own. */
export interface RequestParts {
  readonly files?: readonly string[]
  readonly filter?: Filter
  readonly orderings?: readonly (Ordering | Comparator)[]
}

/** Turns the parts of a `Request` into what a run takes. */
export function requested({
  files,
  filter = Filter.ALL,
  orderings = [],
}: RequestParts = {}): Requested {
  return {
    files,
    filters: filter === Filter.ALL ? [] : [filter],
    orderings: orderings.map((ordering) => ({
      name: (typeof ordering === 'function' && ordering.name) || 'of the request',
      ordering,
    })),
  }
}
