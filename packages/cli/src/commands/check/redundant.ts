// Finds the rules that match tests, but decide nothing about them.
import {
  brokenSuites,
  liesInside,
  mayServeUnseenFiles,
  namesError,
  normalizeAll,
  RANK,
  reaches,
  ActiveRules,
  activeRulesIn,
  rulesIn,
  hitsOn,
  undoes,
  type RunRecord,
  type FileRecord,
  type FileRules,
  type Hit,
  type Rule,
} from '#core/commands'
import type { RuleFinding } from './finding.js'
import { appliesWhenever } from '../../results/stale-rules.js'

/** `true` if the rule makes a difference; or else the rule that does its work, if there is one. */
type Redundancy = true | Rule | undefined

/**
 * The rules that match something, but could go without a change to any verdict. They are held
 * against the rules of every platform and profile, so that what matters elsewhere is spared.
 */
export function findRedundantRules({ root, view, rules, files }: RunRecord): RuleFinding[] {
  if (!view.seesAllFiles) return []
  const every = new ActiveRules(rulesIn(rules, 'rules'), () => true)
  const dormant = rules.flatMap(({ rule, state }) => (state === 'dormant' ? rule : []))
  const finder = new RedundancyFinder(new Set(dormant))
  const found = new Map<Rule, Redundancy>()
  for (const file of files) {
    for (const [rule, redundancy] of finder.inFile(file, every.forFile(file))) {
      if (found.get(rule) !== true) found.set(rule, redundancy ?? found.get(rule))
    }
  }
  const suspects = activeRulesIn(rules, 'rules').all.filter(
    (rule) => found.has(rule) && found.get(rule) !== true,
  )
  const paths = files.map(({ path }) => path)
  const excused = mayServeUnseenFiles(suspects, {
    root,
    paths,
    reached: new Set(),
    seesAllFiles: true,
  })
  return suspects
    .filter((rule) => !excused.has(rule))
    .map((rule) => ({ kind: 'needless', rule, other: found.get(rule) as Rule | undefined }))
}

class RedundancyFinder {
  constructor(private readonly dormant: ReadonlySet<Rule>) {}

  *inFile(file: FileRecord, rules: FileRules): Generator<[Rule, Redundancy]> {
    for (const test of file.tests) {
      const hits = hitsOn(test, rules)
      for (const hit of hits) yield [hit.rule, test.cause !== undefined || this.ofHit(hit, hits)]
    }

    const unknown = file.isCollected ? brokenSuites(file).map(normalizeAll) : [[]]
    if (unknown.length === 0) return
    const { wholeHits, titledGroups } = rules
    // An inclusion with titles may name any test that is hidden here, and nothing shows which.
    const mayHaveExceptions = titledGroups.some(
      ({ titledInclusions }) => titledInclusions.length > 0,
    )
    for (const hit of wholeHits) yield [hit.rule, mayHaveExceptions || this.ofHit(hit, wholeHits)]
    for (const { path, titled } of titledGroups) {
      for (const rule of titled) {
        if (!unknown.some((suite) => reaches(rule.selector.titles, suite))) continue
        const isOpen = mayHaveExceptions || (file.isCollected && namesError(rule.selector))
        yield [rule, isOpen || this.ofHit({ rule, path, rank: RANK.suite }, wholeHits)]
      }
    }
  }

  private ofHit(hit: Hit, hits: readonly Hit[]): Redundancy {
    const having = (effect: Rule['effect']): Hit[] =>
      hits.filter(({ rule }) => rule.effect === effect && rule !== hit.rule)
    const [inclusions, exclusions] = [having('include'), having('exclude')]
    const isWider = (other: Hit): boolean =>
      this.isThere(other, hit) &&
      liesInside(hit, other) &&
      // Of two that name the same, one must stay.
      (!liesInside(other, hit) || !this.isThere(hit, other))

    if (hit.rule.effect === 'include') {
      const standIns = exclusions
        .filter((exclusion) => undoes(hit, exclusion))
        .map((exclusion) => inclusions.find((other) => isWider(other) && undoes(other, exclusion)))
      // One that undoes no exclusion may have been meant as the exception to `failing` or `flaky`.
      const [expectation] = [...having('failing'), ...having('flaky')]
      return standIns.includes(undefined) || (standIns[0] ?? expectation)?.rule
    }
    const cover = exclusions.find((other) =>
      hit.rule.effect === 'exclude'
        ? isWider(other) && inclusions.every((each) => !undoes(each, other) || undoes(each, hit))
        : this.isThere(other, hit) && !inclusions.some((each) => undoes(each, other)),
    )
    return cover?.rule ?? true
  }

  /** Whether `other` is sure to apply wherever `hit` does. A later layer may be absent. */
  private isThere({ rule: other }: Hit, { rule }: Hit): boolean {
    return (
      !this.dormant.has(other) &&
      other.layer <= rule.layer &&
      other.folder === rule.folder &&
      appliesWhenever(other, rule)
    )
  }
}
