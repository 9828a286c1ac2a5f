// The rules that make one file pass in one environment, and cover no failure but those that it had.
import {
  compareText,
  groupBy,
  ownEnding,
  plural,
  reasonOf,
  rowsOf,
  SegmentTrie,
  normalizeAll,
  starPattern,
  type Rule,
  type RunRecord,
  type TestRecord,
} from '#core/commands'
import { selectorOf, type NewRule } from '../../editing/spelling.js'
import { titlesId, type Titled, type TitledRun, type Title } from './stable-titles.js'
import { commonReason, stableError } from './varying.js'

export interface NeededRule extends Omit<NewRule, 'path' | 'when'> {
  /** It excludes a test that could also keep running under `failing`. */
  readonly couldKeepRunning?: boolean
  /** On the exclusion of a suite or file: the tests that go with it, and that did not fail. */
  readonly cost?: { readonly passed: number; readonly idle: number }
  /** The unmet rule whose place it takes. */
  readonly replaces?: Rule
  /** On `flaky`: the runs in which it failed most, and those in which it did not. */
  readonly split?: readonly [failed: RunRecord[], passed: RunRecord[]]
}

export interface NeededRuleOptions {
  /** Whether a test that fails is to keep running. */
  readonly keepsRunning: (path: string, titles: readonly Title[]) => boolean
  /** The runs are repetitions of one, so what only some of them declare will not last. */
  readonly isSameCode: boolean
}

/** The tests of one name, or the faults of one suite. Each list has an entry for each run. */
interface Row {
  readonly titles: readonly Title[]
  readonly own: readonly (readonly TestRecord[])[]
  /** All that its selector matches, and that no earlier rule leaves out. */
  readonly matched: TestRecord[][]
  readonly faults?: readonly (readonly string[])[]
}

const ANY_TITLE = starPattern('*')
const BESIDE = 'the rule for a test of the same title would match these too'

