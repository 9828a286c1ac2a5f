// Runners live in child processes, each with a process group of its own. Whatever tests do there,
// they cannot write to our stdout, keep us alive, or outlive us.
import { fork, type ForkOptions } from 'node:child_process'
import { constants } from 'node:os'
import { Worker } from 'node:worker_threads'
import type { RunnerCall } from './runner-call.js'

export const HAS_GROUPS: boolean = process.platform !== 'win32'
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** Each travels as `{ testfilter: message }`, since code that a runner loads may send its own. */
type ToChild =
  | { readonly task: unknown; readonly parent: number }
  | { readonly stop: NodeJS.Signals }

export interface Child {
  /** Sends a signal to the child and all that it has started. On Windows, any signal kills. */
  signal(signal: NodeJS.Signals): void
  /** Has the child alone act as if it had got this signal, on any system. */
  stop(signal: NodeJS.Signals): void
  /** With its exit code, as a shell gives it, and that in words. */
  readonly ended: Promise<{ status: number; how: string; pid?: number }>
}

/** Starts `child.ts`, which hands `task` to `serve`. */
export function startChild<Message>(
  task: object,
  { runnerArgs, variables, nodeArgs = process.execArgv, cwd }: RunnerCall,
  options: Pick<ForkOptions, 'stdio' | 'serialization'>,
  onMessage: (message: Message) => void,
): Child {
  // Some configs look for the runner's flags in `process.argv`.
  const child = fork(new URL('child.js', import.meta.url), runnerArgs, {
    cwd,
    detached: HAS_GROUPS,
    env: { ...process.env, ...variables },
    execArgv: [...nodeArgs],
    ...options,
  })
  // If the child is gone, `ended` says so.
  const send = (message: ToChild): void => void child.send({ testfilter: message }, () => {})
  send({ task, parent: process.pid })
  child.on('message', (sent: { testfilter?: Message } | null) => {
    if (sent?.testfilter) onMessage(sent.testfilter)
  })
  return {
    signal: (signal) => signalGroup(child.pid, signal),
    stop: (signal) => send({ stop: signal }),
    ended: new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (code, signal) => {
        resolve({
          status: signal ? statusOf(signal) : (code ?? 1),
          how: signal ?? `code ${code}`,
          pid: child.pid,
        })
      })
    }),
  }
}

function signalGroup(pid: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (pid !== undefined) process.kill(HAS_GROUPS ? -pid : pid, signal)
  } catch (error) {
    // No process is left; macOS says EPERM of a group that holds only zombies.
    if (!['ESRCH', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error
  }
}

/** The exit code that a shell gives for this signal. */
export function statusOf(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal]
}

/** In the child: waits for its task. */
export function serve<Task>(perform: (task: Task) => Promise<void>): void {
  process.on('message', (sent: { testfilter?: ToChild } | null) => {
    const message = sent?.testfilter
    if (!message) return
    if ('stop' in message) {
      if (!process.emit(message.stop, message.stop)) process.exit(statusOf(message.stop))
      return
    }
    process.channel?.unref()
    dieWith(message.parent)
    void perform(message.task as Task)
  })
}

/** In the child: sends a message to the parent. */
export function tellParent(message: object): Promise<void> {
  return new Promise((sent) => {
    process.send?.({ testfilter: message }, undefined, undefined, () => sent())
  })
}

/**
 * If the parent is killed outright, no one else will end the runner and its workers. A thread keeps
 * watch, since a test may block this one. Windows ends a process's children by itself.
 */
function dieWith(parent: number): void {
  if (!HAS_GROUPS) return
  const watch = `setInterval(() => process.ppid === ${parent} || process.kill(-process.pid, 'SIGKILL'), 200)`
  new Worker(watch, { eval: true, env: {}, execArgv: [] }).unref()
}

/** The message for a runner that ended without a result. */
export function unfinished(how: string): string {
  return (
    `testfilter: the runner ended with ${how} before it was done. ` +
    'If a test calls process.exit, exclude it, or have the runner use workers'
  )
}
