// The rules that make one file pass in one environment, and cover no failure but those that it had.
import {
  compareText,
  groupBy,
  ownEnding,
  plural,
  reasonOf,
  normalizeAll,
  starPattern,
  type Rule,
  type RunRecord,
  type TestRecord,
} from '#core/commands'
import { selectorOf, type NewRule } from '../../editing/spelling.js'
import { hasFailed, isWanted, redRows, type Row } from './red-rows.js'
import { titlesId, type TitledRun, type Title } from './stable-titles.js'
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

const ANY_TITLE = starPattern('*')
const ONLY_SOMETIMES =
  'failed in only some runs, in a way that "flaky" does not cover, and has no rule'
const BESIDE = 'the rule for a test of the same title would match these too'

/** The rules that these runs of one file need. `unmet` are the earlier rules that give way here. */
export function neededRules(
  runs: readonly TitledRun[],
  unmet: ReadonlySet<Rule>,
  { keepsRunning, isSameCode }: NeededRuleOptions,
): { needs: NeededRule[]; notes: string[] } {
  const { file, record } = runs[0] as TitledRun
  const { path } = file
  const { root } = record
  const notes: string[] = []
  const note = ({ titles }: Row, text: string): [] => {
    notes.push(`${selectorOf({ path, titles })} ${text}`)
    return []
  }
  const reasonFor = (messages: readonly string[]): string =>
    commonReason([...new Set(messages)].map((message) => reasonOf(message, root)))

  const suitesByName = groupBy(file.suites ?? [], ({ titles }) =>
    titlesId({ titles: normalizeAll(titles) }),
  )

  function forSuite(row: Row): NeededRule[] {
    const isSeen = (run: number): boolean =>
      row.faults?.[run]?.length !== 0 || row.matched[run]?.length === 0
    if (isSameCode && !runs.every((_, run) => isSeen(run))) return note(row, ONLY_SOMETIMES)
    const cost = { passed: most(row.matched, hasPassed), idle: most(row.matched, didNotRun) }
    if (file.outcome?.faults.some((fault) => fault.fatal && titlesId(fault) === titlesId(row)))
      note(row, 'hangs or crashes outside a test, so its rule also leaves out tests that may pass')
    const reason = reasonFor(row.faults?.flatMap((own) => own.slice(0, 1)) ?? [])
    return [{ effect: 'exclude', titles: row.titles, cost, reason }]
  }

  /** For a load error, a failing hook or a crash, which `failing` cannot cover. */
  function onlyByExclusion(row: Row, exclusion: NeededRule, level: TestRecord[][]): NeededRule[] {
    const { titles, own, matched } = row
    const isInnocent = (test: TestRecord): boolean =>
      !hasFailed(test) && !(test.idle && !record.view.narrowsTests)
    const redRuns = level.filter((_, run) => own[run]?.some(hasFailed))
    const lost = most(redRuns, isInnocent)
    const others = `${plural(lost, 'other test')} that its selector matches`
    if (lost > 0 && !own.flat().some((test) => hasFailed(test) && test.outcome?.fatal))
      return note(
        row,
        `has no rule, since only an exclusion covers a failing hook, and that would take ${others}`,
      )
    if (lost > 0) note(row, `cannot be told from ${others}, so its rule leaves out all of them`)
    const hasSuite = matched.some((tests, run) => tests.length !== level[run]?.length)
    if (!hasSuite) return [exclusion]
    return [exclusion, { effect: 'include', titles: [...titles, ANY_TITLE], reason: BESIDE }]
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
    // A later error, such as an `afterEach`'s, may only follow from the first.
    const firsts = failed.flatMap((test) => ownEnding(test).messages.slice(0, 1))
    const reason = causes.length > 0 ? commonReason(causes) : reasonFor(firsts)
    // A count keeps the rule from covering a later failure: one that fits its pattern, joins its
    // table, or is the same load error in another suite of that title.
    const needsCount =
      (causes.length > 0 &&
        suitesByName.get(titlesId({ titles: titles.slice(0, -1) }))?.[1] !== undefined) ||
      titles.some((title) => typeof title !== 'string') ||
      matched.some(({ length }) => length > 1)
    // The matched tests, without those inside a suite of the same title.
    const level = matched.map((tests) =>
      tests.filter((test) => test.titles.length === titles.length),
    )
    const exclusion = {
      effect: 'exclude',
      titles,
      reason,
      count: needsCount ? most(level, Boolean) : undefined,
    } as const

    if (causes.length > 0 || failed.some(({ outcome }) => outcome?.inHook || outcome?.fatal))
      return onlyByExclusion(row, exclusion, level)

    const count = most(own, hasFailed)
    const failsFewer = own.map(
      (tests) =>
        tests.length > 0 &&
        tests.filter((test) => !hasPassed(test) && isWanted(test)).length < count &&
        tests.some(hasPassed),
    )
    const recordsWhere = (isFewer: boolean): RunRecord[] =>
      runs
        .filter(
          (_, run) =>
            failsFewer[run] === isFewer && own[run]?.some(isFewer ? hasPassed : hasFailed),
        )
        .map((run) => run.record)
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
