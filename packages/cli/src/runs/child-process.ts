// A child is given a process group of its own, so that it can be ended with all that it started.
import type { ChildProcess } from 'node:child_process'

export const HAS_GROUPS: boolean = process.platform !== 'win32'
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
/** The code of an answer that is to be printed although a signal has stopped its command. */
export const INTERRUPTED = 130

export function signalAll({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (pid !== undefined) process.kill(HAS_GROUPS ? -pid : pid, signal)
  } catch (error) {
    // No process is left; macOS says EPERM of a group that holds only zombies.
    if (!['ESRCH', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error
  }
}

/** In the child. If its parent is killed outright, no one else will end the runner and its workers. */
export function dieWithParent(): void {
  process.on('disconnect', () => process.kill(HAS_GROUPS ? -process.pid : process.pid, 'SIGKILL'))
  process.channel?.unref()
}

export function unfinished(how: string): string {
  return (
    `testfilter: the runner ended with ${how} before it was done. ` +
    'If a test calls process.exit, exclude it, or have the runner use workers'
  )
}
