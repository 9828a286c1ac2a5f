// For commands that run the tests more than once. Each run gets a process of its own, so that it
// inherits nothing from the last, and can be ended if it hangs.
import { TestFilterError, type RunOptions, type RunRecord } from '#core'
import { grouped } from '#core/commands'
import { showProgress } from '../terminal/progress.js'
import { startChild, statusOf, STOP_SIGNALS, unfinished } from './child-process.js'
import type { ExactFile } from './exact-tests.js'
import type { RunnerCall } from './runner-call.js'

/** It travels as JSON, so it holds no filter or ordering. */
export interface RunRequest {
  readonly call: RunnerCall
  readonly options: Pick<RunOptions, 'mode' | 'overrides'> & {
    readonly request?: { readonly files?: readonly string[]; readonly focus?: string }
  }
  /** Only these tests run, in this order. */
  readonly exact?: readonly ExactFile[]
}

type Message =
  | { readonly progress: readonly [done: number, total: number] }
  | { readonly record: RunRecord }
  | { readonly error: string }

export interface Limits {
  /** How many milliseconds the run may take. */
  readonly limit?: number
  /** How long the process may then take to exit by itself. Without it, it is ended at once. */
  readonly exitLimit?: number
  /** Drops all that the tests and the runner print. */
  readonly isQuiet?: boolean
  /** Shows progress, as in "ran 3 of 9 files". */
  readonly verb?: string
  /** With it, a signal to this process ends only the run, and the caller goes on. */
  readonly stop?: AbortSignal
}

export interface Ended {
  /** Absent if the run did not end within its limit. */
  readonly record?: RunRecord
  /** Something, such as an open server, kept the process alive beyond `exitLimit`. */
  readonly lingers: boolean
  /** Why there is no record. */
  readonly why?: string
}

/** Throws a `TestFilterError` if the run cannot start, or its process dies. */
export async function runApart(request: RunRequest, limits: Limits = {}): Promise<Ended> {
  const { limit, exitLimit, isQuiet, verb, stop } = limits
  stop?.throwIfAborted()
  const progress = verb === undefined ? undefined : showProgress(verb)
  const output = isQuiet ? 'ignore' : process.stderr.fd
  let record: RunRecord | undefined
  let error: string | undefined
  let isOverdue = false
  const child = startChild(
    request,
    request.call,
    { stdio: ['ignore', output, output, 'ipc'] },
    (message: Message) => {
      if ('progress' in message) return progress?.update(...message.progress)
      if ('record' in message) record = message.record
      else error = message.error
      clearTimeout(timer)
      if (record && exitLimit !== undefined) timer = setTimeout(giveUp, exitLimit)
      else child.signal('SIGKILL')
    },
  )
  const giveUp = (): void => {
    isOverdue = true
    child.signal('SIGKILL')
  }
  let timer = limit === undefined ? undefined : setTimeout(giveUp, limit)
  const interrupt = (signal: NodeJS.Signals): void => {
    child.signal('SIGKILL')
    if (!stop) process.exit(statusOf(signal))
  }
  for (const signal of STOP_SIGNALS) process.on(signal, interrupt)

  const { how } = await child.ended
  clearTimeout(timer)
  child.signal('SIGKILL')
  progress?.end()
  for (const signal of STOP_SIGNALS) process.off(signal, interrupt)
  stop?.throwIfAborted()
  if (record) return { record, lingers: isOverdue }
  if (!isOverdue) throw new TestFilterError(error ?? unfinished(how))
  return { lingers: false, why: `it did not end in ${grouped(Math.round((limit ?? 0) / 1000))} s` }
}

/** As `runApart`, for a run that may well crash: that is one more reason to have no record. */
export function tryRun(request: RunRequest, limits?: Limits): Promise<Ended> {
  return runApart(request, limits).catch((error: unknown) => {
    if (!(error instanceof TestFilterError)) throw error
    return { lingers: false, why: error.message.replace(/^testfilter: /, '') }
  })
}
