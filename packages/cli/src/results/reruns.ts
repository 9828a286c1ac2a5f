// The results that a command works from, and the way to run the tests again if they are live.
import type { RunnerName, RunRecord } from '#core/commands'
import { runnersSetUp } from '../runs/detect-runner.js'
import { runInChild, tryRun, type ChildRunResult, type RunRequest } from '../runs/run-in-child.js'
import { forSomeFiles, withOneWorker } from '../runs/runner-call.js'
import { withSharedRules } from './edited-rules.js'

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

export type RerunResult = Partial<ChildRunResult>
export type Rerun = (request: RerunRequest) => Promise<RerunResult>

const EXIT_LIMIT = 3000

/**
 * Runs the tests in a child. `limitOf` gives the milliseconds that a rerun may take, from those that
 * this run took.
 */
export async function liveResults(
  { call, options: first }: RunRequest,
  firstVerb: string,
  limitOf: (firstMs: number, request: RerunRequest) => number,
): Promise<RunResults> {
  const started = Date.now()
  const ended = await runInChild({ call, options: first }, { verb: firstVerb, confirms: true })
  const firstMs = Date.now() - started
  const rerun: Rerun = async (request) => {
    const { verb, files, drafts, withExcluded, inBand, isReal } = request
    const own = files ? forSomeFiles(call) : call
    const env = { ...first.overrides?.env, TESTFILTER_EXCLUDED: withExcluded ? 'too' : '' }
    const options = {
      mode: isReal ? 'run' : 'trial',
      overrides: { ...first.overrides, env, drafts },
      request: { files },
    } as const
    const { record, ...rest } = await tryRun(
      { call: inBand ? withOneWorker(own) : own, options },
      { verb, limit: limitOf(firstMs, request), exitLimit: withExcluded ? undefined : EXIT_LIMIT },
    )
    return { ...rest, record: record && withSharedRules([record])[0] }
  }
  const record = ended.record as RunRecord
  const runners = [...new Set([...runnersSetUp(process.cwd()), record.facts.runner])]
  return { records: withSharedRules([record]), runners, notes: [], rerun }
}
