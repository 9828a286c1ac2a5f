import type { Description } from '../model/description.js'
import { relativePath } from '../platform/paths.js'
import type { Omission } from '../run/gates/gate.js'
import { ruleText, type Effect, type Rule } from '../rules/rule.js'
import { describe, type RunRecord } from '../run/record.js'
import { notesOf } from './failure.js'
import { mendedRules } from './mended.js'
import { tally, type Counts } from './tally.js'
import { warningsOf, warningTexts, type Warning } from './warning.js'

export interface ReportedRule {
  readonly text: string
  readonly effect: Effect
  /** From the root; or the variable, if the rule came from one. */
  readonly file: string
  readonly line?: number
  readonly reason?: string
  readonly issue?: string
  readonly owner?: string
  readonly expires?: string
}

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
}

export function reportOf(record: RunRecord): Report {
  const { root, facts, settings, files, failure } = record
  const { config, local, profile, seed } = settings
  const { counts, leftOut, known, errors } = tally(files)
  const warningText = warningTexts(files)
  return {
    version: 1,
    runner: facts.runner,
    config: config === undefined ? null : relativePath(root, config),
    local: local === undefined ? null : relativePath(root, local),
    profile: profile ?? null,
    seed: seed ?? null,
    counts,
    leftOut: leftOut.map(({ file, test, omission: { by, reason, rule } }) => ({
      ...reportedNode(describe(file, test)),
      by,
      reason,
      rule: rule && reportedRule(rule),
    })),
    known: known.map(({ file, test, message, rule }) => ({
      ...reportedNode(describe(file, test)),
      message,
      rule: reportedRule(rule),
    })),
    errors: errors.map(({ file, test }) => reportedNode(describe(file, test))),
    mended: mendedRules(record).map(reportedRule),
    warnings: warningsOf(record).map((warning) => ({
      kind: warning.kind,
      message: warningText(warning),
      rule: reportedRule(warning.rule),
    })),
    notes: notesOf(record),
    failure: failure?.message ?? null,
  }
}

export function reportedNode({
  kind,
  selector,
  path,
  titles,
  project,
  cause,
}: Description): ReportedNode {
  return { kind, selector, path, titles, project, cause }
}

export function reportedRule(rule: Rule): ReportedRule {
  const { effect, place, reason, issue, owner, expires } = rule
  return {
    text: ruleText(rule),
    effect,
    file: place.source,
    line: place.line,
    reason,
    issue,
    owner,
    expires,
  }
}
