import type { RunEnding } from '../model/protocol.js'
import { TestFilterError } from '../platform/errors.js'
import { stopExpectingRun, writeReport } from '../report/report-file.js'
import type { RunRecord } from '../run/record.js'
import type { RunOptions } from '../run/run-options.js'

/**
 * Runs a runner once in this process, with the adapter in place and no output of the runner's.
 * In any mode but `run`, it adds, updates and removes no snapshot, and measures no coverage.
 */
export type Launch = (options: RunOptions) => Promise<RunEnding>

/** Launches take turns, since a runner sets the variables and the exit code of the process. */
let last: Promise<unknown> = Promise.resolve()

/** Launches a run and gives its record. Throws a `TestFilterError` for a bad config, filter or ordering. */
export async function recordRun(launch: Launch, options: RunOptions): Promise<RunRecord> {
  const records: RunRecord[] = []
  const errors: Error[] = []
  const listener = {
    ...options.listener,
    onFinish: (record: RunRecord) => void records.push(record),
    onError: (error: Error) => void errors.push(error),
  }
  const turn = (): Promise<RunEnding> => launch({ ...options, listener }).finally(stopExpectingRun)
  const launched = last.then(turn, turn)
  last = launched
  const ending = await launched.catch((error: unknown): RunEnding => {
    // An adapter may end a run that it must fail with a throw. The record says why.
    if (records[0]?.failure) return { success: false, errors: [] }
    throw error
  })
  if (errors[0]) throw errors[0]
  const [record] = records
  if (!record)
    throw new TestFilterError(
      ['the runner stopped before it ran any test', ...ending.errors].join('\n'),
    )
  // A threshold or a global teardown may fail the run after its record was made.
  const earlier = record.ending.errors.filter((message) => !ending.errors.includes(message))
  const ended = {
    ...record,
    ending: { ...record.ending, ...ending, errors: [...earlier, ...ending.errors] },
  }
  const { failure } = (options.mode ?? 'run') === 'run' ? writeReport(ended, true) : ended
  if (failure?.kind === 'error') throw new TestFilterError(failure.message)
  return ended
}
