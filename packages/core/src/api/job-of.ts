import { Filter } from '../model/filter.js'
import type { Job } from '../run/job.js'
import type { Request } from './request.js'

/** What a request asks of a run. */
export function jobOf(
  request: Request | undefined,
): Pick<Job, 'files'> & Required<Pick<Job, 'filters' | 'orderings'>> {
  const { files, filter = Filter.ALL, orderings = [] } = request ?? {}
  return {
    files,
    filters: filter === Filter.ALL ? [] : [filter],
    orderings: orderings.map((ordering) => ({
      name: (typeof ordering === 'function' && ordering.name) || 'of the request',
      ordering,
    })),
  }
}
