// For commands that run the tests more than once. Each run gets a process of its own, so that it
// inherits nothing from the last, and can be ended if it hangs.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { TestFilterError, type RunOptions, type RunRecord } from '#core'
import { formatNumber, type Resumption } from '#core/commands'
import { showProgress } from '../terminal/progress.js'
import { startChild, statusOf, STOP_SIGNALS, unfinished } from './child-process.js'
import { Blame, nameOf, type Probe } from './culprit.js'
import type { ExactFile } from './exact-tests.js'
import {
  crashIn,
  CUT_SHORT,
  isAnyBlocked,
  owesTeardown,
  TEARDOWN_LIMIT_MS,
  type Crash,
} from './journals.js'
import type { RunnerCall } from './runner-call.js'

/** It travels as JSON, so it holds no filter or ordering. */
export interface RunRequest {
  readonly call: RunnerCall
  readonly options: Pick<RunOptions, 'mode' | 'overrides' | 'resumption'> & {
    readonly request?: { readonly files?: readonly string[]; readonly focus?: string }
  }
  /** Only these tests run, in this order. */
  readonly exact?: readonly ExactFile[]
}

type Message =
  | { readonly progress: readonly [done: number, total: number] }
  | { readonly record: RunRecord }
  | { readonly error: string }

export interface ChildRunOptions {
  /** How many milliseconds the run may take. It starts anew after a culprit, and waits for `hangAfter`. */
  readonly limit?: number
  /** How long the process may then take to exit by itself. Without it, it is ended at once. */
  readonly exitLimit?: number
  /** A test that hangs or ends its process ends the run, which is then all in one process. */
  readonly stopsAtCrash?: boolean
  /** For a caller that excludes such tests: each is run alone too, before it gets the blame. */
  readonly confirms?: boolean
  /** Drops all that the tests and the runner print. */
  readonly isQuiet?: boolean
  /** Shows progress, as in "ran 3 of 9 files". */
  readonly verb?: string
  /** With it, a signal to this process ends only the run, and the caller goes on. */
  readonly stop?: AbortSignal
}

export interface ChildRunResult {
  /** Absent if the run did not end within its limit. */
  readonly record?: RunRecord
  /** Something, such as an open server, kept the process alive beyond `exitLimit`. */
  readonly doesNotExit: boolean
  /** Why there is no record. */
  readonly why?: string
}

/** No further run may start, since its global setup would come on top of the last. */
class NoTeardownError extends TestFilterError {
  constructor(crash: Crash | undefined) {
    const cause = crash
      ? `${crash.suspects.map(nameOf).join(' or ')} ${crash.message}`
      : 'the run did not end'
    super(
      `testfilter: ${cause}, and the global teardown could not run.\n` +
        '  Undo what the global setup did. Then exclude the test, or have the runner use several forked workers',
    )
  }
}

export const NO_CLEANUP =
  'a process ended before its tests had cleaned up, and others may have failed on what they left. If so, clear that, move the rule for the hang or crash to "never", and run prune'

type Known = Omit<Resumption, 'folder'>

/**
 * Runs the tests in a child process. A test that hangs or ends its process fails as `fatal`, and a
 * new process goes on with the other files. Throws a `TestFilterError` if the run cannot start, or
 * dies with no test to blame.
 */
export async function runInChild(
  request: RunRequest,
  limits: ChildRunOptions = {},
): Promise<ChildRunResult> {
  const blame = new Blame(limits.confirms === true)
  for (let finished: Known['finished'] = []; ;) {
    const { culprits, errors, notes } = blame
    const ended = await runOneChild(request, { finished, culprits }, limits)
    if ('suspects' in ended) {
      await blame.settle(ended, probeOf(request, culprits, limits))
      finished = ended.finished
    } else if (ended.record && culprits.length + errors.length > 0) {
      const { record } = ended
      const ending = {
        ...record.ending,
        success: false,
        errors: [...record.ending.errors, ...errors],
      }
      return {
        ...ended,
        record: { ...record, ending, notes: [...record.notes, ...notes, NO_CLEANUP] },
      }
    } else return ended
  }
}

