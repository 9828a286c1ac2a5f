import {
  brokenSuites,
  expiredRules,
  namesError,
  normalizeAll,
  reaches,
  type Conclusion,
  type Job,
  type Rule,
} from '#core/commands'
import type { Finding } from './finding.js'
import { findNeedless } from './needless.js'
import { findTwins } from './twins.js'

/** The run that `checkRules` needs: it loads all that may be loaded, whatever one run would pick. */
export const CHECK_JOB: Job = {
  collectOnly: true,
  wide: true,
  env: {
    TESTFILTER: '',
    TESTFILTER_FILE: '',
    TESTFILTER_TAGS: '',
    TESTFILTER_FILTERS: '',
    TESTFILTER_ORDER: '',
    TESTFILTER_EXCLUDED: '',
    TESTFILTER_FAILED: '',
    TESTFILTER_SCAN: '0',
  },
}

export interface Review {
  /** By file and line. A rule that is stale, or repeats another, is not also called needless. */
  readonly findings: readonly Finding[]
  readonly total: number
  /** How many rules are for another platform or profile, and so could not be judged stale. */
  readonly inactive: number
  /** How many files have titled rules that could not be judged, because they did not load. */
  readonly unreadFiles: number
}

export function checkRules(conclusion: Conclusion): Review {
  const { policy, files, warnings } = conclusion
  const { rules, dormant, never } = policy.settings
  const hidden = inBrokenSuites(conclusion)
  const stale = warnings.flatMap(({ kind, rule }): Finding[] => {
    if (kind === 'stale-selection')
      return [{ kind: 'stale', rule, leftAlone: 'without it, "only" could select other tests' }]
    if (kind !== 'stale') return []
    const leftAlone = hidden.has(rule)
      ? 'its file still fails to load, with another error'
      : undefined
    return [{ kind, rule, leftAlone }]
  })
  const expired = expiredRules([...rules, ...dormant]).map((rule): Finding => ({
    kind: 'expired',
    rule,
  }))
  const inVain = warnings.flatMap(({ kind, rule }): Finding[] =>
    kind === 'only-inclusions' ? [{ kind: 'needless', rule }] : [],
  )

  const firsts = new Map<Rule, Finding>()
  const twins = [...findTwins([...rules, ...dormant]), ...findTwins(never)]
  for (const finding of [...stale, ...twins, ...findNeedless(conclusion), ...inVain]) {
    if (!firsts.has(finding.rule)) firsts.set(finding.rule, finding)
  }
  const findings = [...firsts.values(), ...expired].toSorted(
    ({ rule: { place: a } }, { rule: { place: b } }) =>
      Number(a.source > b.source) - Number(a.source < b.source) || (a.line ?? 0) - (b.line ?? 0),
  )
  const unread = files.filter(
    (file) =>
      (!file.entries || brokenSuites(file).length > 0) &&
      policy.rules
        .forFile(file.description)
        .titledGroups.some(({ titled }) => titled.some(({ selector }) => !namesError(selector))),
  )
  return {
    findings,
    total: rules.length + dormant.length + never.length,
    inactive: dormant.length + rules.length - policy.rules.applied().length,
    unreadFiles: unread.length,
  }
}

/** One error may hide another, which would be back once the first is mended. */
function inBrokenSuites({ policy, files }: Conclusion): Set<Rule> {
  return new Set(
    files.flatMap((file) => {
      const broken = brokenSuites(file).map(normalizeAll)
      if (broken.length === 0) return []
      return [policy.rules, policy.never]
        .flatMap((list) => list.forFile(file.description).titledGroups)
        .flatMap(({ titled }) => titled)
        .filter(({ selector }) => broken.some((suite) => reaches(selector.titles, suite)))
    }),
  )
}
