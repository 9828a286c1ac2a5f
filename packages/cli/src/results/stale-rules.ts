// What a stale rule may have been meant for, and whether that keeps it from being removed.
import {
  activeRulesIn,
  brokenSuites,
  NearMisses,
  normalizeAll,
  reaches,
  type ActiveRules,
  type FileRecord,
  type NearMiss,
  type Rule,
  type RunRecord,
} from '#core/commands'

/** Far more than a run spends on near misses, since a rule without one is deleted. */
const MOST_TRIES = 20_000_000
const TOO_MANY = 'too many rules are stale to look for a near miss of each; run it again'
const STILL_BROKEN = 'its file still fails to load, with another error'

export interface StaleRule {
  /** What it may have been meant to say. */
  readonly nearMiss?: string
  /** Why it must not be removed for the user. */
  readonly leftAlone?: string
  /** The reason is that its near miss is still needed. */
  readonly isMisspelled?: boolean
}

/** Gives a function that says of a stale rule what it may have meant, and whether it must stay. */
export function staleRuleReviewer({ rules, files }: RunRecord): (rule: Rule) => StaleRule {
  const hidden = inBrokenSuites(files, [
    activeRulesIn(rules, 'rules'),
    activeRulesIn(rules, 'never'),
  ])
  const nearMisses = new NearMisses(files, MOST_TRIES)
  return (rule) => {
    const nearMiss = nearMisses.of(rule)
    const stale = { nearMiss: nearMiss?.text, leftAlone: undefined }
    if (hidden.has(rule)) return { ...stale, leftAlone: STILL_BROKEN }
    if (!nearMiss && nearMisses.isSpent) return { ...stale, leftAlone: TOO_MANY }
    if (!nearMiss || !isStillNeeded(rule, nearMiss)) return stale
    return { ...stale, leftAlone: `write ${nearMiss.text} in its place`, isMisspelled: true }
  }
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
    if (effect === 'slow' || effect === 'retry') return running.some((test) => !test[effect])
    // A wider rule that asks less of the test is no stand-in.
    return running.some(
      ({ expectation }) => expectation?.effect !== effect || expectation.error !== rule.error,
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

/** Whether the condition of `rule` holds wherever that of `other` does, as far as texts can tell. */
export function appliesWhenever(rule: Rule, other: Rule): boolean {
  return !rule.when || rule.when.text.replace(/\s/g, '') === other.when?.text.replace(/\s/g, '')
}
