// `check --fix`: removes the stale rules, or narrows them to where they may still match.
import { judgeRules, tableOf, type RunnerName, type RunRecord } from '#core/commands'
import { changeRules, type RuleChange } from '../../editing/change-rules.js'
import type { FileEdit } from '../../editing/file-edit.js'
import { rulesOf } from '../../results/edited-rules.js'
import type { RuleFinding } from './finding.js'

export interface Fix {
  readonly edits: readonly FileEdit[]
  readonly changes: readonly RuleChange[]
  /** With the line numbers that their rules have after the edits. */
  readonly remaining: readonly RuleFinding[]
}

/** Takes the stale rules out of this environment, wherever that is safe. Writes nothing. */
export function fixFindings(
  findings: readonly RuleFinding[],
  record: RunRecord,
  runners: readonly RunnerName[],
): Fix {
  const judgements = new Map(
    judgeRules(tableOf([record]), { runners, passes: 1 }).map((each) => [each.rule, each]),
  )
  const wanted = findings.flatMap(({ kind, rule, leftAlone }): RuleChange[] => {
    const change = kind === 'stale' && leftAlone === undefined && judgements.get(rule)?.change
    return change ? [{ rule, ...change }] : []
  })
  const files = { ...record, rules: rulesOf([record]) }
  const { draft, done: changes, leftAlone, moved } = changeRules(wanted, files)
  const fixed = new Map(changes.map((change) => [change.rule, change]))
  const remaining = findings
    .filter(({ kind, rule }) => !(kind === 'stale' ? fixed.has(rule) : fixed.get(rule)?.isRemoval))
    .map(({ rule, other, ...finding }) => ({
      ...finding,
      rule: moved(rule),
      other: other && moved(other),
      leftAlone:
        finding.kind === 'stale'
          ? (finding.leftAlone ?? leftAlone.get(rule) ?? judgements.get(rule)?.kept)
          : undefined,
    }))
  return { edits: draft.edits, changes, remaining }
}
