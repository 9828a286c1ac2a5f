// What keeps a set of reports from showing that the whole suite ran, and passed.
import { resolve } from 'node:path'
import {
  durationKey,
  firstLine,
  groupBy,
  formatNumber,
  plural,
  ruleText,
  type FileRecord,
} from '#core/commands'
import type { StoredRun } from '../../results/reports/read-report.js'

export interface ReportProblem {
  readonly kind:
    | 'repeated-report'
    | 'missing-shard'
    | 'repeated-shard'
    | 'different-plans'
    | 'file-in-no-shard'
    | 'file-in-two-shards'
    | 'file-on-no-runner'
    | 'failed'
    | 'nothing-ran'
    | 'strict'
    | 'missing-platform'
    | 'broken'
    | 'silenced'
    | 'vanished'
  readonly message: string
  /** All the test files that it is about, of which the message names a few. */
  readonly files?: readonly string[]
}

const MOST_NAMED = 5

/** Each report once. Those of the first release hold so little that two shards may write the same. */
export function withoutCopies(reports: readonly StoredRun[]): {
  distinct: StoredRun[]
  problems: ReportProblem[]
} {
  const groups = [
    ...groupBy(reports, ({ isFirstRelease, name, digest }) =>
      isFirstRelease ? resolve(name) : digest,
    ).values(),
  ]
  return {
    distinct: groups.map(([first]) => first),
    problems: groups
      .filter((group) => group.length > 1)
      .map((group) => {
        const shard = group[0].record.view.shard
        const what = shard ? `the report of shard ${shard.index}/${shard.count}` : 'a report'
        return { kind: 'repeated-report', message: `${what} is repeated: ${namesOf(group)}` }
      }),
  }
}

/** For the reports of one run. */
export function shardProblems(shards: readonly StoredRun[]): ReportProblem[] {
  const count = shards[0]?.record.view.shard?.count
  if (count === undefined) return []
  const byCount = [...groupBy(shards, ({ record }) => record.view.shard?.count)]
  if (byCount.length > 1) {
    const plans = byCount.map(
      ([each = 0, group]) => `${plural(each, 'shard')} in ${namesOf(group)}`,
    )
    const message = `the shards are of different plans: ${plans.join('; ')}`
    return [{ kind: 'different-plans', message }]
  }

  const problems: ReportProblem[] = []
  const add = (kind: ReportProblem['kind'], message: string): void =>
    void problems.push({ kind, message })
  const byIndex = groupBy(shards, ({ record }) => record.view.shard?.index)
  const absent = count - byIndex.size
  if (absent > 0) {
    const first = Array.from(
      { length: Math.min(count, byIndex.size + MOST_NAMED) },
      (_, at) => at + 1,
    )
    const names = first.flatMap((index) => (byIndex.has(index) ? [] : `${index}/${count}`))
    const message =
      absent === 1 ? `shard ${some(names)} is missing` : `shards ${some(names, absent)} are missing`
    add('missing-shard', message)
  }
  for (const [index, group] of byIndex) {
    if (group.length > 1)
      add('repeated-shard', `shard ${index}/${count} is repeated: ${namesOf(group)}`)
  }
  // A shard that stopped before it dealt its files has failed, and is named for that.
  const dealt = shards.filter(({ record }) => record.dealing !== undefined)
  const dealings = [...groupBy(dealt, ({ record }) => record.dealing).values()]
  if (dealings.length > 1) {
    add(
      'different-plans',
      `the shards are of different plans, so their files, rules, filters, variables or durations differed: ${dealings.map(namesOf).join(' against ')}`,
    )
  }
  const filterings = [...groupBy(shards, filtersOf).values()]
  if (filterings.length > 1 && dealings.length <= 1) {
    add(
      'different-plans',
      `the shards were filtered differently, by their selection, rules, tags, test names or failed-only: ${filterings.map(namesOf).join(' against ')}`,
    )
  }
  return [...problems, ...coverageProblems(shards)]
}

/** What a shard was told to run. Its own failures, and what its machine offers, may differ. */
function filtersOf({ record: { gates, rules, view, settings } }: StoredRun): string {
  return JSON.stringify([
    gates.filter(({ by }) => by === 'selection' || by === 'tags' || by === 'filter'),
    rules.map(({ list, rule }) => `${list} ${ruleText(rule)}`),
    [view.narrowsTests === true, view.testFilter, settings.excluded],
    settings.failedOnly ?? gates.some(({ by }) => by === 'failed-only'),
  ])
}

