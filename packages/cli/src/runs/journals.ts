// The folder in which a run leaves all that is needed to go on, should its process end early: a
// journal for each worker, named by its process and thread, and the files that have finished.
import type { ChildProcess } from 'node:child_process'
import { subscribe } from 'node:diagnostics_channel'
import { appendFileSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { suspectsIn, type Entry, type FinishedFile, type Suspect } from '#core/commands'

const FINISHED = 'finished'

function linesOf<T>(file: string): T[] {
  // The last line is empty, or was cut off.
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1) : []
  return lines.map((line) => JSON.parse(line) as T)
}

/**
 * In the runner's process: writes down each finished file and each worker's death. The runners take
 * a death in many ways, so it ends the run at once.
 */
export function keepJournals(folder: string): (file: FinishedFile) => void {
  function onExit(name: string, how: string): void {
    if (suspectsIn(linesOf(join(folder, name))).length === 0) return
    appendFileSync(join(folder, name), `${JSON.stringify({ died: how } satisfies Entry)}\n`)
    process.kill(process.pid, 'SIGKILL')
  }
  subscribe('child_process', (event) => {
    const { process: child } = event as { process: ChildProcess }
    child.on('exit', (code, signal) => onExit(`${child.pid}-0`, signal ?? `code ${code}`))
  })
  process.on('worker', (worker) => {
    const name = `${process.pid}-${worker.threadId}`
    worker.prependListener('exit', (code) => onExit(name, `code ${code}`))
    worker.prependListener('error', ({ message }) => onExit(name, `"${message}"`))
  })
  return (file) => appendFileSync(join(folder, FINISHED), `${JSON.stringify(file)}\n`)
}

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
  readonly message: string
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
  const message =
    marked?.entries.find((each) => 'hang' in each)?.hang ??
    `ends its process with ${end}${end === 'SIGABRT' ? ', as when it runs out of memory' : ''}`
  // The latest word on a file comes first.
  const finished = linesOf<FinishedFile>(join(folder, FINISHED)).toReversed()
  return { suspects, message, finished }
}
