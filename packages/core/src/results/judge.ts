// The one judge of whether a rule is still needed, for `prune`, `check --fix` and a run's summary.
// A rule goes only from the environments in which a run showed that it is not needed.
import { groupBy } from '../platform/collections.js'
import { formatNumber, plural } from '../platform/printable.js'
import type { RunnerName } from '../rules/condition.js'
import type { Rule } from '../rules/rule.js'
import type { RuleRecord } from '../run/record.js'
import { namesAnyFile } from '../run/unseen-files.js'
import { narrowed } from './conditions.js'
import { elsewhere, isShared, mayServeOtherFiles } from './elsewhere.js'
import type { RunEnvironment } from './environment.js'
import { findingsOf, PASSES_BY_CHANCE, type Findings } from './findings.js'
import type { ResultTable } from './table.js'

export interface RuleJudgement {
  readonly rule: Rule
  /** It matches nothing in any environment in which it applied. */
  readonly isStale: boolean
  readonly change?: { readonly isRemoval?: true; readonly when?: string; readonly count?: number }
  /** Why it stays although no failure shows that all of it is needed. */
  readonly kept?: string
}

export interface JudgeOptions {
  /** All that the project has set up. */
  readonly runners: readonly RunnerName[]
  /** How often a test must have passed in one environment. */
  readonly passes: number
}

const NOT_JUDGED: Partial<Record<RuleRecord['state'], string>> = {
  inactive: 'not judged, since its condition does not hold here',
  dormant: 'not judged, since its profile is not chosen',
}

/** Each rule must be one object in all records of the table. */
export function judgeRules(table: ResultTable, { runners, passes }: JudgeOptions): RuleJudgement[] {
  const records = table.columns.flatMap((column) => column.records)
  const all = findingsOf(table, passes)
  const hopeful = [...all].filter(
    ([, { mended, needed, count }]) =>
      mended.length > 0 || needed.length === 0 || count !== undefined,
  )
  const open = mayServeOtherFiles(
    hopeful.map(([rule]) => rule),
    table,
  )
  const listings = new Map<string, string[][]>()
  const isGone = (rule: Rule): boolean =>
    !all.get(rule)?.reachesFile &&
    !rule.selector.paths.some((path) => namesAnyFile(records[0]?.root ?? '', path, listings))
  const without = (
    rule: Rule,
    drop: RunEnvironment[],
    keep: RunEnvironment[],
  ): string | null | undefined =>
    narrowed(rule.when, [...keep, ...elsewhere(rule, drop, table, runners)], drop)

  function judge(rule: Rule, findings: Findings): Pick<RuleJudgement, 'change' | 'kept'> {
    const { mended, needed, unknown, count, share } = findings
    if (findings.isStale && !isShared(rule, records[0]?.settings) && isGone(rule))
      return { change: { isRemoval: true } }
    if (open.has(rule)) {
      const others = isShared(rule, records[0]?.settings)
        ? 'other configs may use its file, or other packages its <rootDir>'
        : 'it may match files or projects that the runner was not offered'
      return { kept: `not judged, since ${others}` }
    }
    const when = without(rule, mended, [...needed, ...unknown])
    if (when === null) return { change: { isRemoval: true } }
    if (when !== rule.when?.text) return { change: { when } }
    if (mended.length > 0)
      return { kept: 'it is not needed here, but its condition cannot say where else it is' }
    if (count !== undefined) {
      if (without(rule, needed, unknown) === null) return { change: { count } }
      return { kept: `its count could be ${count} here, but it also holds where no test ran` }
    }
    if (share && rule.count === undefined && ['exclude', 'failing'].includes(rule.effect)) {
      const cure =
        rule.effect === 'failing' ? 'give it a count, or "passing" rules' : 'it could be narrower'
      return {
        kept: `${formatNumber(share.passed)} of its ${plural(share.all, 'test')} passed, so ${cure}`,
      }
    }
    if (needed.length > 0 || ['include', 'passing'].includes(rule.effect)) return {}
    if (['serial', 'alone'].includes(rule.effect))
      return { kept: 'no run can show that it is needless' }
    return rule.effect === 'flaky' || rule.effect === 'retry'
      ? {
          kept: `not judged, since that takes ${PASSES_BY_CHANCE} passes, in the reports of prune --from`,
        }
      : { kept: 'not judged, since not all of its tests ran' }
  }

  const listed = records.flatMap(({ rules }) =>
    rules.filter(({ list }) => list === 'rules' || list === 'never'),
  )
  return [...groupBy(listed, ({ rule }) => rule)].map(([rule, [first]]): RuleJudgement => {
    const findings = all.get(rule)
    const { isStale = false } = findings ?? {}
    if (!findings) return { rule, isStale, kept: first && NOT_JUDGED[first.state] }
    if (first?.list !== 'never') return { rule, isStale, ...judge(rule, findings) }
    // What `never` names does not run, so its rules can only go stale. They take no `when`.
    const judgement = findings.mended.length > 0 ? judge(rule, findings) : {}
    const kept = 'it is stale here, but may match for another runner, profile or variable'
    return { rule, isStale, ...(judgement.change?.when ? { kept } : judgement) }
  })
}
