import { failureOf } from '../report/failure.js'
import { printSummary, writeReport } from '../report/publish.js'
import { seedText } from '../report/summary.js'
import { Run } from '../run/run.js'
import type { RunOptions } from '../run/run-options.js'
import type { RunnerInfo } from '../run/runner-info.js'
import { setUp } from '../run/set-up.js'

/** An adapter's way in. Throws a `TestFilterError` for a bad configuration. */
export async function startRun(info: RunnerInfo, options: RunOptions = {}): Promise<Run> {
  const { mode = 'run', listener } = options
  const parts = await setUp(info, options)
  const { seed } = parts.orders
  // At the start too, because a run that the order breaks may never reach its summary.
  if (seed !== undefined && !listener) process.stderr.write(`testfilter: ${seedText(seed)}\n`)
  return new Run(info, options, parts, {
    failureOf,
    save: (record) => (mode === 'run' ? writeReport(record) : record),
    show: (record, withFailure) =>
      listener ? listener.onFinish?.(record) : printSummary(record, withFailure),
  })
}
