// What one run of one file says of each rule: whether its tests would have passed without it.
import {
  brokenSuites,
  hitsOn,
  namesError,
  normalizeAll,
  reaches,
  standingExclusions,
  type FileRecord,
  type FileRules,
  type Rule,
  type RunRecord,
  type TestRecord,
} from '#core/commands'
import { rulesAt } from '../../evidence/reach.js'
import { ownEnding } from '../../evidence/replay.js'

/** Counts of the rule's tests. `unknown` ones did not run, or may be hidden. */
export interface Usage {
  passed: number
  failed: number
  unknown: number
}

/** A test that takes more than this share of its usual timeout may exceed it on a busy machine. */
const SAFE_SHARE = 0.5

/** A rule that is not in the answer has no test in the file. */
export function usageIn(
  { view, settings }: RunRecord,
  file: FileRecord,
  rules: FileRules,
): Map<Rule, Usage> {
  const usages = new Map<Rule, Usage>()
  const count = (rule: Rule, what: keyof Usage): void => {
    const usage = usages.get(rule) ?? { passed: 0, failed: 0, unknown: 0 }
    usage[what]++
    usages.set(rule, usage)
  }
  const all = rulesAt(rules)
  if (!file.isCollected && !(file.opaque && file.outcome)) {
    const by = file.omission?.by
    const holdsNoExclusion = settings.excluded === 'only' && (by === 'rules' || by === 'scan')
    for (const rule of all) {
      const isBeside = by === 'never' && rule.selector.titles.length > 0
      if (!isBeside && !(holdsNoExclusion && rule.effect === 'exclude')) count(rule, 'unknown')
    }
    return usages
  }

  const broken = [
    ...brokenSuites(file),
    ...(file.outcome?.faults ?? []).map(({ titles }) => titles),
  ]
  for (const suite of broken.map(normalizeAll)) {
    for (const rule of all) {
      if (!namesError(rule.selector) && reaches(rule.selector.titles, suite)) count(rule, 'failed')
    }
  }
  const overhead = overheadOf(file)
  for (const test of file.tests) {
    if (test.idle && !view.narrowsTests) continue
    const hits = hitsOn(test, rules)
    const others = hits.filter(({ rule }) => rule.effect !== 'exclude' && rule.effect !== 'include')
    for (const { rule } of [...standingExclusions(hits), ...others])
      count(rule, fateOf(test, rule, overhead))
  }
  return usages
}

function fateOf(test: TestRecord, { effect }: Rule, overhead: number): keyof Usage {
  const { status } = ownEnding(test)
  if (status !== 'passed') return status === 'failed' ? 'failed' : 'unknown'
  const { tries = 1, duration, usualTimeout } = test.outcome ?? {}
  if (effect === 'retry') return tries > 1 ? 'failed' : 'passed'
  if (effect !== 'slow') return 'passed'
  if (duration === undefined || usualTimeout === undefined) return 'unknown'
  return usualTimeout > 0 && Math.max(duration, overhead) > SAFE_SHARE * usualTimeout
    ? 'failed'
    : 'passed'
}

/** The time that may have gone to the hooks of suites, which a `slow` rule serves too. */
function overheadOf({ outcome, tests }: FileRecord): number {
  if (outcome?.duration === undefined || outcome.importDuration === undefined) return 0
  const inTests = tests.reduce((sum, test) => sum + (test.outcome?.duration ?? 0), 0)
  return outcome.duration - outcome.importDuration - inTests
}
