// For commands that run the tests more than once. Each run gets a process of its own, so that it
// inherits nothing from the last, and can be ended if it hangs.
import { fork } from 'node:child_process'
import { TestFilterError, type RunOptions, type RunRecord } from '#core'
import type { ExactFile } from './exact-tests.js'
import { HAS_GROUPS, signalAll, STOP_SIGNALS, unfinished } from './child-process.js'
import type { RunnerCall } from './run-once.js'

/** What `apart.ts` is sent. It travels as JSON, so it holds no filter or ordering. */
export interface Order {
  readonly call: RunnerCall
  readonly options: Pick<RunOptions, 'mode' | 'overrides'> & {
    readonly request?: { readonly files?: readonly string[]; readonly focus?: string }
  }
  /** Only these tests run, in this order. */
  readonly exact?: readonly ExactFile[]
}

export type Message =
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
  onProgress?(done: number, total: number): void
}

export interface Ended {
  /** Absent if the run did not end within its limit. */
  readonly record?: RunRecord
  /** Something, such as an open server, kept the process alive beyond `exitLimit`. */
  readonly lingers: boolean
}

/** Throws a `TestFilterError` if the run cannot start, or its process dies. */
export function runApart(order: Order, limits: Limits = {}): Promise<Ended> {
  const output = limits.isQuiet ? 'ignore' : process.stderr.fd
  const child = fork(new URL('apart.js', import.meta.url), order.call.runnerArgs, {
    detached: HAS_GROUPS,
    stdio: ['ignore', output, output, 'ipc'],
  })
  const kill = (): void => signalAll(child, 'SIGKILL')
  const stop = (signal: NodeJS.Signals): void => {
    kill()
    process.off(signal, stop).kill(process.pid, signal)
  }
  for (const signal of STOP_SIGNALS) process.on(signal, stop)

  let record: RunRecord | undefined
  let error: string | undefined
  let isOverdue = false
  let timer: NodeJS.Timeout | undefined
  const allow = (milliseconds: number | undefined): void => {
    clearTimeout(timer)
    if (milliseconds === undefined) return
    timer = setTimeout(() => {
      isOverdue = true
      kill()
    }, milliseconds)
  }
  allow(limits.limit)
  // Code that the runner loads may send messages of its own.
  child.on('message', (sent: { testfilter?: Message } | null) => {
    const message = sent?.testfilter
    if (!message) return
    if ('progress' in message) return limits.onProgress?.(...message.progress)
    if ('record' in message) record = message.record
    else error = message.error
    if (record && limits.exitLimit !== undefined) allow(limits.exitLimit)
    else kill()
  })
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => {
      clearTimeout(timer)
      kill()
      for (const each of STOP_SIGNALS) process.off(each, stop)
      if (record || isOverdue) resolve({ record, lingers: record !== undefined && isOverdue })
      else reject(new TestFilterError(error ?? unfinished(signal ?? `code ${code}`)))
    })
    child.send(order)
  })
}
