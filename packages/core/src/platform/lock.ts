// A lock between processes. proper-lockfile takes 14 ms to load, listens for signals, and cannot
// wait synchronously.
import { lstatSync, mkdirSync, rmSync } from 'node:fs'
import { dirname } from 'node:path'
import { pause, retryWhileInUse } from './in-use.js'

/** A holder needs milliseconds, so a lock this old was left by a killed run. */
const ABANDONED_AFTER_MS = 5000
const RETRY_MS = 5

/** Runs `work` while no other process does so for `file`. Synchronous, so it works during exit. */
export function withLock<T>(file: string, work: () => T): T {
  const lock = `${file}.lock`
  mkdirSync(dirname(file), { recursive: true })
  while (!tryLock(lock)) {
    if (isAbandoned(lock)) breakLock(lock)
    pause(RETRY_MS)
  }
  try {
    return work()
  } finally {
    unlock(lock)
  }
}

function unlock(lock: string): void {
  retryWhileInUse(() => rmSync(lock, { recursive: true, force: true }))
}

function tryLock(lock: string): boolean {
  try {
    retryWhileInUse(() => mkdirSync(lock))
    return true
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false
    throw error
  }
}

function isAbandoned(lock: string): boolean {
  const stats = retryWhileInUse(() => lstatSync(lock, { throwIfNoEntry: false }))
  return stats !== undefined && Math.abs(Date.now() - stats.mtimeMs) > ABANDONED_AFTER_MS
}

/** Under a lock of its own, so that two waiters cannot break it in turn and both go ahead. */
function breakLock(lock: string): void {
  withLock(lock, () => {
    if (isAbandoned(lock)) unlock(lock)
  })
}
