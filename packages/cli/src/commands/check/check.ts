// Gathers the findings about all rules from one run that only loads the files.
import {
  activeRulesIn,
  brokenSuites,
  groupBy,
  isExpired,
  namesError,
  rulesIn,
  warningsOf,
  type RunOptions,
  type RunRecord,
} from '#core/commands'
import { byPlace } from '../../results/edited-rules.js'
import { staleRuleReviewer } from '../../results/stale-rules.js'
import type { RuleFinding } from './finding.js'
import { findRedundantRules } from './redundant.js'
import { findDuplicates } from './duplicates.js'

/** The run that `checkRules` needs: it loads all that may be loaded, whatever one run would pick. */
export const CHECK_OPTIONS: RunOptions = {
  mode: 'check',
  overrides: {
    env: {
      TESTFILTER: '',
      TESTFILTER_FILE: '',
      TESTFILTER_TAGS: '',
      TESTFILTER_FILTERS: '',
      TESTFILTER_ORDER: '',
      TESTFILTER_EXCLUDED: '',
      TESTFILTER_FAILED: '',
    },
  },
}

export interface CheckResult {
  /** By file and line. A rule that is stale, or repeats another, is not also called needless. */
  readonly findings: readonly RuleFinding[]
  readonly total: number
  /** How many rules are for another platform or profile, and so could not be judged stale. */
  readonly inactive: number
  /** How many files have titled rules that could not be judged, because they did not load. */
  readonly unreadFiles: number
}

/** Judges the rules of a run that was made with `CHECK_OPTIONS`. */
export function checkRules(record: RunRecord): CheckResult {
  const { files, facts } = record
  const [rules, never] = [rulesIn(record.rules, 'rules'), rulesIn(record.rules, 'never')]
  const warnings = warningsOf(record)
  const expired = rules
    .filter((rule) => isExpired(rule, facts.day))
    .map((rule): RuleFinding => ({ kind: 'expired', rule }))
  const review = staleRuleReviewer(record)
  const stale = warnings.flatMap(({ kind, rule }): RuleFinding[] => {
    if (kind === 'stale') return [{ kind, rule, ...review(rule) }]
    const leftAlone = 'without it, "only" could select other tests'
    return kind === 'stale-selection' ? [{ kind: 'stale', rule, ...review(rule), leftAlone }] : []
  })
  const loneInclusions = warnings.flatMap(({ kind, rule }): RuleFinding[] =>
    kind === 'only-inclusions' ? [{ kind: 'needless', rule }] : [],
  )
  const all = [
    stale,
    findDuplicates(rules),
    findDuplicates(never),
    findRedundantRules(record),
    loneInclusions,
  ]
  const firsts = [...groupBy(all.flat(), ({ rule }) => rule).values()].map(([first]) => first)
  const findings = byPlace([...firsts, ...expired])
  const active = activeRulesIn(record.rules, 'rules')
  const unread = files.filter(
    (file) =>
      (!file.isCollected || brokenSuites(file).length > 0) &&
      active
        .forFile(file)
        .titledGroups.some(({ titled }) => titled.some(({ selector }) => !namesError(selector))),
  )
  return {
    findings,
    total: rules.length + never.length,
    inactive: rules.length - active.all.length,
    unreadFiles: unread.length,
  }
}
