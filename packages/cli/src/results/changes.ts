// What became of each test between two runs in one environment.
import { posix } from 'node:path'
import {
  cached,
  durationKey,
  ERROR_TITLE,
  failureMessageOf,
  groupBy,
  reasonOf,
  rowsOf,
  startsWith,
  titlesKey,
  type FileRecord,
  type Group,
  type Omission,
  type RunRecord,
  type TestRecord,
} from '#core/commands'

/** The worst first. */
export const CHANGES = ['broken', 'silenced', 'vanished', 'mended', 'added', 'moved'] as const

export interface TestChange {
  readonly change: (typeof CHANGES)[number]
  /** As it is now, if it still exists. */
  readonly file: FileRecord
  readonly test: TestRecord
  /** Its cause, the reason why it is left out, or the path that its file had. */
  readonly detail?: string
  /** Whether every test of its file has this change. */
  readonly isWholeFile?: boolean
}

export type Side = Pick<RunRecord, 'root' | 'files' | 'view'>

/** `unasked` is left out by how this one run was narrowed, and `silent` by anything else. */
type Result = 'passed' | 'failed' | 'silent' | 'unasked'
type Cell = readonly {
  readonly result: Result
  readonly test: TestRecord
  readonly why?: () => string
}[]

/** The projects without names that run one file count as one. */
type File = Group<FileRecord>

/** The tests that are broken, silenced, vanished, mended, added or moved since the base. */
export function changesBetween(base: Side, now: Side): TestChange[] {
  const [before, after] = [groupBy(base.files, durationKey), groupBy(now.files, durationKey)]
  const gone = [...before].flatMap(([key, file]) => (after.has(key) ? [] : [file]))
  const origins = originsOf(
    [...after].flatMap(([key, file]) => (before.has(key) ? [] : [file])),
    gone,
  )
  const replaced = new Set(origins.values())
  const pairs = [
    ...[...after].map(([key, file]) => [before.get(key) ?? origins.get(file), file] as const),
    ...gone.flatMap((file) => (replaced.has(file) ? [] : [[file, undefined] as const])),
  ]
  return pairs.flatMap(([old, file]) => changesInFile(old, file, base, now))
}

function changesInFile(
  old: File | undefined,
  file: File | undefined,
  base: Side,
  now: Side,
): TestChange[] {
  const [place] = (file ?? old) as File
  const from =
    old && durationKey(old[0]) !== durationKey(place) ? `from ${durationKey(old[0])}` : undefined
  const rows = [...rowsOf([testsOf(old), testsOf(file)], nameOf).values()]
  let size = 0
  const changes = rows.flatMap(([oldTests = [], tests = []]) => {
    // Most rows are such, and need no counting.
    if (isOnePass(oldTests) && isOnePass(tests)) {
      size++
      return from ? tests.map((test) => ({ change: 'moved' as const, test, detail: from })) : []
    }
    // A test that passed against its `failing` rule was red, but it can still break.
    const hasOwnFailure = tests.some(
      ({ outcome }) => outcome?.status === 'failed' && outcome.unmet !== 'passed',
    )
    const isStillUnmet = tests.some(({ outcome }) => outcome?.unmet === 'passed')
    const was = cellOf(oldTests, tests, old, base).map((each): Cell[number] =>
      hasOwnFailure && !isStillUnmet && each.test.outcome?.unmet === 'passed'
        ? { ...each, result: 'passed' }
        : each,
    )
    const is = cellOf(tests, oldTests, file, now)
    const isError = (tests[0] ?? oldTests[0])?.cause !== undefined
    if (!isError && [...oldTests, ...tests].some(({ idle }) => !idle))
      size += Math.max(was.length, is.length)
    const isNew = oldTests.length === 0 && !old && !base.view.seesAllFiles
    const found = compared(was, is, isNew).filter(({ change }) => !isError || change === 'broken')
    const isSame = from && found.length === 0 && !isError && was.length === is.length
    return isSame ? is.map(({ test }) => ({ change: 'moved' as const, test, detail: from })) : found
  })
  const counts = groupBy(changes, ({ change, test }) =>
    test.cause === undefined ? change : undefined,
  )
  return changes.map(({ change, test, detail }) => {
    const isWholeFile = size > 0 && counts.get(change)?.length === size
    return { change, test, detail, file: place, isWholeFile }
  })
}

function isOnePass(tests: readonly TestRecord[]): boolean {
  const { outcome, cause, idle } = (tests.length === 1 && tests[0]) || {}
  return outcome?.status === 'passed' && outcome.known === undefined && !cause && !idle
}

/**
 * The changes among the tests of one name. No selector tells them apart, so their counts are
 * compared.
 */
