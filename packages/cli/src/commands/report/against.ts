// Compares reports with those of a base, so that only what is new fails the command.
import { basename, resolve } from 'node:path'
import {
  compareText,
  describe,
  durationKey,
  environmentKey,
  groupBy,
  plural,
  printable,
  printSelector,
  reportedNode,
  TestFilterError,
  type RunRecord,
  type TestRecord,
} from '#core/commands'
import type { OverviewChange } from '#page'
import { CHANGES, changesBetween, type Side, type TestChange } from '../../results/changes.js'
import { failuresIn, isUnexplained, newFailures, type RunFailure } from '../../results/failures.js'
import type { StoredRun } from '../../results/reports/read-report.js'
import { withHandedOver } from './hand-over.js'
import { merge, type Merged, type MergedPlatform } from './merge.js'
import { isLeftToOther, type ReportProblem } from './problems.js'

export type PlatformChange = TestChange & { readonly platforms: readonly string[] }

const NOTHING: Side = { root: '', files: [], view: { seesAllFiles: false } }

/**
 * Merges the reports and compares them with a base. Failures that the base also had are no
 * problems; with `isStrict`, lost tests are.
 */
export function mergeAgainst(
  reports: readonly StoredRun[],
  baseReports: readonly StoredRun[],
  isStrict: boolean,
): Merged & { readonly changes: readonly PlatformChange[] } {
  refuseUnlike(reports, baseReports)
  const now = merge(reports, (record) => isComparable(record) && record.failure?.kind !== 'strict')
  const base = merge(baseReports, isComparable)
  const isOneEach = now.platforms.length === 1 && base.platforms.length === 1
  const keyOf = ({ environment }: MergedPlatform): string =>
    isOneEach ? '' : environmentKey(environment)
  const bases = new Map(base.platforms.map((platform) => [keyOf(platform), platform]))

  const problems: ReportProblem[] = base.problems.map((each) => ({
    ...each,
    message: `in the base, ${each.message}`,
  }))
  const notes = [...now.record.notes]
  if (baseReports.some((old) => reports.some(({ digest }) => digest === old.digest)))
    notes.push('a report is compared with itself, so it shows no change')
  const found = now.platforms.flatMap((platform) => {
    const { label, description } = platform
    const old = bases.get(keyOf(platform))
    bases.delete(keyOf(platform))
    if (!old) notes.push(`the base has no report from ${description}, so each failure there is new`)
    else if (old.description !== description)
      notes.push(`compared ${description} with ${old.description}`)
    for (const { file, fault, cause } of newFailures(
      outsideTests(platform),
      old ? outsideTests(old) : [],
    )) {
      const where = file ? ` in ${printSelector(file.path, fault?.titles)}` : ''
      const message = `${now.platforms.length > 1 ? `${label}: ` : ''}a new failure outside the tests${where}: ${cause}`
      problems.push({ kind: 'failed', message })
    }
    const side = { ...sideOf(platform), files: withHandedOver(platform, now.platforms, old) }
    // Such a side would show no change, whatever was broken.
    if (!side.files.some((file) => isLeftToOther(file) || file.tests.some(hasPassed)))
      problems.push({ kind: 'nothing-ran', message: `no test passed on ${description}` })
    return changesBetween(old ? sideOf(old) : NOTHING, side).map((change) => ({ change, label }))
  })
  for (const { description } of bases.values())
    problems.push({
      kind: 'missing-platform',
      message: `only the base has a report from ${description}`,
    })

  const changes = acrossPlatforms(found)
  for (const kind of isStrict
    ? (['broken', 'silenced', 'vanished'] as const)
    : (['broken'] as const)) {
    const own = changes.filter(({ change }) => change === kind)
    const files = [...new Set(own.map(({ file }) => durationKey(file)))]
    const message = `${plural(own.length, 'test')} ${kind} since the base`
    if (own.length > 0) problems.push({ kind, message, files })
  }
  return {
    ...now,
    record: { ...now.record, notes },
    problems: [...now.problems, ...problems],
    changes,
  }
}

