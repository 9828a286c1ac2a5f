// Holds the rules that have a `count` to it.
import { normalizeAll } from '../model/description.js'
import { reaches } from '../model/selectors/segment.js'
import { groupBy } from '../platform/collections.js'
import { RuleIndex } from '../rules/rule-index.js'
import { ruleKey, type Rule } from '../rules/rule.js'
import { brokenSuites, type FileRecord, type TestRecord } from './record.js'

export interface Miscount {
  readonly rule: Rule
  /**
   * If more than `count` failed or were left out, those. If too few failed, all the tests that
   * the rule applies to.
   */
  readonly tests: readonly TestRecord[]
}

/** The rules whose `count` this file does not bear out. A test that did not run may yet fail. */
export function miscounts(file: FileRecord): Miscount[] {
  const ruleOf = (test: TestRecord): Rule | undefined =>
    test.omission ? test.omission.rule : test.expectation
  const counted = file.tests.filter((test) => ruleOf(test)?.count !== undefined)
  if (counted.length === 0) return []
  let unjudged: Map<string, Rule[]> | undefined
  const groups = [...groupBy(counted, (test) => ruleKey(ruleOf(test) as Rule)).values()]
  const rules = groups.map(([first]) => ruleOf(first) as Rule)
  const broken = brokenSuites(file).map(normalizeAll)
  return rules.flatMap((rule, at): Miscount[] => {
    const [tests = [], count = 0] = [groups[at], rule.count]
    const covered = rule.effect === 'exclude' ? tests : tests.filter(failsByItself)
    if (covered.length > count) return [{ rule, tests: covered }]
    if (rule.effect !== 'failing' || covered.length === count || !file.outcome) return []
    if (broken.some((suite) => reaches(rule.selector.titles, suite))) return []
    unjudged ??= groupBy(rulesOfUnjudged(file, rules), ruleKey)
    const mayFail = unjudged.get(ruleKey(rule))?.length ?? 0
    return covered.length + mayFail < count ? [{ rule, tests }] : []
  })
}

/** Whether a test failed in a way that `failing` and `flaky` are about: not in a hook. */
export function failsByItself({ outcome }: TestRecord): boolean {
  return outcome?.known !== undefined || outcome?.unmet === 'other-error'
}

/** For each test that neither passed nor failed by itself, and that no rule excludes: its rules. */
function rulesOfUnjudged(file: FileRecord, rules: readonly Rule[]): Rule[] {
  const index = new RuleIndex(rules).forFile(file.path)
  return file.tests.flatMap((test) => {
    const { titles, omission, outcome, expectation } = test
    const isExcluded = omission?.by === 'rules' && omission.rule !== undefined
    if (isExcluded || outcome?.status === 'passed' || failsByItself(test)) return []
    return expectation ?? [...new Set(index.hits(titles).map(({ rule }) => rule))]
  })
}
