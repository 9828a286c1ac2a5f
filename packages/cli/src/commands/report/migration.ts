// What the reports of a run under `fallback` show: how far the suite has moved.
import {
  firstFew,
  groupBy,
  formatNumber,
  plural,
  printable,
  willRun,
  type FileRecord,
  type RunnerName,
} from '#core/commands'
import type { Migration } from '#page'
import { adapterFor, otherAdapter } from '../../runs/adapters.js'
import { isOfFallback, type Results } from './hand-over.js'

const MOST_LISTED = 5

const hasRun = ({ outcome, opaque }: FileRecord): boolean => !!outcome && !opaque
const runnerOf = ({ environment }: Results): RunnerName => environment.runner as RunnerName

/** Absent unless there are reports of the fallback, and of the other runner. */
export function migrationOf(platforms: readonly Results[]): Migration | undefined {
  const fallback = platforms.find(isOfFallback)
  if (!fallback) return undefined
  const runner = runnerOf(fallback)
  const others = platforms.filter((each) => runnerOf(each) !== runner)
  if (others.length === 0) return undefined
  const byPath = (chosen: readonly Results[]): Map<string, FileRecord[]> =>
    groupBy(
      chosen.flatMap(({ files }) => files.filter(hasRun)),
      ({ path }) => path,
    )
  const held = byPath(platforms.filter((each) => !others.includes(each)))
  const theirs = byPath(others)
  const moved = [...theirs].flatMap(([path, runs]) => (held.has(path) ? [] : [runs]))
  const testsIn = (files: Iterable<FileRecord[]>): number =>
    [...files].reduce(
      (sum, runs) =>
        sum +
        Math.max(
          ...runs.map(
            ({ tests }) => tests.filter((test) => test.cause === undefined && willRun(test)).length,
          ),
        ),
      0,
    )
  // A file that is half ported may load only on the other runner.
  const staying = [...held].map(([path, runs]) => [...runs, ...(theirs.get(path) ?? [])])
  const causes = [...held.values()].flatMap((runs) => [
    ...new Set(runs.flatMap(({ heldBy = [] }) => heldBy)),
  ])
  return {
    from: adapterFor(runner).title,
    to: otherAdapter(runner).title,
    files: { moved: moved.length, all: moved.length + held.size },
    tests: { moved: testsIn(moved), all: testsIn([...moved, ...staying]) },
    holds: [...groupBy(causes, (cause) => cause)]
      .map(([cause, { length }]) => ({ cause, files: length }))
      .toSorted((a, b) => b.files - a.files),
  }
}

export function migrationLines({ from, to, files, tests, holds }: Migration): string[] {
  const share = ({ moved, all }: Migration['files'], noun: string): string =>
    `${formatNumber(moved)} of ${plural(all, noun)}`
  const held = holds.map(({ cause, files }) =>
    printable(`${plural(files, 'file')} held back: ${cause}`),
  )
  return [
    `moved from ${from} to ${to}: ${share(files, 'file')}, with ${share(tests, 'test')}`,
    ...firstFew(
      held,
      MOST_LISTED,
      (count) => `and ${plural(count, 'more cause')}, which --json lists`,
    ),
  ]
}
