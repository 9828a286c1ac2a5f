// The report's file. From the start of a run until its outcome is final, it says "unfinished".
import { existsSync, statSync } from 'node:fs'
import { onExit } from '../platform/on-exit.js'
import { messageOf } from '../platform/errors.js'
import { readIfPossible } from '../platform/text.js'
import { writeAtomically } from '../platform/write-atomically.js'
import type { Environment, RunnerName } from '../rules/condition.js'
import type { RunRecord } from '../run/record.js'
import { reportText } from './json-report.js'
import { lastReport, namedReport, possibleReports, rememberReport } from './report-paths.js'

/** For each report, what is left to do once the exit code is known. */
const waiting = new Map<string, (code: number) => void>()
let isListening = false
/** What to do if the process fails before it has begun a run. */
let ifNoRun: (() => void) | undefined

/** For a runner that is starting: if it fails before it begins a run, its last report is marked. */
export function expectRun(folder: string, env: Environment = process.env): void {
  const writtenAt = (): number | undefined =>
    orIgnore(() => statSync(namedReport(env) ?? lastReport(folder) ?? '').mtimeMs)
  const before = writtenAt()
  // Another process, or another copy of this package, may have done the run.
  ifNoRun = (): void => void (writtenAt() === before && markPossible(folder, env))
  process.off('exit', checkForRun).on('exit', checkForRun)
}

export function stopExpectingRun(): void {
  ifNoRun = undefined
}

function checkForRun(code: number): void {
  if (Number(process.exitCode ?? code) !== 0) ifNoRun?.()
}

/** Marks the report of a run as soon as `load` tells its path, and all that it may be if `load` fails. */
export async function beginReport<Loaded>(
  { runner, runnerRoot }: { runner: RunnerName; runnerRoot: string },
  env: Environment,
  load: (onReport: (file: string | undefined, root: string) => void) => Promise<Loaded>,
): Promise<Loaded> {
  const named = namedReport(env)
  markUnfinished(runner, named)
  let remember: (() => void) | undefined
  try {
    const loaded = await load((file, root) => {
      if (named !== undefined) return
      markUnfinished(runner, file)
      remember = (): void => rememberReport(root, file)
    })
    orIgnore(() => remember?.())
    return loaded
  } catch (error) {
    markPossible(runnerRoot, env)
    throw error
  } finally {
    stopExpectingRun()
  }
}

/**
 * A report that cannot be written fails the run. Unless the record `isFinal`, the report stays
 * unfinished until the process exits, since a teardown or a late error may still fail the run.
 */
export function writeReport(record: RunRecord, isFinal: boolean): RunRecord {
  const { ending, settings, failure } = record
  const file = settings.report
  if (file === undefined) return record
  const write = (more: Partial<RunRecord['ending']>): void =>
    writeAtomically(file, reportText({ ...record, ending: { ...ending, ...more } }))
  try {
    waiting.delete(file)
    if (isFinal || isStream(file)) return (write({}), record)
    write({ isUnfinished: true })
    atExit(file, (exitCode) => {
      const isLate = exitCode !== 0 && ending.success && !failure
      const errors = [`the process exited with code ${exitCode} after the tests had ended`]
      if (existsSync(file)) write({ exitCode, ...(isLate && { success: false, errors }) })
    })
    return record
  } catch (error) {
    const messages = [
      failure?.message ?? [],
      `cannot write the report, ${file}: ${messageOf(error)}`,
    ]
    return { ...record, failure: { kind: 'error', message: messages.flat().join('\n  ') } }
  }
}

function markUnfinished(runner: string, file: string | undefined): void {
  if (file === undefined) return
  waiting.delete(file)
  const ending = { success: false, errors: [], isUnfinished: true }
  const text = `${JSON.stringify({ version: 1, runner, ending }, undefined, 2)}\n`
  orIgnore(() => isStream(file) || writeAtomically(file, text))
}

/** These paths are guesses, so a file is marked only if it holds a report. */
function markPossible(folder: string, env: Environment): void {
  for (const file of orIgnore(() => possibleReports(folder, env)) ?? []) {
    const text = orIgnore(() => (isStream(file) ? undefined : readIfPossible(file)))
    const runner = /^\{\s*"version": ?1,\s*"runner": ?"(\w+)"/.exec(text ?? '')?.[1]
    if (runner) markUnfinished(runner, file)
  }
}

/** Such as /dev/stdout, which must get one report and no more. */
function isStream(file: string): boolean {
  return statSync(file, { throwIfNoEntry: false })?.isFile() === false
}

function atExit(file: string, action: (code: number) => void): void {
  if (!isListening) onExit((code) => waiting.forEach((each) => orIgnore(() => each(code))))
  isListening = true
  waiting.set(file, action)
}

/** What keeps a report from being marked also keeps it from being written, and that is an error. */
function orIgnore<T>(action: () => T): T | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}
