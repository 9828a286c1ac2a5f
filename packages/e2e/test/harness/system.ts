// What differs between the systems on which the tests run.
import { readFileSync } from 'node:fs'

export const IS_WINDOWS = process.platform === 'win32'

/** scripts/windows.js sets this. */
const IS_WINE = Boolean(process.env.E2E_WINE)

// Values for a scenario's `skip`.
export const NO_SIGNALS = IS_WINDOWS && 'on Windows, any signal that a process sends kills'
export const NO_POSIX_SHELL = IS_WINDOWS && 'Windows has no POSIX shell'
export const NO_LINKS = IS_WINE && 'Wine makes neither symbolic links nor junctions'
export const NO_INSTALLS = IS_WINE && 'under Wine, npm reaches no registry'
export const NO_GIT = IS_WINE && 'Wine has no git'

/** How a process is said to have ended when it is killed. */
export const KILLED = IS_WINDOWS ? 'code 1' : 'SIGKILL'

/** A zombie has ended, and only waits for a parent that may never ask. */
export function isAlive(pid: number | string): boolean {
  try {
    process.kill(Number(pid), 0)
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))
  } catch (error) {
    if (['ESRCH', 'ENOENT'].includes((error as NodeJS.ErrnoException).code!)) return false
    throw error
  }
}
