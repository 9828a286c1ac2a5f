import { failureOf } from '../report/failure.js'
import { printSummary } from '../report/publish.js'
import { beginReport, stopExpectingRun, writeReport } from '../report/report-file.js'
import { seedText } from '../report/summary.js'
import { Run } from '../run/run.js'
import type { RunOptions } from '../run/run-options.js'
import type { RunnerInfo } from '../run/runner-info.js'
import { setUp } from '../run/set-up.js'

/** Starts a run for an adapter. Throws a `TestFilterError` for a bad configuration. */
export async function startRun(info: RunnerInfo, options: RunOptions = {}): Promise<Run> {
  const { mode = 'run', listener } = options
  const env = { ...process.env, ...options.overrides?.env }
  const writes = mode === 'run' && !info.onlyLists
  if (!writes) stopExpectingRun()
  const parts = await (writes
    ? beginReport(info, env, (onReport) => setUp(info, options, onReport))
    : setUp(info, options))
  const { seed } = parts.orders
  // At the start too, because a run that the order breaks may never reach its summary.
  if (seed !== undefined && !listener) process.stderr.write(`testfilter: ${seedText(seed)}\n`)
  return new Run(info, options, parts, {
    failureOf,
    // A caller that listens learns how the run ended, and writes the report itself.
    save: (record) =>
      writes && !listener ? writeReport(record, info.isWatching === true) : record,
    show: (record, withFailure) =>
      listener ? listener.onFinish?.(record) : printSummary(record, withFailure),
  })
}
