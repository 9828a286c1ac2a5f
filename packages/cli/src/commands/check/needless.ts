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
import type { Finding } from './finding.js'
import { appliesWhenever } from './twins.js'

/** `true` if the rule makes a difference; or else the rule that does its work, if there is one. */
type Say = true | Rule | undefined

/**
 * The rules that match something, but could go without a change to any verdict. They are weighed
 * against the rules of every platform and profile, so that what matters elsewhere is spared.
 */
export function findNeedless({ root, view, rules, files }: RunRecord): Finding[] {
  if (!view.seesAllFiles) return []
  const every = new ActiveRules(rulesIn(rules, 'rules'), () => true)
  const dormant = rules.flatMap(({ rule, state }) => (state === 'dormant' ? rule : []))
  const scales = new Scales(new Set(dormant))
  const says = new Map<Rule, Say>()
  for (const file of files) {
    for (const [rule, say] of scales.weighFile(file, every.forFile(file))) {
      if (says.get(rule) !== true) says.set(rule, say ?? says.get(rule))
    }
  }
  const suspects = activeRulesIn(rules, 'rules').all.filter(
    (rule) => says.has(rule) && says.get(rule) !== true,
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
    .map((rule) => ({ kind: 'needless', rule, other: says.get(rule) as Rule | undefined }))
}

class Scales {
  constructor(private readonly dormant: ReadonlySet<Rule>) {}

  *weighFile(file: FileRecord, rules: FileRules): Generator<[Rule, Say]> {
    for (const test of file.tests) {
      const hits = hitsOn(test, rules)
      for (const hit of hits) yield [hit.rule, test.cause !== undefined || this.weigh(hit, hits)]
    }

    const unknown = file.isCollected ? brokenSuites(file).map(normalizeAll) : [[]]
    if (unknown.length === 0) return
    const { wholeHits, titledGroups } = rules
    // An inclusion with titles may name any test that is hidden here, and nothing shows which.
    const mayHaveExceptions = titledGroups.some(
      ({ titledInclusions }) => titledInclusions.length > 0,
    )
    for (const hit of wholeHits) yield [hit.rule, mayHaveExceptions || this.weigh(hit, wholeHits)]
    for (const { path, titled } of titledGroups) {
      for (const rule of titled) {
        if (!unknown.some((suite) => reaches(rule.selector.titles, suite))) continue
        const isOpen = mayHaveExceptions || (file.isCollected && namesError(rule.selector))
        yield [rule, isOpen || this.weigh({ rule, path, rank: RANK.suite }, wholeHits)]
      }
    }
  }

  private weigh(hit: Hit, hits: readonly Hit[]): Say {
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
      return standIns.includes(undefined) || standIns[0]?.rule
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
