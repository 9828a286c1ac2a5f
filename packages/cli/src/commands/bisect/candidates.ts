// Reads a run's record: which test is the target, what became of it, and what ran around it.
import { TestFilterError, type RunRecord } from '#core'
import {
  activeRulesIn,
  brokenSuites,
  describe,
  fileKey,
  hitsOn,
  plural,
  printable,
  startsWith,
  suggestionsFor,
  titlesKey,
  willRun,
  type FileRecord,
  type TestRecord,
} from '#core/commands'
import type { SearchInput, TargetResult } from './search.js'

/** What may affect the target: a test, or a file that is loaded though none of its tests runs. */
export interface Candidate {
  readonly file: FileRecord
  readonly test?: TestRecord
}

export interface Target extends Candidate {
  readonly test: TestRecord
}

const MOST_SHOWN = 5

/** How messages name a test: its selector, with its project and number where needed. */
export function candidateName({ file, test }: Candidate): string {
  const { selector, project } = describe(file, test)
  const name = project ? `${selector} [${printable(project)}]` : selector
  const namesakes = test ? namesakesIn(file, test) : []
  if (!test || namesakes.length < 2) return name
  return `${name} (number ${namesakes.indexOf(test) + 1} of ${namesakes.length} with that name)`
}

/** Whether two tests of the file have the same full title. */
export function hasNamesakes({ tests }: FileRecord): boolean {
  return new Set(tests.map(({ titles }) => titlesKey(titles))).size < tests.length
}

function namesakesIn(file: FileRecord, { titles }: TestRecord): TestRecord[] {
  const key = titlesKey(titles)
  return file.tests.filter((test) => titlesKey(test.titles) === key)
}

/** The same test in another run. */
export function findIn({ files }: RunRecord, target: Target): Partial<Target> {
  const file = files.find((each) => fileKey(each) === fileKey(target.file))
  const nth = namesakesIn(target.file, target.test).indexOf(target.test)
  return { file, test: file && namesakesIn(file, target.test)[nth] }
}

/** The target's result in a run. */
export function resultIn(record: RunRecord, target: Target): TargetResult {
  const { file, test } = findIn(record, target)
  return file ? resultOf(file, target.test.titles, test) : 'unknown'
}

function resultOf(file: FileRecord, titles: readonly string[], test?: TestRecord): TargetResult {
  if (test && !willRun(test)) return 'unknown'
  const { status = 'skipped', known } = test?.outcome ?? {}
  if (known !== undefined && test?.expectation?.effect === 'flaky') return 'failed'
  if (status !== 'skipped') return status
  // It never started, because a `beforeAll` threw or its suite could not be loaded.
  const faults = (file.outcome?.faults ?? []).filter(({ kind }) => kind === undefined)
  const around = [...faults.map((fault) => fault.titles), ...(test ? [] : brokenSuites(file))]
  return around.some((suite) => startsWith(titles, suite)) ? 'failed' : 'unknown'
}

/** The tests of these files that can be run one by one. */
export function testsOf(files: readonly FileRecord[]): Target[] {
  return files.flatMap((file) =>
    file.tests.flatMap((test) => (test.cause === undefined && !file.opaque ? { file, test } : [])),
  )
}

/** The first test that fails the run. One that a `flaky` rule covers does not. */
export function firstFailure({ files }: RunRecord): Target | undefined {
  return testsOf(files).find(
    ({ file, test }) =>
      test.outcome?.known === undefined && resultOf(file, test.titles, test) === 'failed',
  )
}

/** The one test among `files` that the `focus` of `focused` names. Throws if there is not one. */
export function namedTest(focused: RunRecord, files: readonly FileRecord[]): Target {
  const focus = activeRulesIn(focused.rules, 'focus')
  const text = printable(focus.all[0]?.selector.text ?? '')
  const named = testsOf(files).filter(({ file, test }) => hitsOn(test, focus.forFile(file)).length)
  const [target, ...others] = named.filter(({ test }) => willRun(test))
  if (target && others.length === 0) return target
  if (target) {
    const shown = [target, ...others].slice(0, MOST_SHOWN).map((each) => `  ${candidateName(each)}`)
    const advice = `name one in full or as file:line${target.file.project ? ", and its project with the runner's own flag" : ''}`
    const head = `${text} names ${plural(others.length + 1, 'test')}; ${advice}`
    throw new TestFilterError([head, ...shown].join('\n'))
  }
  if (named[0]) throw notRun(named[0])
  const reached = files.filter((file) => focus.forFile(file).groups.length > 0)
  const obstacles = reached.flatMap((file) => [
    ...(file.omission?.rule ? [`${describe(file).selector}: ${file.omission.reason}`] : []),
    ...file.tests.flatMap((test) =>
      test.cause === undefined ? [] : describe(file, test).selector,
    ),
  ])
  const hints = [...obstacles.slice(0, MOST_SHOWN), ...suggestionsFor(focus.all, undefined, files)]
  throw new TestFilterError(
    [`no test that the runner loads matches ${text}`, ...hints].join('\n  '),
  )
}

/** Why a run gave no result for the target, from what it has of the target's `file` and `test`. */
export function notRun(target: Target, { file, test }: Partial<Target> = target): TestFilterError {
  const omission = test?.omission ?? file?.omission
  const why = omission
    ? `it is left out: ${omission.reason}`
    : test
      ? 'the runner skips it'
      : file?.isCollected
        ? 'its title changes from run to run'
        : 'the runner does not load its file'
  return new TestFilterError(`${candidateName(target)} has no result to explain, because ${why}`)
}

/** What ran before the target, in other files and in its own, and what ran after it. */
export function candidatesAround(
  { files }: RunRecord,
  target: Target,
): Pick<SearchInput<Candidate, never>, 'inEarlierFiles' | 'inSameFile' | 'later'> {
  const scheduled = files.filter((file) => file.scheduled && !file.opaque)
  const candidates = scheduled.flatMap((file): Candidate[] => {
    // What hung or ended its process took no part in the run, and would end each step.
    const fatal = (file.outcome?.faults ?? []).filter((fault) => fault.fatal)
    const isFatal = ({ titles, outcome }: TestRecord): boolean =>
      outcome?.fatal ?? fatal.some((fault) => startsWith(titles, fault.titles))
    if (fatal.length > 0 && !file.isCollected) return []
    const tests = testsOf([file]).filter(
      ({ test }) => willRun(test) && (test === target.test || !isFatal(test)),
    )
    return tests.length > 0 ? tests : [{ file }]
  })
  const isOwn = ({ file }: Candidate): boolean => fileKey(file) === fileKey(target.file)
  const start = candidates.findIndex(isOwn)
  // If the target's file did not load in this run, none of its tests is there.
  const own = candidates.filter(({ file }) => file === target.file)
  const place = own.findIndex(({ test }) => test === target.test)
  return {
    inEarlierFiles: candidates.slice(0, start),
    inSameFile: own.slice(0, place),
    later: [...own.slice(place + 1), ...candidates.slice(start).filter((each) => !isOwn(each))],
  }
}
