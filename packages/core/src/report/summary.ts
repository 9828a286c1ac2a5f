import { grouped, plural, printable } from '../platform/printable.js'
import { relativePath } from '../platform/paths.js'
import { nameRule } from '../rules/rule.js'
import type { Policy } from '../run/policy.js'
import type { Conclusion } from './conclusion.js'
import { tally, type Counts, type Known, type LeftOut } from './tally.js'
import { warningText } from './warning.js'

const MOST_LISTED = 10

/** A few lines for a person; none if nothing applied. */
export function summaryOf({ policy, files, warnings, mended, notes }: Conclusion): string[] {
  const { counts, leftOut, known } = tally(files)
  const { settings, seed } = policy
  const done = countsText(counts)
  const details = [
    ...(seed === undefined ? [] : [seedText(seed)]),
    ...some(unmetRequirements(leftOut), (line) => line, 'more requirement'),
    ...some(
      known.filter(({ rule }) => rule.effect === 'flaky'),
      flakyText,
      'more flaky failure',
    ),
    ...mended.map((rule) => `all its tests passed, so this rule can go: ${nameRule(rule)}`),
    ...notes.map((note) => `note: ${printable(note)}`),
    ...some(warnings, (warning) => `warning: ${warningText(warning)}`, 'more warning'),
  ]
  const hasApplied =
    done !== '' ||
    details.length > 0 ||
    [settings.profile, settings.local, settings.excluded].some(Boolean)
  return hasApplied
    ? [
        `testfilter: ${done || 'nothing left out'}`,
        ...[...sourcesText(policy), ...details].map((line) => `  ${line}`),
      ]
    : []
}

export function failureText(message: string): string {
  return `testfilter: ${message.split('\n').map(printable).join('\n')}`
}

export function seedText(seed: string): string {
  return printable(`random order with seed ${seed}; repeat it with TESTFILTER_ORDER=random:${seed}`)
}

function countsText(counts: Counts): string {
  const scanned =
    counts.filesScannedOut > 0 ? ` (${grouped(counts.filesScannedOut)} by the scan)` : ''
  const parts: [number, string, string][] = [
    [counts.filesNotLoaded, 'file', ` not loaded${scanned}`],
    [counts.testsSkipped, 'test', ' skipped'],
    [counts.errorsSuppressed, 'error', ' suppressed'],
    [counts.knownFailures, 'known failure', ''],
    [counts.flakyFailures, 'flaky failure', ''],
  ]
  return parts
    .flatMap(([count, noun, rest]) => (count > 0 ? plural(count, noun) + rest : []))
    .join(', ')
}

function sourcesText({
  settings: { root, config, profile, local, selection, excluded },
}: Policy): string[] {
  const used = [
    config && `config ${relativePath(root, config)}`,
    profile && `profile ${profile}`,
    local && `local file ${relativePath(root, local)}`,
    selection?.[0] && `selection from ${selection[0].place.source}`,
    excluded && `TESTFILTER_EXCLUDED=${excluded}`,
  ].filter(Boolean)
  return used.length > 0 ? [printable(`using ${used.join(', ')}`)] : []
}

/** Jest has no place for a skip's reason, and these depend on the machine, so they are spelled out. */
function unmetRequirements(leftOut: readonly LeftOut[]): string[] {
  return [
    ...new Set(
      leftOut.flatMap(({ omission }) =>
        omission.by === 'requires' ? `skipped: ${omission.reason}` : [],
      ),
    ),
  ]
}

function flakyText({ description, message, rule }: Known): string {
  const [line = ''] = message.trim().split('\n', 1)
  return `flaky failure of ${description.selector}: ${printable(line)}; allowed by ${nameRule(rule)}`
}

function some<T>(items: readonly T[], textOf: (item: T) => string, noun: string): string[] {
  const lines = items.slice(0, MOST_LISTED).map(textOf)
  const rest = items.length - lines.length
  return rest > 0 ? [...lines, `and ${plural(rest, noun)}; the JSON report lists them all`] : lines
}
