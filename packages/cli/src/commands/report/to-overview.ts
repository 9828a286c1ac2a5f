// Lines up each test's fate on every platform.
import {
  cached,
  compareText,
  durationKey,
  failureMessageOf,
  formatPlace,
  isExpired,
  printable,
  printSelector,
  ERROR_TITLE,
  reasonOf,
  ruleText,
  type FileRecord,
  type Omission,
  type Rule,
  type RuleRecord,
  type TestRecord,
} from '#core/commands'
import {
  selectorOf,
  type Fate,
  type Overview,
  type OverviewFile,
  type OverviewRule,
  type Row,
} from '#page'
import { byTitles, lineUp } from './line-up.js'
import { placeAndText } from './merge-rules.js'
import type { Merged } from './merge.js'
import { migrationOf } from './migration.js'
import { isLeftToOther } from './problems.js'

type Found = Omit<Fate, 'rule'> & { readonly rule?: Rule }
type FoundRow = [titles: readonly string[], byPlatform: (Found | undefined)[]]

const LONGEST_MESSAGE = 800
/** Beyond these, a failure keeps only its cause, so that the page stays small. */
const MOST_MESSAGES = 2000

/** The data that the page and the summaries are drawn from. */
export function overviewOf({ reports, platforms, record, problems }: Merged): Overview {
  const rules = record.rules.filter(({ list }) => list === 'rules' || list === 'never')
  const rulePositions = new Map(rules.map(({ rule }, at) => [placeAndText(rule), at]))
  const fates: Fate[] = []
  const fatePositions = new Map<string, number>()
  let messages = 0
  function positionOf(found: Found | undefined): number {
    if (!found) return -1
    const { standing } = found
    const cause = found.cause && printable(found.cause)
    const rule = found.rule && rulePositions.get(placeAndText(found.rule))
    const message = messages < MOST_MESSAGES ? found.message?.slice(0, LONGEST_MESSAGE) : undefined
    return cached(fatePositions, `${standing}\0${rule}\0${cause}\0${message}`, () => {
      if (message !== undefined) messages++
      return fates.push({ standing, cause, message, rule }) - 1
    })
  }

  // A file that the fallback has left is held back by nothing, and has its rows from the other runner.
  const byPlatform = platforms.map(({ files }) => files.filter((file) => !isLeftToOther(file)))
  const files = lineUp(byPlatform, durationKey)
    .map(({ item: { path, project }, cells: records }): OverviewFile => {
      const selector = printSelector(path)
      const rows = rowsOf(records).map(([titles, cells]): Row => {
        const row: Row = [titles, cells.map(positionOf)]
        // A load error is run by running what holds it.
        const isError = titles.at(-1)?.startsWith(`${ERROR_TITLE}: `)
        const own = printSelector(path, isError ? titles.slice(0, -1) : titles)
        return own === selectorOf({ selector }, row) ? row : [titles, row[1], own]
      })
      return { path, selector, project, rows }
    })
    .toSorted((a, b) => compareText(a.path, b.path))

  return {
    title: reports.find((report) => report.package !== null)?.package ?? 'Tests',
    day: record.facts.day,
    platforms: platforms.map(({ label, description, environment, runs }) => ({
      label,
      description,
      runner: environment.runner,
      hasResults: runs.flat().some(({ isFirstRelease }) => !isFirstRelease),
    })),
    problems: problems.map(({ message }) => printable(message)),
    notes: record.notes.map(printable),
    rules: rules.map((each) => overviewRule(each, record.facts.day)),
    fates,
    files,
    migration: migrationOf(platforms),
  }
}

/** The rows of one file, given its record on each platform. */
function rowsOf(files: readonly (FileRecord | undefined)[]): FoundRow[] {
  const tests = files.map((file) => file?.tests ?? [])
  const faults = files.map((file) => file?.outcome?.faults ?? [])
  const errors = tests.map((own) => own.filter(({ cause }) => cause !== undefined))

  /** A test that another platform declared shares the fate of what kept it from loading here. */
  const unseen = ({ titles, cause, idle }: TestRecord, platform: number): Found | undefined => {
    const file = files[platform]
    if (cause !== undefined) return fateOfFile(file)
    if (!file || idle) return undefined
    const error = errors[platform]?.find((each) =>
      each.titles.slice(0, -1).every((title, depth) => titles[depth] === title),
    )
    const omission = file.omission ?? error?.omission
    if (omission) return { standing: 'leftOut', ...omitted(omission, error?.cause) }
    return error || hasNoResult(file) ? { standing: 'missing', cause: error?.cause } : undefined
  }
  const rows = lineUp(tests, byTitles).map(({ item, cells }): FoundRow => [
    item.titles,
    cells.map((test, platform) => (test ? fateOf(test) : unseen(item, platform))),
  ])
  if (rows.length === 0 && files.some(fateOfFile)) rows.push([[], files.map(fateOfFile)])
  const faultRows = lineUp(faults, byTitles).map(({ item, cells }): FoundRow => [
    item.titles,
    cells.map((fault) => fault && { standing: 'broken', ...thrown(fault.message) }),
  ])
  return rows.concat(faultRows)
}

function fateOfFile(file: FileRecord | undefined): Found | undefined {
  if (file?.omission) return { standing: 'unloaded', ...omitted(file.omission) }
  return file && hasNoResult(file)
    ? { standing: 'broken', cause: 'the file has no result' }
    : undefined
}

/** The first release says neither what was scheduled nor what came of it. */
function hasNoResult({ scheduled, outcome, tests }: FileRecord): boolean {
  return !outcome && (scheduled !== undefined || tests.length === 0)
}

function fateOf(test: TestRecord): Found {
  const { cause, idle, omission, outcome, expectation: rule } = test
  if (cause !== undefined) {
    return omission
      ? { standing: 'unloaded', ...omitted(omission, cause) }
      : { standing: 'broken', cause, message: outcome?.message }
  }
  if (outcome?.status === 'failed')
    return { standing: 'failed', ...thrown(failureMessageOf(test)), rule }
  if (outcome?.known !== undefined) {
    const { cause: line, message } = thrown(outcome.known)
    return { standing: 'known', cause: rule?.reason || line, message, rule }
  }
  if (outcome?.status === 'passed') return { standing: 'passed' }
  if (omission && !idle) return { standing: 'leftOut', ...omitted(omission) }
  return { standing: idle || outcome ? 'skipped' : 'missing' }
}

function omitted({ reason, rule }: Omission, cause?: string): Omit<Found, 'standing'> {
  return { cause: rule?.reason || cause || (rule ? ruleText(rule) : reason), rule }
}

function thrown(message: string): Pick<Found, 'cause' | 'message'> {
  // The paths in a report's messages start at the root already.
  return { cause: reasonOf(message, ''), message }
}

function overviewRule({ rule, state }: RuleRecord, day: string): OverviewRule {
  const { reason, issue, owner, expires } = rule
  return {
    text: printable(ruleText(rule)),
    place: printable(formatPlace(rule.place)),
    reason,
    issue,
    link: linkOf(issue),
    owner,
    expires,
    when: rule.when?.text,
    isStale: state === 'stale' || undefined,
    isExpired: (state !== 'dormant' && isExpired(rule, day)) || undefined,
  }
}

function linkOf(issue: string | undefined): string | undefined {
  return issue !== undefined && /^https?:\/\/\S+$/i.test(issue) && URL.canParse(issue)
    ? new URL(issue).href
    : undefined
}
