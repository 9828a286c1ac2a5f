import { Description } from '../model/description.js'
import { causeOf } from '../model/cause.js'
import { causesOf } from '../model/thrown.js'
import { filterGate } from '../run/gates/filter-gate.js'
import { firstOmission } from '../run/gates/gate.js'
import { arrange } from '../model/ordering.js'
import { jobOf } from './job-of.js'
import type { Request, Runner } from './request.js'
import { Result, type Failure } from './result.js'

/** The initialization errors of `path` that the request's filter does not suppress, in its order. */
export function reportErrors(
  path: string,
  causes: readonly unknown[],
  request: Request | undefined,
): Failure[] {
  const { filters, orderings } = jobOf(request)
  const gates = filters.flatMap(
    (filter) => filterGate({ filter }).forFile(Description.file(path), undefined) ?? [],
  )
  if (firstOmission(gates, ({ ruledOut }) => ruledOut)) return []
  const failures = new Map<Description, Failure>()
  for (const { message, stack } of causes.flatMap(causesOf)) {
    const description = Description.error(path, [], causeOf(message, process.cwd()))
    if (!firstOmission(gates, (gate) => gate.suppresses?.(description)))
      failures.set(description, { description, message, stack })
  }
  return arrange([...failures.keys()], orderings).flatMap((error) => failures.get(error) ?? [])
}

/** Fails once for each cause, and needs no test runner. */
export function errorReportRunner(path: string, causes: readonly unknown[]): Runner {
  if (causes.length === 0) throw new TypeError('an error report needs at least one cause')
  return {
    async describe(request?: Request): Promise<Description> {
      if (request?.runner) return request.describe()
      return Description.file(path, {
        children: reportErrors(path, causes, request).map(({ description }) => description),
      })
    },
    async run(request?: Request): Promise<Result> {
      if (request?.runner) return request.run()
      const failures = reportErrors(path, causes, request)
      const failed = failures.length
      const skipped = causes.flatMap(causesOf).length - failed
      return new Result({
        counts: { run: failed, passed: 0, failed, skipped, filesNotLoaded: 0 },
        failures,
      })
    },
  }
}
