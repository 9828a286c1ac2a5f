import { Description } from '../model/description.js'
import { TestFilterError } from '../platform/errors.js'
import { Filter, isFilter, type ComposableFilter } from '../model/filter.js'
import { isOrdering, type Comparator, type Ordering } from '../model/ordering.js'
import type { Requested } from '../run/run-options.js'
import { errorResult, reportErrors } from './error-report.js'
import type { Result } from './result.js'

/** Knows how to find and run tests. Each adapter makes one from its runner's own options. */
export interface Runner {
  /** The tests that would run, as a tree. Files are loaded, but no test body or hook runs. */
  describe(request?: Request): Promise<Description>
  run(request?: Request): Promise<Result>
}

type Parts = Partial<Pick<Request, 'files' | 'filter' | 'orderings' | 'runner'>>

/** What to run. It is immutable. Each method gives a new one. */
export class Request {
  /** Files and folders; `undefined` for all that the runner finds. */
  readonly files: readonly string[] | undefined
  readonly filter: ComposableFilter
  /** Applied in turn, so the last has the last word. */
  readonly orderings: readonly (Ordering | Comparator)[]
  /** If set, this runner runs the request, whichever it is given to. */
  readonly runner: Runner | undefined

  private constructor({ files, filter = Filter.ALL, orderings = [], runner }: Parts) {
    this.files = files && Object.freeze([...files])
    this.filter = filter
    this.orderings = Object.freeze([...orderings])
    this.runner = runner
    Object.freeze(this)
  }

  /** Everything that the runner finds. */
  static all(): Request {
    return new Request({})
  }

  /** A file or folder: from the root, the runner's root or the working folder. */
  static file(path: string): Request {
    return Request.files(path)
  }

  static files(...paths: (string | readonly string[])[]): Request {
    return new Request({ files: paths.flat() })
  }

  /** One test and its namesakes, by its titles from the top of the file; or all those of a suite. */
  static test(path: string, ...titles: (string | readonly string[])[]): Request {
    const names = titles.flat()
    const matches = (test: Description): boolean =>
      Description.suite(test.path, names).contains(test)
    return Request.file(path).filterWith(Filter.of(matches, names.join(' > ')))
  }

  /** All that this runner finds. */
  static runner(runner: Runner): Request {
    return new Request({ runner })
  }

  /** Reports each cause as an initialization error of `name`, which need not exist. */
  static errorReport(name: string, ...causes: unknown[]): Request {
    const all = causes.flat()
    if (all.length === 0) throw new TypeError('an error report needs at least one cause')
    return Request.runner({
      async describe(request) {
        if (request?.runner) return request.describe()
        const errors = reportErrors(name, all, requested(request))
        return Description.file(name, { children: errors.map(({ description }) => description) })
      },
      run: async (request) =>
        request?.runner ? request.run() : errorResult(name, all, requested(request)),
    })
  }

  /** A description keeps the tests in it. Filters add up: a test must pass them all. */
  filterWith(filter: Filter | Description | ((test: Description) => boolean)): Request {
    if (filter instanceof Description) return this.filterWith(Filter.matching(filter))
    if (typeof filter !== 'function' && !isFilter(filter)) {
      throw new TypeError('filterWith takes a filter, a description or a predicate')
    }
    return this.with({ filter: this.filter.intersect(Filter.of(filter)) })
  }

  /** Sorts the files, and the children of each suite. */
  sortWith(comparator: Comparator): Request {
    return this.orderWith(comparator)
  }

  orderWith(ordering: Ordering | Comparator): Request {
    if (!isOrdering(ordering))
      throw new TypeError('expected a comparator, or an object with orderItems()')
    return this.with({ orderings: [...this.orderings, ordering] })
  }

  async describe(runner?: Runner): Promise<Description> {
    return this.choose(runner).describe(this.with({ runner: undefined }))
  }

  async run(runner?: Runner): Promise<Result> {
    return this.choose(runner).run(this.with({ runner: undefined }))
  }

  private choose(runner: Runner | undefined): Runner {
    const chosen = this.runner ?? runner
    if (chosen) return chosen
    throw new TestFilterError('this request needs a runner, such as vitestRunner() or jestRunner()')
  }

  private with(changes: Parts): Request {
    const { files, filter, orderings, runner } = this
    return new Request({ files, filter, orderings, runner, ...changes })
  }
}

/** Turns a `Request` into what a run takes. */
export function requested({ files, filter = Filter.ALL, orderings = [] }: Parts = {}): Requested {
  return {
    files,
    filters: filter === Filter.ALL ? [] : [filter],
    orderings: orderings.map((ordering) => ({
      name: (typeof ordering === 'function' && ordering.name) || 'of the request',
      ordering,
    })),
  }
}
