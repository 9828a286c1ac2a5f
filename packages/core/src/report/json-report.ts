import type { Description } from '../model/description.js'
import { relativePath } from '../platform/paths.js'
import type { Omission } from '../run/gates/gate.js'
import { ruleText, type Effect, type Rule } from '../rules/rule.js'
import type { Conclusion } from './conclusion.js'
import { tally, type Counts } from './tally.js'
import { warningText, type Warning } from './warning.js'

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

export function reportOf({ policy, files, warnings, mended, notes, failure }: Conclusion): Report {
  const { root, config, local, profile } = policy.settings
  const { counts, leftOut, known, errors } = tally(files)
  return {
    version: 1,
    runner: policy.context.runner,
    config: config === undefined ? null : relativePath(root, config),
    local: local === undefined ? null : relativePath(root, local),
    profile: profile ?? null,
    seed: policy.seed ?? null,
    counts,
    leftOut: leftOut.map(({ description, omission: { by, reason, rule } }) => ({
      ...reportedNode(description),
      by,
      reason,
      rule: rule && reportedRule(rule),
    })),
    known: known.map(({ description, message, rule }) => ({
      ...reportedNode(description),
      message,
      rule: reportedRule(rule),
    })),
    errors: errors.map(reportedNode),
    mended: mended.map(reportedRule),
    warnings: warnings.map((warning) => ({
      kind: warning.kind,
      message: warningText(warning),
      rule: reportedRule(warning.rule),
    })),
    notes,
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