/** `unmet` are the earlier rules that give way here. */
export function neededRules(
  runs: readonly TitledRun[],
  unmet: ReadonlySet<Rule>,
  { keepsRunning, isSameCode }: NeededRuleOptions,
): { needs: NeededRule[]; notes: string[] } {
  const {
    file: { path },
    record: { root },
  } = runs[0] as TitledRun
  const notes: string[] = []
  const note = ({ titles }: Row, text: string): [] => {
    notes.push(`${selectorOf({ path, titles })} ${text}`)
    return []
  }
  const reasonFor = (messages: readonly string[]): string =>
    commonReason([...new Set(messages)].map((message) => reasonOf(message, root)))

  let suitesOfFile: Map<string, unknown[]> | undefined
  const suitesByName = (): Map<string, unknown[]> =>
    (suitesOfFile ??= groupBy(runs[0]?.file.suites ?? [], ({ titles }) =>
      titlesId({ titles: normalizeAll(titles) }),
    ))

  function forSuite(row: Row): NeededRule[] {
    const isSeen = (run: number): boolean =>
      row.faults?.[run]?.length !== 0 || row.matched[run]?.length === 0
    if (isSameCode && !runs.every((_, run) => isSeen(run))) return note(row, ONLY_SOMETIMES)
    const cost = { passed: most(row.matched, hasPassed), idle: most(row.matched, didNotRun) }
    return [
      {
        effect: 'exclude',
        titles: row.titles,
        cost,
        reason: reasonFor(row.faults?.flatMap((own) => own.slice(0, 1)) ?? []),
      },
    ]
  }

  function forTests(row: Row): NeededRule[] {
    const { titles, own, matched } = row
    const failed = own.flat().filter(hasFailed)
    const earlier = own.flat().find(({ expectation }) => expectation)?.expectation
    const replaces = earlier && unmet.has(earlier) ? earlier : undefined
    if (failed.length === 0)
      return replaces || !earlier
        ? []
        : [{ effect: 'passing', titles, reason: 'it passes, unlike the rest' }]
    if (isSameCode && own.some(({ length }) => length === 0)) return note(row, ONLY_SOMETIMES)

    const messages = failed.flatMap((test) => ownEnding(test).messages)
    const causes = failed.flatMap(({ cause }) => cause ?? [])
    const reason = causes.length > 0 ? commonReason(causes) : reasonFor(messages)
    // A later test may fit a pattern, or join the rows of a table.
    // Or a suite of the same title may come to fail with this load error too.
    const needsCount =
      (causes.length > 0 &&
        suitesByName().get(titlesId({ titles: titles.slice(0, -1) }))?.[1] !== undefined) ||
      titles.some((title) => typeof title !== 'string') ||
      matched.some(({ length }) => length > 1)
    const level = matched.map((tests) =>
      tests.filter((test) => test.titles.length === titles.length),
    )
    const exclusion = {
      effect: 'exclude',
      titles,
      reason,
      count: needsCount ? most(level, Boolean) : undefined,
    } as const

    if (causes.length > 0 || failed.some(({ outcome }) => outcome?.inHook || outcome?.fatal)) {
      const isSpared = (test: TestRecord): boolean =>
        !hasFailed(test) && !(test.idle && !runs[0]?.record.view.narrowsTests)
      const lost = most(
        level.filter((_, run) => own[run]?.some(hasFailed)),
        isSpared,
      )
      const others = `${plural(lost, 'other test')} that its selector matches`
      if (lost > 0 && !failed.some(({ outcome }) => outcome?.fatal))
        return note(
          row,
          `has no rule, since only an exclusion covers a failing hook, and that would take ${others}`,
        )
      if (lost > 0) note(row, `cannot be told from ${others}, so its rule leaves out all of them`)
      const hasSuite = matched.some((tests, run) => tests.length !== level[run]?.length)
      return [
        exclusion,
        ...(hasSuite
          ? [{ effect: 'include', titles: [...titles, ANY_TITLE], reason: BESIDE } as const]
          : []),
      ]
    }

    const count = most(own, hasFailed)
    const failsFewer = own.map(
      (tests) =>
        tests.length > 0 &&
        tests.filter((test) => !hasPassed(test) && isWanted(test)).length < count &&
        tests.some(hasPassed),
    )
    const recordsWhere = (isFewer: boolean): RunRecord[] =>
      runs.flatMap(({ record }, run) =>
        failsFewer[run] === isFewer && own[run]?.some(isFewer ? hasPassed : hasFailed)
          ? record
          : [],
      )
    const split = [recordsWhere(false), recordsWhere(true)] as const
    if (split[0].some((record) => split[1].includes(record)))
      return note(
        row,
        'has no rule, since it fails in one project and passes in another; give each project a name',
      )
    const isAlone = matched.every(
      (tests, run) => tests.length <= (own[run]?.length ?? 0) && tests.every(hasFailed),
    )
    if (isAlone && !earlier && !keepsRunning(path, titles))
      return [{ ...exclusion, couldKeepRunning: true }]

    const error = stableError(messages.toSorted(compareText), root, replaces?.error)
    if (error === undefined)
      note(row, 'fails with errors that have no text in common, so its rule takes any')
    const isFlaky = split[1].length > 0 || replaces?.effect === 'flaky'
    const need = {
      titles,
      reason,
      error,
      replaces,
      count: needsCount || replaces?.count ? count : undefined,
    }
    return [isFlaky ? { ...need, effect: 'flaky', split } : { ...need, effect: 'failing' }]
  }

  const { suites, tests } = redRows(runs, unmet)
  const gone = new Set<TestRecord>()
  const needs = suites.flatMap((row) => {
    const inside = row.matched.flat()
    const own = inside.length > 0 && inside.every((test) => gone.has(test)) ? [] : forSuite(row)
    for (const test of own.length > 0 ? inside : []) gone.add(test)
    return own
  })
  const left = tests.filter(({ own }) => !own.flat().some((test) => gone.has(test)))
  return { needs: needs.concat(left.flatMap(forTests)), notes }
}

const ONLY_SOMETIMES =
  'failed in only some runs, in a way that "flaky" does not cover, and has no rule'

/** What fails some run: the suites from the outside in, and the tests in the order of the file. */
function redRows(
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
  const tests = [
    ...rowsOf(
      runs.map((run) => run.tests),
      titlesId,
    ).values(),
  ]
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

/** A test that a narrowed run left out is still there for the next. */
function isWanted({ omission }: TestRecord): boolean {
  return omission?.by !== 'rules' && omission?.by !== 'never'
}

function hasFailed(test: TestRecord): boolean {
  return ownEnding(test).status === 'failed'
}

function hasPassed(test: TestRecord): boolean {
  return ownEnding(test).status === 'passed'
}

function didNotRun(test: TestRecord): boolean {
  return ownEnding(test).status === 'skipped' && !test.idle
}

/** How many tests count, in the run with the most. */
function most(
  runs: readonly (readonly TestRecord[])[],
  counts: (test: TestRecord) => boolean,
): number {
  return Math.max(0, ...runs.map((tests) => tests.filter(counts).length))
}