function probeOf(
  request: RunRequest,
  culprits: Known['culprits'],
  { limit, stop }: ChildRunOptions,
): Probe {
  const { mode = 'trial', overrides } = request.options
  return async (only, isBrief) => {
    const env = { ...overrides?.env, ...(isBrief && { TESTFILTER_HANG_AFTER: '1s' }) }
    const ended = await runOneChild(
      { ...request, options: { ...request.options, mode, overrides: { ...overrides, env } } },
      { finished: [], culprits, only },
      { limit, stop, isQuiet: true },
    )
    if ('suspects' in ended) return ended
    const tests = ended.record?.files.flatMap((file) => file.tests)
    return tests?.some(({ outcome }) => outcome?.status === 'passed') ? 'passed' : 'failed'
  }
}

async function runOneChild(
  request: RunRequest,
  known: Known,
  limits: ChildRunOptions,
): Promise<ChildRunResult | Crash> {
  const { limit, exitLimit, isQuiet, verb, stop } = limits
  stop?.throwIfAborted()
  const folder = mkdtempSync(join(tmpdir(), 'testfilter-'))
  const removeFolder = (): void => rmSync(folder, { recursive: true, force: true, maxRetries: 3 })
  const progress = verb === undefined ? undefined : showProgress(verb)
  const output = isQuiet ? 'ignore' : process.stderr.fd
  let record: RunRecord | undefined
  let error: string | undefined
  let isOverdue = false
  const child = startChild(
    {
      ...request,
      options: {
        ...request.options,
        resumption: limits.stopsAtCrash ? undefined : { ...known, folder },
      },
    },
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
    if (!record && isAnyBlocked(folder)) return void (timer = setTimeout(giveUp, limit))
    if (!record && !isOverdue && owesTeardown(folder)) {
      child.stop(CUT_SHORT)
      timer = setTimeout(giveUp, TEARDOWN_LIMIT_MS)
    } else child.signal('SIGKILL')
    isOverdue = true
  }
  let timer = limit === undefined ? undefined : setTimeout(giveUp, limit)
  const interrupt = (signal: NodeJS.Signals): void => {
    child.signal('SIGKILL')
    if (stop) return
    removeFolder()
    process.exit(statusOf(signal))
  }
  for (const signal of STOP_SIGNALS) process.on(signal, interrupt)

  const { status, how, pid } = await child.ended
  clearTimeout(timer)
  child.signal('SIGKILL')
  progress?.end()
  for (const signal of STOP_SIGNALS) process.off(signal, interrupt)
  const crash = record || error !== undefined || isOverdue ? undefined : crashIn(folder, pid, how)
  const isLeftSetUp = owesTeardown(folder)
  removeFolder()
  stop?.throwIfAborted()
  if (isLeftSetUp && (crash || isOverdue)) throw new NoTeardownError(crash)
  if (crash) return crash
  if (record?.ending.success && !record.failure && exitLimit && !isOverdue && status !== 0) {
    const errors = [`the process exited with ${how} after the tests had ended`]
    record = { ...record, ending: { ...record.ending, success: false, errors } }
  }
  if (record) return { record, doesNotExit: isOverdue }
  if (!isOverdue) throw new TestFilterError(error ?? unfinished(how))
  return {
    doesNotExit: false,
    why: `it did not end in ${formatNumber(Math.round((limit ?? 0) / 1000))} s`,
  }
}

/** As `runInChild`, for a run that may well crash: that is one more reason to have no record. */
export function tryRun(request: RunRequest, limits?: ChildRunOptions): Promise<ChildRunResult> {
  return runInChild(request, limits).catch((error: unknown) => {
    if (!(error instanceof TestFilterError) || error instanceof NoTeardownError) throw error
    return { doesNotExit: false, why: error.message.replace(/^testfilter: /, '') }
  })
}
