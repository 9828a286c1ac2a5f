import type { Doubt } from '../model/scanner.js'
import { printSelector } from '../model/selectors/print.js'
import { groupBy } from '../platform/collections.js'
import { relativePath } from '../platform/paths.js'
import { firstLine, formatNumber, plural, printable } from '../platform/printable.js'
import { nameRule, type Rule } from '../rules/rule.js'
import type { FileRecord, RunRecord } from '../run/record.js'
import { notesOf } from './failure.js'
import { mendedRules } from './mended.js'
import { tally, type Counts, type Known, type TestInFile } from './tally.js'
import { warningsOf, warningTexts } from './warning.js'

const MOST_LISTED = 10

/** The summary that is printed after a run. It has no lines if no rule or setting applied. */
export function summaryOf(
  record: RunRecord,
  mended: readonly Rule[] = mendedRules(record),
): string[] {
  const { files, settings } = record
  const { counts, leftOut, known, retried } = tally(files)
  const leftToOther = leftOut.find(({ omission }) => omission.by === 'fallback')
  const done = countsText(counts, leftToOther?.omission.reason)
  // Jest has no place for a skip's reason, and these depend on the machine, so they are spelled out.
  const unmet = new Set(
    leftOut.flatMap(({ omission }) => (omission.by === 'requires' ? omission.reason : [])),
  )
  const flaky = known.filter(({ rule }) => rule.effect === 'flaky')
  const warningText = warningTexts(files)
  const details = [
    ...(settings.seed === undefined ? [] : [seedText(settings.seed)]),
    ...doubtsText(files),
    ...firstLines([...unmet], (reason) => `skipped: ${reason}`, 'more requirement'),
    ...firstLines(flaky, flakyText, 'more flaky failure'),
    ...firstLines(retried, retriedText, 'more retried test'),
    ...mendedText(mended),
    ...notesOf(record).map((note) => `note: ${printable(note)}`),
    ...firstLines(
      warningsOf(record),
      (warning) => `warning: ${warningText(warning)}`,
      'more warning',
    ),
  ]
  const isSwitched = [settings.profile, settings.local, settings.excluded].some(Boolean)
  if (done === '' && details.length === 0 && !isSwitched) return []
  return [
    `testfilter: ${done || 'nothing left out'}`,
    ...[...sourcesText(record), ...details].map((line) => `  ${line}`),
  ]
}

export function seedText(seed: string): string {
  return printable(`random order with seed ${seed}; repeat it with TESTFILTER_ORDER=random:${seed}`)
}

/** Such as "2 files not loaded, 1 test skipped". It is empty if every count is 0. */
export function countsText(counts: Counts, leftTo: string = 'left to the other runner'): string {
  const { filesLeftToOther = 0 } = counts
  const scanned =
    counts.filesScannedOut > 0 ? ` (${formatNumber(counts.filesScannedOut)} by the scan)` : ''
  const parts: [number, string, string][] = [
    [filesLeftToOther, 'file', ` ${leftTo}`],
    [counts.filesNotLoaded - filesLeftToOther, 'file', ` not loaded${scanned}`],
    [counts.testsSkipped, 'test', ' skipped'],
    [counts.errorsSuppressed, 'error', ' suppressed'],
    [counts.knownFailures, 'known failure', ''],
    [counts.flakyFailures, 'flaky failure', ''],
    [counts.testsRetried ?? 0, 'test', ' passed on a retry'],
  ]
  return parts
    .flatMap(([count, noun, rest]) => (count > 0 ? plural(count, noun) + rest : []))
    .join(', ')
}

export function doubtText({ file, line, package: name, text }: Doubt): string {
  const place = line === undefined ? file : `${file}:${line}`
  return printable(`${name === undefined ? place : `the package ${name} (${place})`} ${text}`)
}

function doubtsText(files: readonly FileRecord[]): string[] {
  const doubts = files.flatMap(({ doubt, omission }) => (doubt && !omission ? doubt : []))
  const groups = groupBy(doubts, (doubt) => doubt.package ?? doubt.text)
  const [commonest] = [...groups.values()].toSorted((a, b) => b.length - a.length)
  if (!commonest?.[0]) return []
  const share =
    commonest.length < doubts.length ? `; in ${formatNumber(commonest.length)} of them` : ''
  return [
    `${plural(doubts.length, 'file')} loaded because the scan was in doubt${share}: ${doubtText(commonest[0])}`,
  ]
}

function sourcesText({ root, settings, rules }: RunRecord): string[] {
  const { config, projectConfigs, profile, local, excluded } = settings
  const selected = rules.find(({ list }) => list === 'selection')?.rule
  const own = projectConfigs.flatMap((each) => each.config ?? [])
  const locals = [local, ...projectConfigs.map((each) => each.local)]
  const used = [
    config && `config ${relativePath(root, config)}`,
    own.length === 1 && `project config ${relativePath(root, own.join(''))}`,
    own.length > 1 && plural(own.length, 'project config'),
    profile && `profile ${profile}`,
    ...locals.map((file) => file && `local file ${relativePath(root, file)}`),
    selected && `selection from ${selected.place.source}`,
    excluded && `TESTFILTER_EXCLUDED=${excluded}`,
  ].filter(Boolean)
  return used.length > 0 ? [printable(`using ${used.join(', ')}`)] : []
}

function flakyText({ file, test, message, rule }: Known): string {
  return `flaky failure of ${printSelector(file.path, test.titles)}: ${printable(firstLine(message))}; allowed by ${nameRule(rule)}`
}

function retriedText({ file, test: { titles, outcome } }: TestInFile): string {
  return `${printSelector(file.path, titles)} passed on try ${outcome?.tries}`
}

function mendedText(rules: readonly Rule[]): string[] {
  if (rules.length === 0) return []
  const textOf = (rule: Rule): string =>
    `all its tests passed, so this rule can go: ${nameRule(rule)}`
  return [
    ...firstLines(rules, textOf, 'more rule'),
    `${plural(rules.length, 'rule')} can go in all; "testfilter prune" takes out what is mended`,
  ]
}

/** A line for each of the first items. The others are only counted, since wording them takes time. */
function firstLines<T>(items: readonly T[], textOf: (item: T) => string, noun: string): string[] {
  const lines = items.slice(0, MOST_LISTED).map(textOf)
  const rest = items.length - lines.length
  return rest > 0 ? [...lines, `and ${plural(rest, noun)}; the JSON report lists them all`] : lines
}
