// How the main process learns that the watchdog has ended a worker.
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** The file exists only once a worker has been ended. */
export const newHangLog = (): string => join(tmpdir(), `testfilter-${crypto.randomUUID()}`)

/** Removes the log, and gives why it fails the run. */
export function takeHangLog(log: string | undefined): string | undefined {
  if (log === undefined || !existsSync(log)) return undefined
  const text = readFileSync(log, 'utf8')
  rmSync(log, { force: true })
  return `hangAfter ended what blocked:\n${text.trimEnd()}`
}
