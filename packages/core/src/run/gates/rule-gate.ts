import { plural, printable } from '../../platform/printable.js'
import type { ActiveRules } from '../../rules/active-rules.js'
import { judge, RANK, standingExclusions, type Hit, type Verdict } from '../../rules/precedence.js'
import type { FileRules } from '../../rules/rule-index.js'
import { nameRule, ruleText, type Rule } from '../../rules/rule.js'
import { isAllowList } from '../../rules/selection.js'
import { exactTitles, mayMatch } from '../../model/possible-test.js'
import type { PossibleTest } from '../../model/scanner.js'
import { namesError } from '../../model/selectors/parse.js'
import { isPositionTitle } from '../positions.js'
import type { FileGate, Gate, GatedFile, GatedTest, Omission } from './gate.js'

type Kind = 'selection' | 'never' | 'rules'

const MOST_DESCRIBED = 5
const NOT_SELECTED: Omission = { by: 'selection', reason: 'not in the selection' }
const NOT_EXCLUDED: Omission = {
  by: 'rules',
  reason: 'no rule excludes it, and TESTFILTER_EXCLUDED is "only"',
}

const isInclusion = ({ rule }: Hit): boolean => rule.effect === 'include'

interface Named {
  readonly titles: readonly string[]
  /** Set on an initialization error. */
  readonly cause?: string
  readonly aliases?: GatedTest['aliases']
}

/** The rules that match a test or error, by its titles or by an alias. */
export function hitsOn({ titles, aliases = [] }: Named, rules: FileRules): readonly Hit[] {
  const hits = rules.hits(titles)
  if (aliases.length === 0) return hits
  const byAlias = aliases.flatMap((alias) => {
    const [mark = '', ...pointedAt] = alias
    if (!isPositionTitle(mark)) return rules.hits(alias)
    const rank = pointedAt.length < titles.length ? RANK.suite : RANK.test
    const pointers = rules.hits([mark]).filter(({ rule }) => rule.selector.position)
    return pointers.map((hit) => ({ ...hit, rank, titles: pointedAt }))
  })
  return [...hits, ...byAlias]
}

/** The verdict on a test or error. Only rules that name errors have a say about an error. */
export function verdictOn(leaf: Named, rules: FileRules): Verdict {
  const hits = hitsOn(leaf, rules)
  return judge(
    leaf.cause === undefined ? hits : hits.filter(({ rule }) => namesError(rule.selector)),
  )
}

function named({ description: { titles, cause }, aliases }: GatedTest): Named {
  return { titles, cause, aliases }
}

/** The gate of a list of rules: the config's, `never`, or a selection. */
export function ruleGate(kind: Kind, list: ActiveRules): Gate {
  const mustInclude = kind === 'selection' && isAllowList(list.all)
  const omission = ({ runs, rule }: Verdict): Omission | undefined => {
    if (runs !== 'no' || !rule) return undefined
    return { by: kind, rule, reason: `${kind === 'never' ? 'never: ' : ''}${nameRule(rule)}` }
  }

  function forFile({ place }: GatedFile): FileGate | undefined {
    const rules = list.forFile(place)
    const needsTitle = mustInclude && !rules.wholeHits.some(isInclusion)
    const isExcluded = standingExclusions(rules.wholeHits).length > 0
    const isAsked = rules.titledGroups.some(({ titled }) =>
      titled.some(({ effect }) => effect === 'exclude'),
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
        omission(verdictOn(named(test), rules)) ??
        (needsTitle && !hitsOn(named(test), rules).some(isInclusion) ? NOT_SELECTED : undefined),
      rulesOutSuite: rulesOut,
      suppresses: (error) => omission(verdictOn(named(error), rules)),
    }
  }

  return { by: kind, describe: () => describeRules(kind, list.all), forFile }
}

/** Passes just what the rules exclude. */
export function excludedGate(list: ActiveRules): Gate {
  function forFile({ place }: GatedFile): FileGate {
    const rules = list.forFile(place)
    const isExcluded = standingExclusions(rules.wholeHits).length > 0
    const exclusions = rules.titledGroups.flatMap(({ titled }) =>
      titled.filter(({ effect }) => effect === 'exclude'),
    )
    return {
      ruledOut: isExcluded || exclusions.length > 0 ? undefined : NOT_EXCLUDED,
      wants: isExcluded ? undefined : mayBeNamed(rules, exclusions),
      omits: (test) => (verdictOn(named(test), rules).runs === 'no' ? undefined : NOT_EXCLUDED),
    }
  }
  return { by: 'rules', describe: () => 'what the rules exclude', forFile }
}

/** What the scan looks for: a test that one of `wanted` could match. It sees no load error or line. */
function mayBeNamed(rules: FileRules, wanted: readonly Rule[]): FileGate['wants'] {
  const effect = wanted[0]?.effect
  if (wanted.some(({ selector }) => namesError(selector) || selector.position)) return undefined
  return (test: PossibleTest): boolean => {
    const titles = exactTitles(test)
    if (!titles) return wanted.some(({ selector }) => mayMatch(selector.titles, test))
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
