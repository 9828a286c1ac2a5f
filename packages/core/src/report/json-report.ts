// The JSON report of a run: its type, and how a record becomes one.
import type { Description } from '../model/description.js'
import type { RunEnding } from '../model/protocol.js'
import { withoutMachinePaths, type Portable } from '../platform/machine-paths.js'
import { packageNameOf } from '../platform/manifest.js'
import { relativePath } from '../platform/paths.js'
import type { Omission } from '../run/gates/gate.js'
import { describe, inStableOrder, type RunFacts, type RunRecord } from '../run/record.js'
import type { Shard, View } from '../run/runner-info.js'
import { notesOf } from './failure.js'
import { mendedRules } from './mended.js'
import { reportedFiles, type ReportedFile, type ReportedReason } from './reported-file.js'
import { listedRules, portableRule, type ListedRule, type ReportedRule } from './reported-rule.js'
import { tally, type Counts, type Tally } from './tally.js'
import { warningsOf, warningTexts, type Warning } from './warning.js'

export interface ReportedNode {
  readonly kind: Description['kind']
  readonly selector: string
  readonly path: string
  readonly titles: readonly string[]
  readonly project?: string
  readonly cause?: string
}

/** What the `report` key writes. Within a version, fields are only ever added. */
export interface Report {
  readonly version: 1
  readonly runner: string
  readonly config: string | null
  readonly local: string | null
  readonly profile: string | null
  readonly seed: string | null
  readonly counts: Counts
  readonly leftOut: readonly (ReportedNode & {
    by: Omission['by']
    reason: string
    rule?: ReportedRule
  })[]
  readonly known: readonly (ReportedNode & { message: string; rule: ReportedRule })[]
  readonly errors: readonly ReportedNode[]
  readonly mended: readonly ReportedRule[]
  readonly warnings: readonly { kind: Warning['kind']; message: string; rule: ReportedRule }[]
  readonly notes: readonly string[]
  /** Why testfilter failed the run. Failing tests are the runner's to report. */
  readonly failure: string | null
  readonly failureKind: NonNullable<RunRecord['failure']>['kind'] | null
  /** The name in the nearest `package.json`, which tells this project's reports from another's. */
  readonly package: string | null
  readonly facts: Omit<RunFacts, 'runner'>
  readonly shard: (Shard & Pick<RunRecord, 'dealing'>) | null
  readonly view: Omit<View, 'shard'>
  readonly settings: ReportedSettings
  readonly gates: RunRecord['gates']
  readonly ending: RunEnding
  /** `files` and `reasons` refer to these by their positions, from 0. */
  readonly rules: readonly ListedRule[]
  /** Each reason for leaving something out, once. `files` refers to these by their positions. */
  readonly reasons: readonly ReportedReason[]
  readonly files: readonly ReportedFile[]
}

/** The settings that a reader of the report needs. Paths start at the root. */
export interface ReportedSettings extends Pick<
  RunRecord['settings'],
  | 'excluded'
  | 'profiles'
  | 'ruleFiles'
  | 'projectConfigs'
  | 'strict'
  | 'requested'
  | 'ordersFiles'
  | 'failedOnly'
  | 'hadFailures'
  | 'fallback'
> {
  readonly tags?: string
}

/** The report's text. Each entry of a list takes one line: indenting 100,000 tests triples their size. */
export function reportText(record: RunRecord): string {
  const fields = Object.entries(reportOf(record)).map(([key, value]: [string, unknown]) => {
    const entries = Array.isArray(value) ? value.map((entry) => JSON.stringify(entry)) : []
    const text =
      entries.length > 0 ? `[\n    ${entries.join(',\n    ')}\n  ]` : JSON.stringify(value)
    return `  "${key}": ${text}`
  })
  return `{\n${fields.join(',\n')}\n}\n`
}

/** The report of a run, in a stable order and without this machine's paths. */
export function reportOf(given: RunRecord): Report {
  const record = { ...given, files: inStableOrder(given) }
  const { root, settings, files, failure, ending } = record
  const { runner, ...facts } = record.facts
  const { shard, ...view } = record.view
  const { config, local, profile, seed } = settings
  const tallied = tally(files)
  const warningText = warningTexts(files)
  const portable: Portable = (text) => withoutMachinePaths(text, root)
  return {
    version: 1,
    runner,
    config: config === undefined ? null : relativePath(root, config),
    local: local === undefined ? null : relativePath(root, local),
    profile: profile ?? null,
    seed: seed ?? null,
    counts: tallied.counts,
    ...reportedLists(tallied, portable),
    mended: mendedRules(record).map((rule) => portableRule(rule, portable)),
    warnings: warningsOf(record).map((warning) => ({
      kind: warning.kind,
      message: portable(warningText(warning)),
      rule: portableRule(warning.rule, portable),
    })),
    notes: notesOf(record).map(portable),
    failure: failure ? portable(failure.message) : null,
    failureKind: failure?.kind ?? null,
    package: packageNameOf(root),
    facts,
    shard: shard ? { ...shard, dealing: record.dealing } : null,
    view,
    settings: reportedSettings(root, settings),
    gates: record.gates.map(({ by, text }) => ({ by, text: portable(text) })),
    ending: { ...ending, errors: ending.errors.map(portable).toSorted() },
    rules: listedRules(record.rules, root, portable),
    ...reportedFiles(record, portable),
  }
}

/** The report's lists of what was left out, failed as known, or did not load. */
export function reportedLists(
  { leftOut, known, errors }: Tally,
  portable: Portable = (text) => text,
): Pick<Report, 'leftOut' | 'known' | 'errors'> {
  return {
    leftOut: leftOut.map(({ file, test, omission: { by, reason, rule } }) => ({
      ...reportedNode(describe(file, test)),
      by,
      reason: portable(reason),
      rule: rule && portableRule(rule, portable),
    })),
    known: known.map(({ file, test, message, rule }) => ({
      ...reportedNode(describe(file, test)),
      message: portable(message),
      rule: portableRule(rule, portable),
    })),
    errors: errors.map(({ file, test }) => reportedNode(describe(file, test))),
  }
}

function reportedSettings(root: string, settings: RunRecord['settings']): ReportedSettings {
  const { excluded, profiles, strict, requested, ordersFiles, failedOnly, hadFailures } = settings
  const kept = { excluded, profiles, strict, requested, ordersFiles, failedOnly, hadFailures }
  const files = withFilePaths(settings, (file) => relativePath(root, file))
  return { ...kept, fallback: settings.fallback, tags: settings.tags?.text, ...files }
}

type NamedFiles = Pick<ReportedSettings, 'ruleFiles' | 'projectConfigs'>

/** The files that the settings name, with each path converted: to start at the root, or back. */
export function withFilePaths(settings: NamedFiles, convert: (path: string) => string): NamedFiles {
  return {
    ruleFiles: settings.ruleFiles.map(convert),
    projectConfigs: settings.projectConfigs.map(({ folder, config, local, ruleFiles }) => ({
      folder,
      config: config && convert(config),
      local: local && convert(local),
      ruleFiles: ruleFiles.map(convert),
    })),
  }
}

export function reportedNode(description: Description): ReportedNode {
  const { kind, selector, path, titles, project, cause } = description
  return { kind, selector, path, titles, project, cause }
}
