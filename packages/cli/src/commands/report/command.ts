// `testfilter report`: merges the reports of shards and platforms, and prints or writes the result.
import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import {
  annotation,
  findConfig,
  folderOfConfig,
  isGitHubActions,
  mendedRules,
  printable,
  ConfigErrors,
  readText,
  reportedLists,
  reportedRule,
  TestFilterError,
  warningsOf,
  warningTexts,
  type Tally,
  type Warning,
} from '#core/commands'
import type { FileEdit } from '../../editing/file-edit.js'
import { EXIT, type CommandResult, type Invocation } from '../invocation.js'
import { asText, jsonLines } from '../../terminal/output.js'
import { causesOf, pageOf, testsIn, totalsOf, type Overview } from '#page'
import { readReports } from '../../results/reports/read-report.js'
import { mergeAgainst, overviewChanges, reportedTestChange } from './against.js'
import { tallyPlatforms } from './counts.js'
import { durationsText } from './durations.js'
import { markdownOf } from './markdown.js'
import { merge, type Merged } from './merge.js'
import type { ReportProblem } from './problems.js'
import { failuresOf, summaryText } from './text.js'
import { overviewOf } from './to-overview.js'

interface Flags {
  readonly against?: readonly string[]
  readonly strict?: boolean
  readonly markdown?: boolean
  readonly html?: string
  readonly durations?: string
}

type Worded = Warning & { readonly message: string }

const NO_WARNING: ReportProblem = { kind: 'strict', message: '--strict allows no warning' }
const LOSES_FILES: readonly ReportProblem['kind'][] = [
  'file-in-no-shard',
  'missing-shard',
  'different-plans',
  'nothing-ran',
]

export function perform({ operands, flags }: Invocation<Flags>): CommandResult {
  const reports = readReports(operands, localRoot())
  const base = flags.against && readReports(flags.against, localRoot())
  const victim = [flags.html, flags.durations].find((file) => file !== undefined && isReport(file))
  if (victim !== undefined)
    throw new TestFilterError(`testfilter: ${victim} is a report, and would be overwritten`)
  const { changes, ...found } = base
    ? mergeAgainst(reports, base, flags.strict === true)
    : { ...merge(reports), changes: undefined }
  const textOf = warningTexts(found.record.files)
  const warnings = warningsOf(found.record).map((each) => ({ ...each, message: textOf(each) }))
  const isRefused = flags.strict && warnings.length > 0
  const merged = { ...found, problems: found.problems.concat(isRefused ? NO_WARNING : []) }
  const overview = { ...overviewOf(merged), changes: changes && overviewChanges(changes) }
  const tally = tallyPlatforms(merged.platforms)

  const edit = (file: string | undefined, text: () => string): FileEdit[] =>
    file === undefined ? [] : [{ file: resolve(file), content: Buffer.from(text()) }]
  // Durations that lack a shard's files would unbalance every later run.
  const isPartial = merged.problems.some(({ kind }) => LOSES_FILES.includes(kind))
  const edits = [
    ...edit(flags.html, () => pageOf(overview)),
    ...(isPartial ? [] : edit(flags.durations, () => durationsText(merged.platforms))),
  ]

  const messages = merged.problems.map(({ message }) => `testfilter: ${printable(message)}`)
  if (isPartial && flags.durations !== undefined)
    messages.push(
      `testfilter: ${printable(flags.durations)} is not written, since it would lack files`,
    )
  const annotations = isGitHubActions(process.env)
    ? warnings.map(({ rule, message }) => annotation(rule.place, message, process.env))
    : []
  const json = (): object => ({
    ...jsonOf(merged, overview, tally, warnings),
    changes: changes?.map(reportedTestChange),
  })
  const texts = warnings.map(({ message }) => message)
  const lines = (): string[] =>
    flags.markdown
      ? markdownOf(overview, merged.record, tally.counts, texts)
      : summaryText(merged, overview, tally.counts)
  const data = flags.json ? jsonLines(json()) : asText(lines())
  const code = merged.problems.length > 0 ? EXIT.no : EXIT.ok
  return { code, data, edits, messages: [...asText(messages), ...annotations] }
}

/** Where the name after `--html` is forgotten, the first of `r/*.json` takes its place. */
function isReport(file: string): boolean {
  const isFile = statSync(file, { throwIfNoEntry: false })?.isFile() === true
  return isFile && /^\s*\{[^{]*"runner":/.test(readText(file).text)
}

/** Only annotations need it, to find a rule's file. So a broken or missing config is no fault here. */
function localRoot(): string {
  const config = findConfig(process.cwd(), new ConfigErrors())
  return config === undefined ? process.cwd() : folderOfConfig(config)
}

function jsonOf(
  { reports, platforms, record, problems }: Merged,
  overview: Overview,
  tally: Tally,
  warnings: readonly Worded[],
): object {
  const { files, fates } = overview
  return {
    success: problems.length === 0,
    problems,
    reports: reports.map(({ name }) => name),
    platforms: platforms.map(({ label, runs }, at) => {
      const own = runs.flat()
      const facts = own[0]?.isFirstRelease ? null : own[0]?.record.facts
      const names = own.map(({ name }) => name)
      return { label, facts, reports: names, tests: totalsOf(files, fates, at) }
    }),
    tests: totalsOf(files, fates),
    counts: tally.counts,
    failures: failuresOf(overview, record),
    causes: causesOf(overview).map(({ text, totals, files: held }) => ({
      text,
      tests: testsIn(totals),
      files: held.size,
    })),
    migration: overview.migration,
    ...reportedLists(tally),
    mended: mendedRules(...reports.map((report) => report.record)).map(reportedRule),
    warnings: warnings.map(({ kind, message, rule }) => ({
      kind,
      message,
      rule: reportedRule(rule),
    })),
    notes: record.notes,
  }
}
