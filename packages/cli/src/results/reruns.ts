// The results that a command works from, and the way to run the tests again if they are live.
import type { Overrides, RunnerName, RunRecord } from '#core/commands'
import { tryRun } from '../runs/run-in-child.js'
import { forSomeFiles, withOneWorker, type RunnerCall } from '../runs/runner-call.js'

export interface RunResults {
  /** A rule is one object in all of them. */
  readonly records: readonly RunRecord[]
  /** All that the project has set up. */
  readonly runners: readonly RunnerName[]
  readonly notes: readonly string[]
  /** Runs the tests again, in the environment of the one record. */
  readonly rerun?: Rerun
}

export interface RerunRequest {
  /** For the progress line. */
  readonly verb: string
  /** From the root. Without them, the run is the one that the command line asks for. */
  readonly files?: readonly string[]
  /** Texts that are read in the place of files. */
  readonly drafts?: Readonly<Record<string, string>>
  readonly withExcluded?: boolean
  /** With one worker, where a handle that is left open may keep the run from ending. */
  readonly inBand?: boolean
  /** A run as the runner's own command makes it, with coverage. */
  readonly isReal?: boolean
}

export interface RerunResult {
  /** Absent if the run hung, or its process died. */
  readonly record?: RunRecord
  /** The run ended, but its process would not. */
  readonly doesNotExit?: boolean
  /** Why there is no record. */
  readonly why?: string
}

export type Rerun = (request: RerunRequest) => Promise<RerunResult>

const EXIT_LIMIT = 3000

/**
 * Gives a function that runs the tests again in a child. `limitOf` gives a run's time in
 * milliseconds.
 */
export function createRerun(
  call: RunnerCall,
  overrides: Overrides,
  limitOf: (request: RerunRequest) => number,
): Rerun {
  return (request) => {
    const { verb, files, drafts, withExcluded, inBand, isReal } = request
    const own = files ? forSomeFiles(call) : call
    const env = { ...overrides.env, TESTFILTER_EXCLUDED: withExcluded ? 'too' : '' }
    const options = {
      mode: isReal ? 'run' : 'trial',
      overrides: { ...overrides, env, drafts },
      request: { files },
    } as const
    return tryRun(
      { call: inBand ? withOneWorker(own) : own, options },
      { verb, limit: limitOf(request), exitLimit: withExcluded ? undefined : EXIT_LIMIT },
    )
  }
}
