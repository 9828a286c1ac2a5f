// Finds the tests and suites of one file that fail in any of its runs.
import {
  normalizeAll,
  ownEnding,
  rowsOf,
  SegmentTrie,
  type Rule,
  type TestRecord,
} from '#core/commands'
import { titlesId, type Title, type Titled, type TitledRun } from './stable-titles.js'

/** The tests of one name, or the faults of one suite. Each list has an entry for each run. */
export interface Row {
  readonly titles: readonly Title[]
  readonly own: readonly (readonly TestRecord[])[]
  /** All that its selector matches, and that no earlier rule leaves out. */
  readonly matched: TestRecord[][]
  readonly faults?: readonly (readonly string[])[]
}

/** What fails some run: the suites from the outside in, and the tests in the order of the file. */
export function redRows(
  runs: readonly TitledRun[],
  unmet: ReadonlySet<Rule>,
): Record<'suites' | 'tests', Row[]> {
  const rowOf = (cells: readonly (readonly Titled<unknown>[])[]): Omit<Row, 'own'> => ({
    titles: cells.flat()[0]?.titles ?? [],
    matched: runs.map(() => []),
  })
  // Only a file as a whole can be left out where the runner cannot skip single tests.
  const faultsOf = ({ file, faults }: TitledRun): Titled<string>[] => [
    ...faults.flatMap(({ own, titles }) => (own.kind ? [] : { own: own.message, titles })),
    ...(file.opaque ? file.tests.filter(hasFailed) : []).map((test) => ({
      own: test.outcome?.message ?? '',
      titles: [],
    })),
  ]
  const suites = [...rowsOf(runs.map(faultsOf), titlesId).values()]
    .map((cells): Row => ({
      ...rowOf(cells),
      own: [],
      faults: cells.map((cell) => cell.map(({ own }) => own)),
    }))
    .toSorted((a, b) => a.titles.length - b.titles.length)

  // The guard on `.only` fails the test that it found, and no rule may hide that.
  const guards = new Set(
    runs.flatMap(({ faults }) =>
      faults.flatMap(({ own }) => (own.kind === 'only' ? own.message : [])),
    ),
  )
  const isRed = ({ own: { outcome, expectation } }: Titled<TestRecord>): boolean =>
    (outcome?.status === 'failed' && !guards.has(outcome.message ?? '')) ||
    (expectation !== undefined && unmet.has(expectation))
  const byRun = runs.map((run) => run.tests)
  const tests = [...rowsOf(byRun, titlesId).values()]
    .filter((cells) => cells.some((cell) => cell.some(isRed)))
    .map((cells): Row => ({
      ...rowOf(cells),
      own: cells.map((cell) => cell.map(({ own }) => own)),
    }))

  const index = new SegmentTrie<Row>()
  for (const row of [...suites, ...tests]) index.add(row.titles, row)
  for (const [run, { file }] of runs.entries()) {
    for (const test of file.tests.filter(isWanted)) {
      for (const { values } of index.match(normalizeAll(test.titles)))
        for (const row of values) row.matched[run]?.push(test)
    }
  }
  return { suites, tests }
}

/** Whether a whole run would have this test. One that only a selection left out counts. */
export function isWanted({ omission }: TestRecord): boolean {
  return omission?.by !== 'rules' && omission?.by !== 'never'
}

/** Whether the test itself failed, whatever its rule made of that. */
export function hasFailed(test: TestRecord): boolean {
  return ownEnding(test).status === 'failed'
}
