// Many reports as one record, with what is wrong with them as a set.
import { groupBy, durationKey, plural, type FileRecord, type RunRecord } from '#core/commands'
import type { StoredRun } from '../../results/reports/read-report.js'
import { handOverNotes, handOverProblems } from './hand-over.js'
import { mergeFiles } from './merge-files.js'
import { mergeRules, OVER_PLATFORMS, OVER_RUNS, rulesOverShards } from './merge-rules.js'
import { platformsOf, type Platform } from './platforms.js'
import {
  emptinessProblems,
  failureProblems,
  shardProblems,
  withoutCopies,
  type ReportProblem,
} from './problems.js'

export interface MergedPlatform extends Platform, Pick<RunRecord, 'files' | 'rules' | 'notes'> {
  readonly problems: readonly ReportProblem[]
}

export interface Merged {
  readonly reports: readonly StoredRun[]
  readonly platforms: readonly MergedPlatform[]
  /** Each test with its worst result. Its facts and settings are those of the latest report. */
  readonly record: RunRecord
  readonly problems: readonly ReportProblem[]
}

/** `given` must not be empty. A run that `mayFail` is no problem for having failed. */
export function merge(
  given: readonly StoredRun[],
  mayFail: (record: RunRecord) => boolean = () => false,
): Merged {
  const { distinct: reports, problems: copies } = withoutCopies(given)
  const platforms = platformsOf(reports).map((platform) => mergePlatform(platform, mayFail))
  const where = (label: string): string => (platforms.length > 1 ? `${label}: ` : '')
  const problems = platforms.flatMap((platform) =>
    [...platform.problems, ...handOverProblems(platform, platforms)].map((problem) => ({
      ...problem,
      message: where(platform.label) + problem.message,
    })),
  )
  const records = reports.map(({ record }) => record)
  const latest = records.reduce((a, b) => (b.facts.day > a.facts.day ? b : a))
  const old = reports.filter(({ isFirstRelease }) => isFirstRelease).length
  const notes = [
    ...records.flatMap((record) => record.notes),
    ...platforms.flatMap((platform) => handOverNotes(platform, platforms)),
    ...platforms.flatMap(({ label, notes: own }) => own.map((note) => where(label) + note)),
  ]
  if (old > 0)
    notes.push(
      `the first release of testfilter wrote ${plural(old, 'report')} without test results or shards, so a failed test or a missing shard would not show there`,
    )
  const shared = <Key extends 'seed' | 'profile' | 'excluded'>(
    key: Key,
  ): RunRecord['settings'][Key] | undefined =>
    records.every(({ settings }) => settings[key] === latest.settings[key])
      ? latest.settings[key]
      : undefined
  const rules = platforms.map((platform) => platform.rules)
  const record: RunRecord = {
    root: latest.root,
    facts: latest.facts,
    view: { seesAllFiles: records.every(({ view }) => view.seesAllFiles) },
    settings: {
      ...latest.settings,
      seed: shared('seed'),
      profile: shared('profile'),
      excluded: shared('excluded'),
    },
    gates: latest.gates,
    rules: mergeRules(rules, OVER_PLATFORMS),
    files: mergeFiles(platforms.map(({ files }) => files)),
    notes: [...new Set(notes)],
    ending: { success: copies.length + problems.length === 0, errors: [] },
  }
  return { reports, platforms, record, problems: [...copies, ...problems] }
}

function mergePlatform(
  platform: Platform,
  mayFail: (record: RunRecord) => boolean,
): MergedPlatform {
  const runs = platform.runs.map((reports) => {
    const gaps = shardProblems(reports)
    const records = reports.map(({ record }) => record)
    return {
      problems: [
        ...gaps,
        ...reports.filter(({ record }) => !mayFail(record)).flatMap(failureProblems),
        ...emptinessProblems(reports),
      ],
      rules: rulesOverShards(records, gaps.length === 0),
      files: mergeFiles(records.map(({ files }) => files)),
    }
  })
  const [files, rules] = [runs.map((run) => run.files), runs.map((run) => run.rules)]
  const repeated = countRepeated(files)
  const note = `${plural(repeated, 'file')} ran in more than one run; each test counts with its worst result`
  return {
    ...platform,
    problems: runs.flatMap(({ problems }) => problems),
    rules: mergeRules(rules, OVER_RUNS),
    files: mergeFiles(files),
    notes: repeated > 0 ? [note] : [],
  }
}

function countRepeated(runs: readonly (readonly FileRecord[])[]): number {
  const keys = runs.flatMap((files) => [
    ...new Set(files.filter(({ scheduled }) => scheduled).map(durationKey)),
  ])
  return [...groupBy(keys, (key) => key).values()].filter(({ length }) => length > 1).length
}
