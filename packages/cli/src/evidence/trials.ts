// The runs by which `baseline` and `prune` try out their edits.
import { TestFilterError, type RunRecord } from '#core'
import type { Overrides } from '#core/commands'
import { runApart, type Limits, type RunRequest } from '../runs/run-apart.js'
import type { RunnerCall } from '../runs/runner-call.js'

export interface Trial {
  /** For the progress line. */
  readonly verb: string
  /** From the root. Without them, the run is the one that the command line asks for. */
  readonly files?: readonly string[]
  /** Texts that are read in the place of files. */
  readonly drafts?: Readonly<Record<string, string>>
  readonly withExcluded?: boolean
  /** In Jest's own process, where a handle that is left open keeps the run from ending. */
  readonly inBand?: boolean
  /** A run as the runner's own command makes it, with coverage. */
  readonly isReal?: boolean
}

export interface Tried {
  /** Absent if the run hung, or its process died. */
  readonly record?: RunRecord
  /** The run ended, but its process would not. */
  readonly lingers?: boolean
  /** Why there is no record. */
  readonly why?: string
}

export type Try = (trial: Trial) => Promise<Tried>

const EXIT_LIMIT = 3000

export async function runShown(
  verb: string,
  order: RunRequest,
  limits: Limits = {},
): ReturnType<typeof runApart> {
  return runApart(order, { ...limits, verb })
}

/** `limit` is how many milliseconds each run may take. */
export function trialsOf(call: RunnerCall, overrides: Overrides, limit: number): Try {
  return async ({ verb, files, drafts, withExcluded, inBand, isReal }) => {
    // A shard of a few files would be dealt anew, and leave some of them out.
    const args = files ? without(call.runnerArgs, /^--shard(?:=|$)/) : call.runnerArgs
    const runnerArgs = inBand ? [...without(args, WORKER_FLAG), '--runInBand'] : args
    const env = { ...overrides.env, TESTFILTER_EXCLUDED: withExcluded ? 'too' : '' }
    const order: RunRequest = {
      call: { ...call, runnerArgs },
      options: {
        mode: isReal ? 'run' : 'trial',
        overrides: { ...overrides, env, drafts },
        request: { files },
      },
    }
    try {
      const exitLimit = withExcluded ? undefined : EXIT_LIMIT
      const ended = await runShown(verb, order, { limit, exitLimit })
      return ended.record ? ended : { why: `it did not end in ${Math.round(limit / 1000)} s` }
    } catch (error) {
      if (!(error instanceof TestFilterError)) throw error
      return { why: error.message.replace(/^testfilter: /, '') }
    }
  }
}

const WORKER_FLAG = /^(?:-w|--max-?workers(?:=|$)|-i$|--run-?in-?band(?:=|$))/i
const TAKES_VALUE = /^(?:--shard|-w|--max-?workers)$/i

function without(args: readonly string[], flag: RegExp): string[] {
  return args.filter((arg, index) => {
    const before = args[index - 1] ?? ''
    return !flag.test(arg) && !(flag.test(before) && TAKES_VALUE.test(before))
  })
}

export function halves<T>(items: readonly T[]): T[][] {
  const middle = Math.ceil(items.length / 2)
  return [items.slice(0, middle), items.slice(middle)]
}
