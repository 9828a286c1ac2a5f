// The folder in which a run leaves all that is needed to go on, should its process end early: a
// journal for each worker, named by its process and thread, and the files that have finished.
import type { ChildProcess } from 'node:child_process'
import { subscribe } from 'node:diagnostics_channel'
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { constants } from 'node:os'
import { join } from 'node:path'
import { BroadcastChannel } from 'node:worker_threads'
import type { RunOptions } from '#core'
import { endedIn, suspectsIn, type Entry, type FinishedFile, type Suspect } from '#core/commands'

const FINISHED = 'finished'
/** It is there until the global teardown has run. */
const SET_UP = 'set-up'
export const TEARDOWN_LIMIT_MS = 60_000
export const CUT_SHORT = 'SIGUSR2'

type Listener = RunOptions['listener']

function linesOf<T>(file: string): T[] {
  // The last line is empty, or was cut off.
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1) : []
  return lines.map((line) => JSON.parse(line) as T)
}

const killSelf = (): void => void process.kill(process.pid, 'SIGKILL')

/**
 * In the runner's process: writes down each finished file and each worker's death. The runners take
 * a death in many ways, so it ends the run as soon as the global teardown has run.
 */
export function keepJournals(folder: string): { listener: Listener; close(): void } {
  const workers = new Map<() => string, () => unknown>()
  let cutShort: ((onTornDown: () => void) => void) | undefined
  let isEnding = false
  function close(): void {
    rmSync(join(folder, SET_UP), { force: true })
    if (isEnding) killSelf()
  }
  function end(): void {
    if (isEnding) return
    isEnding = true
    if (!cutShort) return killSelf()
    setTimeout(killSelf, TEARDOWN_LIMIT_MS).unref()
    // A runner may trip over its dead workers.
    for (const event of ['uncaughtException', 'unhandledRejection'])
      process.removeAllListeners(event).on(event, () => {})
    cutShort(close)
    // A process without a journal may be the global setup's.
    for (const [name, kill] of workers) if (existsSync(join(folder, name()))) kill()
  }
  function onExit(name: string, how: string): void {
    if (isEnding || suspectsIn(linesOf(join(folder, name))).length === 0) return
    appendFileSync(join(folder, name), `${JSON.stringify({ died: how } satisfies Entry)}\n`)
    end()
  }
  subscribe('child_process', (event) => {
    const { process: child } = event as { process: ChildProcess }
    const name = (): string => `${child.pid}-0`
    workers.set(name, () => child.kill('SIGKILL'))
    child.on('exit', (code, signal) => {
      workers.delete(name)
      onExit(name(), signal ?? `code ${code}`)
    })
  })
  process.on('worker', (worker) => {
    const name = `${process.pid}-${worker.threadId}`
    workers.set(
      () => name,
      () => worker.terminate(),
    )
    worker.prependListener('exit', (code) => onExit(name, `code ${code}`))
    worker.prependListener('error', ({ message }) => onExit(name, `"${message}"`))
  })
  // The watchdog of a thread calls here, and the command with the signal.
  Object.assign(new BroadcastChannel(folder), { onmessage: end }).unref()
  process.on(CUT_SHORT, end)
  const listener: Listener = {
    onFile(file) {
      if (!isEnding) appendFileSync(join(folder, FINISHED), `${JSON.stringify(file)}\n`)
    },
    onSetUp(given) {
      cutShort = given
      appendFileSync(join(folder, SET_UP), '')
    },
  }
  return { listener, close }
}

export const owesTeardown = (folder: string): boolean => existsSync(join(folder, SET_UP))

function journalsIn(folder: string): { name: string; entries: Entry[] }[] {
  const names = readdirSync(folder).filter((name) => name !== FINISHED)
  return names.map((name) => ({ name, entries: linesOf(join(folder, name)) }))
}

/** Whether a worker's event loop is blocked, so that `hangAfter` is about to name a test. */
export function isAnyBlocked(folder: string): boolean {
  return journalsIn(folder).some(
    ({ entries }) => entries.findLast((each) => 'isBlocked' in each)?.isBlocked,
  )
}

export interface Crash {
  readonly suspects: readonly Suspect[]
  /** The tests of their file that had ended. */
  readonly earlier: readonly Suspect[]
  readonly message: string
  /** Such an end may have come from outside, as when memory is short. */
  readonly isBySignal: boolean
  readonly finished: readonly FinishedFile[]
}

/** Why the runner's process has ended, with `how`. Nothing, if no test can have done it. */
export function crashIn(folder: string, pid: number | undefined, how: string): Crash | undefined {
  const journals = journalsIn(folder)
  const marked = journals.find(({ entries }) =>
    entries.some((each) => 'hang' in each || 'died' in each),
  )
  const dead = marked ? [marked] : journals.filter(({ name }) => name.startsWith(`${pid}-`))
  const suspects = dead.flatMap(({ entries }) => suspectsIn(entries))
  if (suspects.length === 0) return undefined
  const end = marked?.entries.find((each) => 'died' in each)?.died ?? how
  const hang = marked?.entries.find((each) => 'hang' in each)?.hang
  const message =
    hang ??
    `ends its process with ${end}${end === 'SIGABRT' ? ', as when it runs out of memory' : ''}`
  // The latest word on a file comes first.
  const finished = linesOf<FinishedFile>(join(folder, FINISHED)).toReversed()
  const earlier = dead.flatMap(({ entries }) => endedIn(entries))
  return { suspects, earlier, message, isBySignal: !hang && end in constants.signals, finished }
}
