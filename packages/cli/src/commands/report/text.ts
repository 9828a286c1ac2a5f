// The summary of `report` as plain text.
import {
  durationKey,
  ERROR_TITLE,
  type RunRecord,
  countsText,
  firstFew,
  formatNumber,
  mendedRules,
  plural,
  printable,
  printSelector,
  summaryOf,
  type Counts,
} from '#core/commands'
import { firstLines } from '../../terminal/output.js'
import {
  changesText,
  standingOf,
  totalsOf,
  type Overview,
  type OverviewChange,
  type Totals,
} from '#page'
import type { Merged } from './merge.js'
import { migrationLines } from './migration.js'

const MOST_LISTED = 10

/** A run's summary, with the results of each platform. */
export function summaryText(
  { reports, platforms, record }: Merged,
  overview: Overview,
  counts: Counts,
): string[] {
  const results = platforms.map(({ label, runs }, at) => {
    const own = runs.flat()
    const text = overview.platforms[at]?.hasResults
      ? resultsText(totalsOf(overview.files, overview.fates, at))
      : 'no results'
    const noun = own.every((report) => report.record.view.shard) ? 'shard' : 'report'
    return printable(`${label}, ${plural(own.length, noun)}: ${text}`)
  })
  const failures = failuresOf(overview, record).map(
    ({ selector, cause }) => `failed: ${selector}${isLoadError(selector) ? '' : `: ${cause}`}`,
  )
  const lines = [
    ...results,
    ...(overview.migration ? migrationLines(overview.migration) : []),
    ...firstFew(failures, MOST_LISTED, (count) => `and ${plural(count, 'more failure')}`),
  ]
  return [
    ...changeLines(overview),
    `testfilter: ${countsText(counts) || 'nothing left out'}`,
    ...lines.map((line) => `  ${line}`),
    ...summaryOf(record, mendedRules(...reports.map((report) => report.record))).slice(1),
  ]
}

function changeLines({ changes, platforms }: Overview): string[] {
  if (!changes) return []
  const lines = changes.map((each) => `  ${testChangeText(each, platforms.length, printable)}`)
  return [`testfilter: against the base, ${changesText(changes)}`, ...firstLines(lines)]
}

/** `spell` makes safe what came from the tests. */
export function testChangeText(
  { change, selector, project, titles, tests, platforms, detail }: OverviewChange,
  platformCount: number,
  spell: (text: string) => string,
): string {
  const parts = [
    `${change}: ${spell(selector)}`,
    titles.length === 0 && ` (${plural(tests, 'test')})`,
    project && ` in ${spell(project)}`,
    platformCount > 1 && ` on ${spell(platforms.join(', '))}`,
    detail && `: ${spell(detail)}`,
  ]
  return parts.filter(Boolean).join('')
}

/** Its selector ends in its cause. */
export const isLoadError = (selector: string): boolean => selector.includes(` > ${ERROR_TITLE}: `)

export interface Failure {
  readonly selector: string
  readonly cause: string
  readonly platforms: readonly string[]
}

/** A file that no run was given, as in a missing shard, has not failed: a problem names it. */
export function failuresOf({ files, fates, platforms }: Overview, record: RunRecord): Failure[] {
  const given = new Set(
    record.files.filter(({ scheduled }) => scheduled !== false).map(durationKey),
  )
  const isFailure = (standing?: string): boolean => standing === 'failed' || standing === 'broken'
  return files.flatMap(({ path, project, rows }) =>
    rows
      .filter(
        (row) => given.has(durationKey({ path, project })) && isFailure(standingOf(row, fates)),
      )
      .map(([titles, cells]) => ({
        selector: printSelector(path, titles),
        cause: cells.map((at) => fates[at]).find((fate) => isFailure(fate?.standing))?.cause ?? '',
        platforms: platforms.flatMap(({ label }, at) =>
          isFailure(fates[cells[at] ?? -1]?.standing) ? label : [],
        ),
      })),
  )
}

function resultsText({ passed, failed, known, leftOut, missing }: Totals): string {
  const others = {
    failed,
    'failed as known': known,
    'left out': leftOut,
    'without a result': missing,
  }
  return [
    `${formatNumber(passed)} passed`,
    ...Object.entries(others).flatMap(([word, count]) =>
      count > 0 ? `${formatNumber(count)} ${word}` : [],
    ),
  ].join(', ')
}