function coverageProblems(shards: readonly StoredRun[]): ReportProblem[] {
  // Projects without names may each run the same file, so one key can stand for several.
  const tallies = new Map<
    string,
    { due: number; listed: number; dropped: number; ranIn: string[] }
  >()
  for (const { name, record } of shards) {
    for (const [key, files] of groupBy(record.files, durationKey)) {
      const tally = tallies.get(key) ?? { due: 0, listed: 0, dropped: 0, ranIn: [] }
      tallies.set(key, tally)
      tally.listed = Math.max(tally.listed, files.length)
      tally.due = Math.max(tally.due, files.filter(({ omission }) => !omission).length)
      for (const { scheduled, omission } of files) {
        if (scheduled) tally.ranIn.push(name)
        // Failed-only drops a file in the one shard that it was dealt to.
        else if (omission?.by === 'failed-only') tally.dropped++
      }
    }
  }
  const all = [...tallies]
  const lost = all.filter(([, { due, dropped, ranIn }]) => ranIn.length + dropped < due)
  const twice = all.filter(([, { listed, ranIn }]) => ranIn.length > listed)
  const problem = (
    kind: ReportProblem['kind'],
    text: string,
    found: typeof all,
  ): ReportProblem[] => {
    const names = found.map(([key, { ranIn }]) =>
      ranIn.length > 1 ? `${key} (${some(ranIn)})` : key,
    )
    const message = `${plural(found.length, 'file')} ${text}: ${some(names.toSorted())}`
    return found.length > 0 ? [{ kind, message, files: found.map(([key]) => key).toSorted() }] : []
  }
  return [
    ...problem('file-in-no-shard', 'ran in no shard', lost),
    ...problem('file-in-two-shards', 'ran in two shards or more', twice),
  ]
}

export function failureProblems({ name, record }: StoredRun): ReportProblem[] {
  const { files, ending, failure, view } = record
  const failed = files.flatMap(({ tests }) =>
    tests.filter(({ outcome }) => outcome?.status === 'failed'),
  )
  const loadErrors = failed.filter(({ cause }) => cause !== undefined).length
  const unfinished = files.filter(({ scheduled, outcome }) => scheduled && !outcome)
  if (ending.success && !failure && failed.length + unfinished.length === 0) return []
  const faults = files.flatMap(({ outcome }) => outcome?.faults ?? [])
  const causes = [
    failed.length > loadErrors && plural(failed.length - loadErrors, 'failed test'),
    loadErrors > 0 && plural(loadErrors, 'load error'),
    faults.length > 0 && `${plural(faults.length, 'failure')} outside tests`,
    unfinished.length > 0 && `${plural(unfinished.length, 'file')} without a result`,
    ending.isCutShort && 'it bailed out or was interrupted',
    ...ending.errors.slice(0, MOST_NAMED).map(firstLine),
    failure && firstLine(failure.message),
  ].filter(Boolean)
  const what = view.shard ? `shard ${view.shard.index}/${view.shard.count}` : 'the run'
  const why = causes.join(', ') || 'the runner gave no cause'
  return [{ kind: 'failed', message: `${what} failed (${name}): ${why}` }]
}

/** Each shard may be empty and pass, so only all of them together can tell. */
export function emptinessProblems(run: readonly StoredRun[]): ReportProblem[] {
  const hasRun = ({ tests }: FileRecord): boolean =>
    tests.some(({ outcome }) => outcome && outcome.status !== 'skipped')
  const isDone = (file: FileRecord): boolean => hasRun(file) || isLeftToOther(file)
  if (run.some(({ isFirstRelease, record }) => isFirstRelease || record.files.some(isDone)))
    return []
  return [{ kind: 'nothing-ran', message: `no test ran in ${namesOf(run)}` }]
}

export function isLeftToOther({ omission }: FileRecord): boolean {
  return omission?.by === 'fallback'
}

function namesOf(reports: readonly StoredRun[]): string {
  return some(reports.map(({ name }) => name))
}

export function some(names: readonly string[], count: number = names.length): string {
  const shown = names.slice(0, MOST_NAMED).join(', ')
  return count > MOST_NAMED ? `${shown} and ${formatNumber(count - MOST_NAMED)} more` : shown
}
