// The names that the adapters still use.
import { startRun } from './api/start-run.js'
import type { Run as RealRun } from './run/run.js'
import { currentOptions, type RunListener } from './run/run-options.js'
import type { RunnerInfo } from './run/runner-info.js'

/** @deprecated */
export type RunContext = Omit<RunnerInfo, 'version'> & { isShard?: boolean }
export type Run = RealRun
/** @deprecated */
export const Run = {
  start: (context: RunContext): Promise<Run> =>
    startRun({
      ...context,
      version: '99',
      shard: context.isShard ? { index: 1, count: 1 } : undefined,
    }),
}

/** @deprecated */
export function currentJob():
  | (RunListener & { quiet?: boolean; replacedSequencer?: string })
  | undefined {
  const options = currentOptions()
  return Object.assign(options, { ...options.listener, quiet: options.listener !== undefined })
}
