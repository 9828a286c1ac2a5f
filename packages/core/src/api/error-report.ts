import { Description } from '../model/description.js'
import { arrange } from '../model/ordering.js'
import { reasonOf } from '../model/reason.js'
import { causesOf, ownMessage } from '../model/thrown.js'
import { filterGate } from '../run/gates/filter-gate.js'
import { firstOmission } from '../run/gates/gate.js'
import type { Requested } from '../run/run-options.js'
import { Result, type Failure } from './result.js'

/** The initialization errors of `path` that the request's filter does not suppress, in its order. */
export function reportErrors(
  path: string,
  causes: readonly unknown[],
  { filters = [], orderings = [] }: Requested,
): Failure[] {
  const file = { place: { path }, description: Description.file(path) }
  const gates = filters.flatMap((filter) => filterGate({ filter }).forFile(file) ?? [])
  if (firstOmission(gates, ({ ruledOut }) => ruledOut)) return []
  const failures = new Map<Description, Failure>()
  for (const { message, stack } of causes.flatMap(causesOf)) {
    const description = Description.error(path, [], reasonOf(message, process.cwd()))
    if (!firstOmission(gates, (gate) => gate.suppresses?.({ description, around: [] })))
      failures.set(description, { description, message: ownMessage(message), stack })
  }
  return arrange([...failures.keys()], orderings).flatMap((error) => failures.get(error) ?? [])
}

/** The result of `Request.errorReport`: one failure for each cause, with no test runner. */
export function errorResult(path: string, causes: readonly unknown[], request: Requested): Result {
  const failures = reportErrors(path, causes, request)
  const failed = failures.length
  const skipped = causes.flatMap(causesOf).length - failed
  return new Result({
    counts: { run: failed, passed: 0, failed, skipped, filesNotLoaded: 0 },
    failures,
  })
}
