// What a worker notes of the file that it runs, so that others can tell where it hung or died.

/** What the main process tells its workers. */
export interface WatchSettings {
  /** The URL of `watch.js`, which a worker loads only if it has these settings. */
  readonly module: string
  readonly hangAfter: number
  readonly root: string
  /** The runner's own process. */
  readonly pid: number
  /** A file that gains a line for each worker that is ended, since a runner may overlook that. */
  readonly log: string
  /** Where a command wants a journal of each worker. The command then reports what happened. */
  readonly folder?: string
}

/** A test, or with no `nth` the hooks of a suite. With no titles: the file's hooks, or its loading. */
export interface Part {
  readonly titles: readonly string[]
  /** How many namesakes come before the test. */
  readonly nth?: number
}

export interface Suspect extends Part {
  readonly projectId: string
  readonly file: string
}

export type Entry =
  /** A file begins, or with `null` ends. */
  | { readonly begin: Suspect | null }
  | { readonly enter: number; readonly part: Part; readonly parent?: number }
  | { readonly leave: number }
  | { readonly isBlocked: boolean }
  /** Added by the main process: how the worker ended. */
  | { readonly died: string }
  /** The watchdog's last words. It found code running `in` a part, or `of` a file that has ended. */
  | { readonly hang: string; readonly in?: number; readonly of?: Suspect }

/** On the global object of a file that has ended: that file, as JSON. */
export const ENDED_FILE = 'testfilter.ended'

/** The innermost parts that were under way, or the one that is known to block. Suites come first. */
export function suspectsIn(journal: readonly Entry[]): Suspect[] {
  const { file, entries } = lastFileIn(journal)
  const hang = entries.find((entry) => 'hang' in entry)
  if (hang?.of) return [hang.of]
  if (!file) return []
  const open = new Map<number | undefined, { part: Part; parent?: number }>()
  for (const entry of entries) {
    if ('enter' in entry) open.set(entry.enter, entry)
    else if ('leave' in entry) open.delete(entry.leave)
  }
  for (const { parent } of Array.from(open.values())) open.delete(parent)
  const found = open.get(hang?.in)
  return (found ? [found] : open.size > 0 ? [...open.values()] : [{ part: {} }])
    .map(({ part }) => ({ ...file, ...part }))
    .toSorted((a, b) => Number('nth' in a) - Number('nth' in b))
}

/** The tests of the last file that have ended. */
export function endedIn(journal: readonly Entry[]): Suspect[] {
  const { file, entries } = lastFileIn(journal)
  const left = new Set(entries.map((entry) => 'leave' in entry && entry.leave))
  return entries.flatMap((entry) =>
    file && 'enter' in entry && 'nth' in entry.part && left.delete(entry.enter)
      ? { ...file, ...entry.part }
      : [],
  )
}

function lastFileIn(journal: readonly Entry[]): { file?: Suspect | null; entries: Entry[] } {
  const entries = journal.slice(journal.findLastIndex((entry) => 'begin' in entry))
  return { file: entries.find((entry) => 'begin' in entry)?.begin, entries }
}
