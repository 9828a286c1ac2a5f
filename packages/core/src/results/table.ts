// What any number of runs say of each test in each environment. Live runs and reports fill it alike.
import { compareText, groupBy } from '../platform/collections.js'
import type { FileRecord, RunRecord } from '../run/record.js'
import { environmentKey, environmentOf, type RunEnvironment } from './environment.js'

/** The shards and repetitions of one job. */
export interface Column {
  readonly environment: RunEnvironment
  readonly records: readonly RunRecord[]
}

/** What one run says of one file. */
export interface FileRun {
  readonly record: RunRecord
  readonly file: FileRecord
  /** With the file's project. Within a table, equal environments are one object. */
  readonly at: RunEnvironment
}

export interface ResultTable {
  /** In an order that does not depend on that of the records. */
  readonly columns: readonly Column[]
  /** By path, in the order of the paths. */
  readonly files: ReadonlyMap<string, readonly FileRun[]>
  at(record: RunRecord, project?: string): RunEnvironment
}

export function tableOf(records: readonly RunRecord[]): ResultTable {
  const known = new Map<string, RunEnvironment>()
  const at = (record: RunRecord, project?: string): RunEnvironment => {
    const environment = environmentOf(record, project)
    const key = environmentKey(environment)
    return known.get(key) ?? (known.set(key, environment), environment)
  }
  const columns = [...groupBy(records, (record) => at(record))]
    .map(([environment, own]) => ({ environment, records: own }))
    .toSorted((a, b) => compareText(environmentKey(a.environment), environmentKey(b.environment)))
  const runs = columns
    .flatMap((column) => column.records)
    .flatMap((record) =>
      record.files.map((file) => ({ record, file, at: at(record, file.project) })),
    )
    .toSorted((a, b) => compareText(a.file.path, b.file.path))
  return { columns, files: groupBy(runs, ({ file }) => file.path), at }
}

/** A row is the tests of one name, since no selector tells them apart. It has a cell for each run. */
export function rowsOf<Test>(
  runs: readonly (readonly Test[])[],
  nameOf: (test: Test) => string,
): Map<string, Test[][]> {
  const rows = new Map<string, Test[][]>()
  for (const [run, tests] of runs.entries()) {
    for (const test of tests) {
      const name = nameOf(test)
      const cells = rows.get(name) ?? runs.map(() => [])
      rows.set(name, cells)
      cells[run]?.push(test)
    }
  }
  return rows
}

/** Whether the records of one job hold every shard of a run that was offered all files. */
export function isComplete(records: readonly RunRecord[]): boolean {
  const shards = records.filter(({ view }) => view.seesAllFiles).map(({ view }) => view.shard)
  return [...groupBy(shards, (shard) => shard?.count ?? 1)].some(
    ([count, own]) => new Set(own.map((shard) => shard?.index)).size >= count,
  )
}
