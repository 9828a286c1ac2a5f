import {
  activeRulesIn,
  brokenSuites,
  compareText,
  isExpired,
  namesError,
  NearMisses,
  normalizeAll,
  reaches,
  rulesIn,
  warningsOf,
  type ActiveRules,
  type FileRecord,
  type NearMiss,
  type Rule,
  type RunOptions,
  type RunRecord,
} from '#core/commands'
import type { Finding } from './finding.js'
import { findNeedless } from './needless.js'
import { appliesWhenever, findTwins } from './twins.js'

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

/** Far more than a run spends on near misses, since a rule without one is deleted. */
const MOST_TRIES = 20_000_000

export interface Review {
  /** By file and line. A rule that is stale, or repeats another, is not also called needless. */
  readonly findings: readonly Finding[]
  readonly total: number
  /** How many rules are for another platform or profile, and so could not be judged stale. */
  readonly inactive: number
  /** How many files have titled rules that could not be judged, because they did not load. */
  readonly unreadFiles: number
}

export function checkRules(record: RunRecord): Review {
  const { files, facts } = record
  const [rules, never] = [rulesIn(record.rules, 'rules'), rulesIn(record.rules, 'never')]
  const expired = rules
    .filter((rule) => isExpired(rule, facts.day))
    .map((rule): Finding => ({ kind: 'expired', rule }))
  const inVain = warningsOf(record).flatMap(({ kind, rule }): Finding[] =>
    kind === 'only-inclusions' ? [{ kind: 'needless', rule }] : [],
  )
  const firsts = new Map<Rule, Finding>()
  const all = [findStale(record), findTwins(rules), findTwins(never), findNeedless(record), inVain]
  for (const finding of all.flat()) {
    if (!firsts.has(finding.rule)) firsts.set(finding.rule, finding)
  }
  const findings = [...firsts.values(), ...expired].toSorted(
    ({ rule: { place: a } }, { rule: { place: b } }) =>
      compareText(a.source, b.source) || (a.line ?? 0) - (b.line ?? 0),
  )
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

/** The stale rules, each with why it must not be removed for the user, if it must not. */
export function findStale(record: RunRecord): Finding[] {
  const { rules, files } = record
  const hidden = inBrokenSuites(files, [
    activeRulesIn(rules, 'rules'),
    activeRulesIn(rules, 'never'),
  ])
  const nearMisses = new NearMisses(files, MOST_TRIES)
  return warningsOf(record).flatMap(({ kind, rule }): Finding[] => {
    if (kind !== 'stale' && kind !== 'stale-selection') return []
    const nearMiss = nearMisses.of(rule)
    const obstacles = [
      kind === 'stale-selection' && 'without it, "only" could select other tests',
      hidden.has(rule) && 'its file still fails to load, with another error',
      !nearMiss &&
        nearMisses.isSpent &&
        'too many rules are stale to look for a near miss of each; run it again',
      nearMiss && isStillNeeded(rule, nearMiss) && `write ${nearMiss.text} in its place`,
    ]
    return [
      {
        kind: 'stale',
        rule,
        nearMiss: nearMiss?.text,
        leftAlone: obstacles.find(Boolean) || undefined,
      },
    ]
  })
}

/** Whether the rule would change something if it named its near miss. */
function isStillNeeded(rule: Rule, { targets }: NearMiss): boolean {
  // A misspelled key names no test.
  if (targets.length === 0) return true
  const { effect } = rule
  // What leaves a test out only here, as a local file or a condition does, is no stand-in for the rule.
  const isLeftOut = ({ omission }: Pick<FileRecord, 'omission'>): boolean =>
    omission?.rule !== undefined &&
    omission.rule.layer <= rule.layer &&
    appliesWhenever(omission.rule, rule)
  return targets.some(({ file, tests }) => {
    if (tests.length === 0)
      return effect === 'include' ? file.omission !== undefined : !isLeftOut(file)
    if (effect === 'include') return tests.some(({ omission }) => omission)
    const running = tests.filter((test) => !isLeftOut(test))
    if (effect === 'exclude') return running.length > 0
    return running.some(
      (test) => !(effect === 'slow' || effect === 'retry' ? test[effect] : test.expectation),
    )
  })
}

/** One error may hide another, which would be back once the first is mended. */
function inBrokenSuites(files: readonly FileRecord[], lists: readonly ActiveRules[]): Set<Rule> {
  return new Set(
    files.flatMap((file) => {
      const broken = brokenSuites(file).map(normalizeAll)
      if (broken.length === 0) return []
      return lists
        .flatMap((list) => list.forFile(file).titledGroups)
        .flatMap(({ titled }) => titled)
        .filter(({ selector }) => broken.some((suite) => reaches(selector.titles, suite)))
    }),
  )
}
