import type { Description } from '../../model/description.js'
import { plural, printable } from '../../platform/printable.js'
import type { ActiveRules } from '../../rules/active-rules.js'
import { judge, standingExclusions, type Hit, type Verdict } from '../../rules/precedence.js'
import type { FileRules } from '../../rules/rule-index.js'
import { nameRule, ruleText, type Rule } from '../../rules/rule.js'
import { isAllowList } from '../../rules/selection.js'
import { exactTitles, mayMatch } from '../../model/possible-test.js'
import type { PossibleTest } from '../../model/scanner.js'
import { namesError } from '../../model/selectors/parse.js'
import type { FileGate, Gate, Omission } from './gate.js'

type Kind = 'selection' | 'never' | 'rules'

const MOST_DESCRIBED = 5
const NOT_SELECTED: Omission = { by: 'selection', reason: 'not in the selection' }
const NOT_EXCLUDED: Omission = {
  by: 'rules',
  reason: 'no rule excludes it, and TESTFILTER_EXCLUDED is "only"',
}

const isInclusion = ({ rule }: Hit): boolean => rule.effect === 'include'

/** The verdict on a test or error. Only rules that name errors have a say about an error. */
export function verdictOn(leaf: Description, rules: FileRules): Verdict {
  const hits = rules.hits(leaf.titles)
  return judge(leaf.kind === 'error' ? hits.filter(({ rule }) => namesError(rule.selector)) : hits)
}

export function ruleGate(kind: Kind, list: ActiveRules): Gate {
  const mustInclude = kind === 'selection' && isAllowList(list.all)
  const omission = ({ runs, rule }: Verdict): Omission | undefined => {
    if (runs !== 'no' || !rule) return undefined
    return { by: kind, rule, reason: `${kind === 'never' ? 'never: ' : ''}${nameRule(rule)}` }
  }

  function forFile(file: Description): FileGate | undefined {
    const rules = list.forFile(file)
    const needsTitle = mustInclude && !rules.wholeHits.some(isInclusion)
    const isExcluded = standingExclusions(rules.wholeHits).length > 0
    const isAsked = rules.titledGroups.some(
      ({ titled, titledInclusions }) => titled.length > titledInclusions.length,
    )
    if (!needsTitle && !isExcluded && !isAsked) return undefined

    const rulesOut = (titles: readonly string[]): Omission | undefined => {
      const isUnreached =
        needsTitle &&
        !rules.hits(titles, 'suite').some(isInclusion) &&
        rules.inclusionsWithin(titles).length === 0
      return omission(rules.verdictWithin(titles)) ?? (isUnreached ? NOT_SELECTED : undefined)
    }
    return {
      ruledOut: rulesOut([]),
      wants: needsTitle || isExcluded ? mayBeNamed(rules, rules.inclusionsWithin([])) : undefined,
      omits: (test) =>
        omission(verdictOn(test, rules)) ??
        (needsTitle && !rules.hits(test.titles).some(isInclusion) ? NOT_SELECTED : undefined),
      rulesOutSuite: rulesOut,
      suppresses: (error) => omission(verdictOn(error, rules)),
    }
  }

  return { describe: () => describeRules(kind, list.all), forFile }
}

/** Passes just what the rules exclude. */
export function excludedGate(list: ActiveRules): Gate {
  function forFile(file: Description): FileGate {
    const rules = list.forFile(file)
    const isExcluded = standingExclusions(rules.wholeHits).length > 0
    const exclusions = rules.titledGroups.flatMap(({ titled }) =>
      titled.filter(({ effect }) => effect === 'exclude'),
    )
    return {
      ruledOut: isExcluded || exclusions.length > 0 ? undefined : NOT_EXCLUDED,
      wants: isExcluded ? undefined : mayBeNamed(rules, exclusions),
      omits: (test) => (verdictOn(test, rules).runs === 'no' ? undefined : NOT_EXCLUDED),
    }
  }
  return { describe: () => 'what the rules exclude', forFile }
}

/** What the scan looks for: a test that one of `named` could match. Source shows no load error. */
function mayBeNamed(rules: FileRules, named: readonly Rule[]): FileGate['wants'] {
  const effect = named[0]?.effect
  if (named.some(({ selector }) => namesError(selector))) return undefined
  return (test: PossibleTest): boolean => {
    const titles = exactTitles(test)
    if (!titles) return named.some(({ selector }) => mayMatch(selector.titles, test))
    return rules
      .hits(titles)
      .some(({ rule }) => rule.effect === effect && rule.selector.titles.length > 0)
  }
}

function describeRules(kind: Kind, rules: readonly Rule[]): string {
  if (kind === 'rules') {
    return printable(
      `the rules of ${[...new Set(rules.map(({ place }) => place.source))].join(', ')}`,
    )
  }
  if (rules.length === 0) return 'an empty selection'
  const shown = rules.slice(0, MOST_DESCRIBED).map(ruleText)
  if (rules.length > MOST_DESCRIBED) shown.push(plural(rules.length - MOST_DESCRIBED, 'more rule'))
  return printable(`${kind === 'never' ? 'never: ' : ''}${shown.join(', ')}`)
}
