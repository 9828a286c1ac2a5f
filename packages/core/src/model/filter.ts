import { Description } from './description.js'

/** Decides which tests run. Filters only remove. */
export interface Filter {
  /** Shown as the reason for what the filter leaves out. */
  describe(): string
  /** Asked about tests only, never about suites or errors. */
  shouldRun(test: Description): boolean
  /** Asked about a file or suite. False rules out every test in it, so a file is not loaded. */
  mayContain?(node: Description): boolean
  /** The only way for a filter to skip an initialization error. */
  suppresses?(error: Description): boolean
}

/** A filter that has the combinators as methods too. */
export interface ComposableFilter extends Filter {
  intersect(other: Filter): ComposableFilter
  union(other: Filter): ComposableFilter
  negate(): ComposableFilter
}

class Composable implements ComposableFilter {
  readonly describe: () => string
  readonly shouldRun: (test: Description) => boolean
  readonly mayContain?: (node: Description) => boolean
  readonly suppresses?: (error: Description) => boolean

  constructor(filter: Filter) {
    this.describe = filter.describe.bind(filter)
    this.shouldRun = filter.shouldRun.bind(filter)
    this.mayContain = filter.mayContain?.bind(filter)
    this.suppresses = filter.suppresses?.bind(filter)
  }

  intersect(other: Filter): ComposableFilter {
    return intersect(this, other)
  }

  union(other: Filter): ComposableFilter {
    return union(this, other)
  }

  negate(): ComposableFilter {
    return negate(this)
  }
}

const ALL: ComposableFilter = new Composable({
  describe: () => 'all tests',
  shouldRun: () => true,
})

/** Makes a filter of a predicate, or gives an existing filter the combinators. */
function of(filter: Filter | ((test: Description) => boolean), name?: string): ComposableFilter {
  if (filter instanceof Composable) return filter
  if (typeof filter !== 'function') return new Composable(filter)
  return new Composable({
    describe: () => name ?? (filter.name || 'a predicate'),
    shouldRun: filter,
  })
}

/** Keeps the tests that every filter keeps. An error is skipped if any of them suppresses it. */
function intersect(...filters: Filter[]): ComposableFilter {
  const parts = [...new Set(filters)].filter((filter) => filter !== ALL)
  if (parts.length < 2) return of(parts[0] ?? ALL)
  return new Composable({
    describe: () => parts.map((part) => part.describe()).join(' and '),
    shouldRun: (test) => parts.every((part) => ask(part, 'shouldRun', test)),
    mayContain: (node) => parts.every((part) => ask(part, 'mayContain', node)),
    suppresses: (error) => parts.some((part) => ask(part, 'suppresses', error)),
  })
}

/** Keeps the tests that any filter keeps. An error is skipped only if all of them suppress it. */
function union(first: Filter, ...others: Filter[]): ComposableFilter {
  const parts = [...new Set([first, ...others])]
  if (parts.length === 1) return of(first)
  return new Composable({
    describe: () => `(${parts.map((part) => part.describe()).join(' or ')})`,
    shouldRun: (test) => parts.some((part) => ask(part, 'shouldRun', test)),
    mayContain: (node) => parts.some((part) => ask(part, 'mayContain', node)),
    suppresses: (error) => parts.every((part) => ask(part, 'suppresses', error)),
  })
}

/** Keeps the tests that `filter.shouldRun` refuses. It rules out no file and suppresses no error. */
function negate(filter: Filter): ComposableFilter {
  return new Composable({
    describe: () => `not (${filter.describe()})`,
    shouldRun: (test) => !ask(filter, 'shouldRun', test),
  })
}

/**
 * Keeps one test or error and its namesakes, or all that is in a suite, file or folder. Unless an
 * error is what is wanted, those that could hide a wanted test are kept too.
 */
function matching(description: Description): ComposableFilter {
  const overlaps = (node: Description): boolean => {
    // Without its project, so that a node of any project can be around a description that has none.
    const place = Description.suite(node.path, node.titles)
    const isInProject = description.project === undefined || description.project === node.project
    return description.contains(node) || (isInProject && place.contains(description))
  }
  return new Composable({
    describe: () => description.selector,
    shouldRun: (test) => description.contains(test),
    mayContain: overlaps,
    suppresses: (error) => {
      if (description.kind === 'error') return !description.contains(error)
      const { path, titles, project } = error
      return !overlaps(Description.suite(path, titles.slice(0, -1), { project }))
    },
  })
}

/**
 * Asks a filter one question. Anything but a boolean is refused: a forgotten `return` would drop
 * every test, and a promise would keep them all.
 */
export function ask(
  filter: Filter,
  method: 'shouldRun' | 'mayContain' | 'suppresses',
  node: Description,
): boolean {
  if (!filter[method]) return method === 'mayContain'
  const answer: unknown = filter[method](node)
  if (typeof answer === 'boolean') return answer
  const found = answer instanceof Promise ? 'a promise' : answer === null ? 'null' : typeof answer
  throw new TypeError(`${method} must return true or false, not ${found}`)
}

export function isFilter(value: unknown): value is Filter {
  const { describe, shouldRun } = (value ?? {}) as Record<string, unknown>
  return typeof describe === 'function' && typeof shouldRun === 'function'
}

export const Filter: {
  /** Keeps every test: the identity of `intersect`. */
  readonly ALL: ComposableFilter
  readonly of: typeof of
  readonly matching: typeof matching
  readonly intersect: typeof intersect
  readonly union: typeof union
  readonly negate: typeof negate
} = Object.freeze({ ALL, of, matching, intersect, union, negate })
