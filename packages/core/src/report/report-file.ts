// The report's file. From the start of a run until its outcome is final, it says "unfinished".
import { existsSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { foldersUp } from '../config/discover.js'
import type { Settings } from '../config/settings.js'
import { Variables } from '../config/variables.js'
import { onExit } from '../platform/on-exit.js'
import { cacheFolder } from '../platform/paths.js'
import { messageOf, ConfigErrors } from '../platform/errors.js'
import { readIfPossible } from '../platform/text.js'
import { writeAtomically } from '../platform/write-atomically.js'
import type { Environment, RunnerName } from '../rules/condition.js'
import type { RunRecord } from '../run/record.js'
import { reportText } from './json-report.js'

/** In the cache folder: the path that the `report` key last gave, for when the config is broken. */
const LAST_PATH = 'report-path'

/** For each report, what is left to do once the exit code is known. */
const waiting = new Map<string, (code: number) => void>()
let isListening = false
let isExpected = false

/** For a runner that is starting: if it fails before it begins a run, its last report is marked. */
export function expectRun(
  runner: RunnerName,
  folder: string,
  env: Environment = process.env,
): void {
  const file = namedReport(env) ?? lastReport(folder)
  if (file === undefined || !existsSync(file)) return
  isExpected = true
  const { mtimeMs } = statSync(file)
  atExit(file, (code) => {
    // Another copy of this package may have done the run.
    if (code !== 0 && isExpected && statSync(file).mtimeMs === mtimeMs) markUnfinished(runner, file)
  })
}

export function stopExpectingRun(): void {
  isExpected = false
}

/** Marks the report of a run as soon as its path is known, even if `load` fails. */
export async function beginReport<Loaded extends { settings: Settings }>(
  { runner, runnerRoot }: { runner: RunnerName; runnerRoot: string },
  env: Environment,
  load: () => Promise<Loaded>,
): Promise<Loaded> {
  const named = namedReport(env)
  markUnfinished(runner, named)
  const loaded = await load().catch((error: unknown) => {
    if (named === undefined) markUnfinished(runner, lastReport(runnerRoot))
    throw error
  })
  if (named !== undefined) return loaded
  const { root, report } = loaded.settings
  const memory = join(cacheFolder(root), LAST_PATH)
  markUnfinished(runner, report)
  orIgnore(() => (report ? writeAtomically(memory, report) : existsSync(memory) && rmSync(memory)))
  return loaded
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

function markUnfinished(runner: RunnerName, file: string | undefined): void {
  if (file === undefined) return
  waiting.delete(file)
  const ending = { success: false, errors: [], isUnfinished: true }
  const text = `${JSON.stringify({ version: 1, runner, ending }, undefined, 2)}\n`
  orIgnore(() => isStream(file) || writeAtomically(file, text))
}

function namedReport(env: Environment): string | undefined {
  return new Variables(env, new ConfigErrors()).path('TESTFILTER_REPORT')
}

function lastReport(folder: string): string | undefined {
  const cache = foldersUp(folder).map(cacheFolder).find(existsSync)
  return cache && readIfPossible(join(cache, LAST_PATH))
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