function compared(was: Cell, is: Cell, isUnoffered: boolean): Omit<TestChange, 'file'>[] {
  const count = (cell: Cell, ...results: Result[]): number =>
    cell.filter(({ result }) => results.includes(result)).length
  const gain = (...results: Result[]): number => count(is, ...results) - count(was, ...results)
  const broken = Math.max(0, gain('failed'))
  const lost = Math.max(0, -gain('passed') - broken)
  const silenced = Math.min(lost, Math.max(0, gain('silent', 'unasked')))
  // A base that was narrowed says nothing of what it did not run.
  const isKnown = !isUnoffered && count(was, 'unasked') === 0
  const mended = isKnown
    ? Math.max(0, Math.min(gain('passed'), -gain('failed', 'silent', 'unasked')))
    : 0
  const added = isKnown ? Math.max(0, is.length - was.length - broken) : 0
  const some = (
    change: TestChange['change'],
    number: number,
    cell: Cell,
    ...results: Result[]
  ): Omit<TestChange, 'file'>[] =>
    number === 0
      ? []
      : cell
          .filter(({ result }) => results.includes(result))
          .slice(-number)
          .map(({ test, why }) => ({ change, test, detail: why?.() }))
  return [
    ...some('broken', broken, is, 'failed'),
    ...some('silenced', silenced, is, 'silent', 'unasked'),
    ...some('vanished', lost - silenced, was, 'passed'),
    ...some('mended', mended, is, 'passed'),
    ...some('added', added, is, 'passed', 'silent', 'unasked'),
  ]
}

/** A test that only the other side declares shares the result of what kept it from loading here. */
function cellOf(
  own: readonly TestRecord[],
  others: readonly TestRecord[],
  file: File | undefined,
  { root, view }: Side,
): Cell {
  const leftOut = (test: TestRecord, { by, reason }: Omission): Cell[number] => ({
    test,
    result: by === 'rules' || by === 'never' || by === 'requires' ? 'silent' : 'unasked',
    why: () => reason,
  })
  const failed = (test: TestRecord, message: string): Cell[number] => ({
    test,
    result: 'failed',
    why: () => reasonOf(message, root),
  })
  /** The failure of a suite's hook, or of its worker. */
  const faultAround = ({ titles }: TestRecord): string | undefined =>
    file
      ?.flatMap(({ outcome }) => outcome?.faults ?? [])
      .find((fault) => !fault.kind && startsWith(titles, fault.titles))?.message

  if (own.length > 0) {
    return own.flatMap((test): Cell => {
      const { outcome, omission, idle } = test
      if (outcome?.status === 'failed') return [failed(test, failureMessageOf(test))]
      if (outcome?.known !== undefined)
        return [{ test, result: 'silent', why: () => 'a known failure' }]
      if (outcome?.status === 'passed') return [{ test, result: 'passed' }]
      if (omission && !idle) return [leftOut(test, omission)]
      const fault = idle ? undefined : faultAround(test)
      if (fault !== undefined) return [failed(test, fault)]
      if (!idle && !outcome) return []
      return [
        { test, result: idle && view.narrowsTests ? 'unasked' : 'silent', why: () => 'skipped' },
      ]
    })
  }
  return others.flatMap((test): Cell => {
    if (!file || test.cause !== undefined) return []
    const error = errorsOf(file).find(({ titles }) => startsWith(test.titles, titles.slice(0, -1)))
    const omission = file[0].omission ?? error?.omission
    if (omission) return [leftOut(test, omission)]
    const message = error?.cause ?? (file[0].isCollected ? undefined : faultAround(test))
    return message === undefined || test.idle ? [] : [failed(test, message)]
  })
}

const errors = new WeakMap<File, TestRecord[]>()

function errorsOf(file: File): TestRecord[] {
  return cached(errors, file, () => testsOf(file).filter(({ cause }) => cause !== undefined))
}

function testsOf(file: File | undefined): TestRecord[] {
  return file?.flatMap(({ tests }) => tests) ?? []
}

/** A suite that cannot load is the same failure whatever its cause. */
function nameOf({ titles, cause }: TestRecord): string {
  return titlesKey(cause === undefined ? titles : titles.with(-1, ERROR_TITLE))
}

/** For each new file, the one whose place it took: under another project, name or folder. */
function originsOf(fresh: readonly File[], gone: readonly File[]): Map<File, File> {
  const origins = new Map<File, File>()
  if (fresh.length === 0 || gone.length === 0) return origins
  const names = new Map(
    [...fresh, ...gone].map((file) => [
      file,
      new Set(
        testsOf(file)
          .filter(({ cause }) => cause === undefined)
          .map(nameOf),
      ),
    ]),
  )
  const isLike = (old: File, file: File): boolean => {
    const own = [...(names.get(old) ?? [])]
    return (
      old[0].path === file[0].path ||
      own.filter((name) => names.get(file)?.has(name)).length * 2 > own.length
    )
  }
  const inProject = ([{ project }]: File, clues: Iterable<string>): string[] =>
    [...clues].map((clue) => `${project}\0${clue}`)
  const left = new Set(gone)
  for (const cluesOf of [
    (file: File): string[] => [file[0].path],
    (file: File): string[] => inProject(file, [posix.basename(file[0].path)]),
    (file: File): string[] => inProject(file, names.get(file) ?? []),
  ]) {
    const holders = groupBy(
      fresh.flatMap((file) =>
        origins.has(file) ? [] : cluesOf(file).map((clue) => ({ clue, file })),
      ),
      ({ clue }) => clue,
    )
    for (const old of left) {
      // A clue that several files have points to none of them.
      const meant = new Set(
        cluesOf(old)
          .flatMap((clue) => (holders.get(clue)?.length === 1 && holders.get(clue)) || [])
          .map(({ file }) => file),
      )
      const file = [...meant].find((each) => !origins.has(each) && isLike(old, each))
      if (file) origins.set(file, old)
      if (file) left.delete(old)
    }
  }
  return origins
}
