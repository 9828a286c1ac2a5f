// What one run of one file says of each rule: whether its tests would have passed without it.
import { normalizeAll } from '../model/description.js'
import type { Ending } from '../model/expectations.js'
import { namesError } from '../model/selectors/parse.js'
import { reaches } from '../model/selectors/segment.js'
import { expectationAmong, standingExclusions } from '../rules/precedence.js'
import type { FileRules } from '../rules/rule-index.js'
import type { Rule } from '../rules/rule.js'
import { hitsOn } from '../run/gates/rule-gate.js'
import { brokenSuites, type TestRecord } from '../run/record.js'
import type { FileRun } from './table.js'

/** Counts of a rule's tests. `unknown` ones did not run, and a `broken` suite may hide some. */
export type Usage = Record<'passed' | 'failed' | 'unknown' | 'broken', number>

export const UNUSED: Readonly<Usage> = { passed: 0, failed: 0, unknown: 0, broken: 0 }

/** A test that takes more than this share of its usual timeout may exceed it on a busy machine. */
const SAFE_SHARE = 0.5

/** The rules whose paths match a file. */
export function rulesAt({ groups }: FileRules): Rule[] {
  return groups.flatMap(({ whole, titled }) => [...whole, ...titled])
}

/** How a test ended before a `failing` or `flaky` rule had its say. */
export function ownEnding({ outcome }: Pick<TestRecord, 'outcome'>): Ending {
  const { status = 'skipped', known, unmet, message = '', inHook = false } = outcome ?? {}
  if (unmet === 'passed') return { status: 'passed', messages: [], inHook: false }
  if (known === undefined && status !== 'failed') return { status, messages: [], inHook }
  return { status: 'failed', messages: outcome?.messages ?? [known ?? message], inHook }
}

/** A rule that is not in the answer has no test in the file. */
export function usageIn({ record, file }: FileRun, rules: FileRules): Map<Rule, Usage> {
  const { view, settings, gates } = record
  const usages = new Map<Rule, Usage>()
  const count = (rule: Rule, what: keyof Usage): void => {
    const usage = usages.get(rule) ?? { ...UNUSED }
    usage[what]++
    usages.set(rule, usage)
  }
  const all = rulesAt(rules)
  if (!file.isCollected && !(file.opaque && file.outcome)) {
    const by = file.omission?.by
    const scansForRules = !gates.some((gate) => gate.by === 'selection' || gate.by === 'tags')
    const holdsNoExclusion =
      settings.excluded === 'only' && (by === 'rules' || (by === 'scan' && scansForRules))
    for (const rule of all)
      if (!(holdsNoExclusion && rule.effect === 'exclude')) count(rule, 'unknown')
    return usages
  }

  const faults = (file.outcome?.faults ?? []).map(({ titles }) => titles)
  for (const suite of [...brokenSuites(file), ...faults].map(normalizeAll)) {
    for (const rule of all) {
      if (!namesError(rule.selector) && reaches(rule.selector.titles, suite)) count(rule, 'broken')
    }
  }
  // The time that may have gone to the hooks of suites, which a `slow` rule serves too.
  const { duration = 0, importDuration = Infinity } = file.outcome ?? {}
  const overhead = file.tests.reduce(
    (rest, test) => rest - (test.outcome?.duration ?? 0),
    duration - importDuration,
  )
  for (const test of file.tests) {
    if (test.idle && !view.narrowsTests) continue
    const hits = hitsOn(test, rules)
    const exclusions = standingExclusions(hits)
    const limits = hits.filter(({ rule }) => rule.effect === 'slow' || rule.effect === 'retry')
    for (const { rule } of [...exclusions, ...limits]) count(rule, resultOf(test, rule, overhead))
    // A test that an exclusion keeps from failing is no reason to expect a failure.
    const expectation = test.cause === undefined ? expectationAmong(hits) : undefined
    // That a test passes is no reason to drop the `passing` rule which demands it.
    if (!expectation || expectation.effect === 'passing') continue
    const result = resultOf(test, expectation, overhead)
    if (result === 'passed' || exclusions.length === 0) count(expectation, result)
  }
  return usages
}

function resultOf(test: TestRecord, { effect }: Rule, overhead: number): keyof Usage {
  const { status } = ownEnding(test)
  if (status !== 'passed') return status === 'failed' ? 'failed' : 'unknown'
  const { tries = 1, duration, usualTimeout } = test.outcome ?? {}
  if (effect === 'retry') return tries > 1 ? 'failed' : 'passed'
  if (effect !== 'slow') return 'passed'
  if (duration === undefined || usualTimeout === undefined) return 'unknown'
  const isTight = usualTimeout > 0 && Math.max(duration, overhead) > SAFE_SHARE * usualTimeout
  return isTight ? 'failed' : 'passed'
}