function refuseUnlike(reports: readonly StoredRun[], base: readonly StoredRun[]): void {
  const refuse = ({ name }: StoredRun, why: string): never => {
    throw new TestFilterError(`testfilter: ${printable(`${name} ${why}`)}`)
  }
  const own = new Set(reports.map(({ name }) => resolve(name)))
  const shared = base.filter(({ name }) => own.has(resolve(name)))
  const names = new Set(
    reports.flatMap(({ record }) => record.files.map(({ path }) => basename(path))),
  )
  for (const report of [...base, ...reports]) {
    if (report.isFirstRelease)
      refuse(
        report,
        'was written by the first release of testfilter, and has no test results to compare',
      )
    if (report.package !== reports[0]?.package)
      refuse(
        report,
        `is a report of another project: of ${JSON.stringify(report.package)}, not of ${JSON.stringify(reports[0]?.package)}`,
      )
  }
  // Without a name, only its files tell which project a report is of.
  if (
    base[0]?.package === null &&
    !base.some(({ record }) => record.files.some(({ path }) => names.has(basename(path))))
  )
    refuse(
      base[0],
      'is a report of another project: its package has no name, and it shares no test file with the others',
    )
  if (shared[0] && (shared.length < base.length || shared.length < own.size))
    refuse(shared[0], 'is on both sides; keep the base out of the folder of the other reports')
}

const hasPassed = ({ outcome }: TestRecord): boolean =>
  outcome?.status === 'passed' && outcome.known === undefined

/** Whether all that fails the run can be held against another run. */
function isComparable(record: RunRecord): boolean {
  const { files, ending, failure } = record
  const isWhole =
    !ending.isCutShort && files.every(({ scheduled, outcome }) => !scheduled || outcome)
  return isWhole && !isUnexplained(record) && [undefined, 'count', 'strict'].includes(failure?.kind)
}

function recordsOf({ runs }: MergedPlatform): RunRecord[] {
  return runs.flat().map(({ record }) => record)
}

function sideOf(platform: MergedPlatform): Side {
  const records = recordsOf(platform)
  const view = {
    seesAllFiles: records.some((each) => each.view.seesAllFiles),
    narrowsTests: records.every((each) => each.view.narrowsTests),
  }
  return { root: records[0]?.root ?? '', files: platform.files, view }
}

/** As often as one run had each, however many runs did. */
function outsideTests(platform: MergedPlatform): RunFailure[] {
  const all = recordsOf(platform).flatMap((record) => {
    const own = failuresIn(record).filter(
      ({ file, fault, miscounted }) => !file || fault || miscounted,
    )
    // These may have no title, so another cause is another failure. Figures in a message may vary.
    const keyOf = ({ key, cause, miscounted }: RunFailure): string =>
      key + (miscounted ? cause : cause.replace(/\d+/g, ''))
    return [...groupBy(own, keyOf)].flatMap(([key, same]) =>
      same.map((each, index) => ({ ...each, key: `${key}\0${index}` })),
    )
  })
  return [...new Map(all.map((each) => [each.key, each])).values()]
}

/** One entry for a test that has the same change on several platforms, the worst changes first. */
function acrossPlatforms(
  found: readonly { change: TestChange; label: string }[],
): PlatformChange[] {
  const tests = groupBy(found, ({ change: { change, file, test } }) =>
    [change, durationKey(file), ...test.titles].join('\0'),
  )
  return [...tests.values()]
    .flatMap((own) => {
      if (own.length === 1) return { platforms: [own[0].label], ...own[0].change }
      const lists = [...groupBy(own, ({ label }) => label)]
      const longest = lists.reduce((a, b) => (b[1].length > a[1].length ? b : a))[1]
      return longest.map(({ change }, at) => ({
        ...change,
        isWholeFile: own.every((each) => each.change.isWholeFile),
        platforms: lists.flatMap(([label, list]) => (at < list.length ? label : [])),
      }))
    })
    .toSorted(
      (a, b) =>
        CHANGES.indexOf(a.change) - CHANGES.indexOf(b.change) ||
        compareText(a.file.path, b.file.path),
    )
}

/** A change as `--json` gives it. */
export function reportedTestChange({
  change,
  file,
  test,
  platforms,
  detail,
}: PlatformChange): object {
  return { ...reportedNode(describe(file, test)), change, platforms, detail }
}

/** A line for each test, or one for a file in which all tests changed alike. */
export function overviewChanges(changes: readonly PlatformChange[]): OverviewChange[] {
  const lines = groupBy(changes, (each) =>
    each.isWholeFile ? [each.change, durationKey(each.file), ...each.platforms].join('\0') : each,
  )
  return [...lines.values()].map((own) => {
    const { change, file, test, platforms, detail } = own[0]
    const titles = own.length > 1 ? [] : test.titles
    const isShared = own.every((each) => each.detail === detail)
    return {
      change,
      // A load error is run by running what holds it.
      selector: printSelector(file.path, test.cause === undefined ? titles : titles.slice(0, -1)),
      path: file.path,
      project: file.project,
      titles,
      tests: Math.max(1, own.filter((each) => each.test.cause === undefined).length),
      platforms,
      detail: isShared && detail ? printable(detail) : undefined,
    }
  })
}
