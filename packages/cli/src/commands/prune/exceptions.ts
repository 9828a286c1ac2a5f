// The inclusions that have nothing left to undo once some exclusions are gone.
import { ActiveRules, hitsOn, undoes, type Rule, type RunRecord } from '#core/commands'
import { rulesAt } from '../../evidence/reach.js'

/** `all` are the rules of every platform and profile, so that what matters elsewhere is spared. */
export function idleInclusions(
  records: readonly RunRecord[],
  all: readonly Rule[],
): (going: ReadonlySet<Rule>) => Rule[] {
  const inclusions = all.filter(({ effect }) => effect === 'include')
  const every = new ActiveRules(inclusions.length > 0 ? all : [], () => true)
  const files = records.flatMap((record) => record.files)
  const collected = new Set(files.filter(({ isCollected }) => isCollected).map(({ path }) => path))
  const undone = new Map(inclusions.map((rule) => [rule, new Set<Rule>()]))
  for (const file of inclusions.length > 0 ? files : []) {
    const rules = every.forFile(file)
    if (!collected.has(file.path)) for (const rule of rulesAt(rules)) undone.delete(rule)
    for (const test of file.tests) {
      const hits = hitsOn(test, rules)
      for (const inclusion of hits.filter(({ rule }) => undone.has(rule))) {
        for (const hit of hits) {
          if (hit.rule.effect === 'exclude' && undoes(inclusion, hit))
            undone.get(inclusion.rule)?.add(hit.rule)
        }
      }
    }
  }
  const exclusions = all.filter(({ effect }) => effect === 'exclude')
  return (going) => {
    const areAllGone = (list: readonly Rule[]): boolean =>
      list.length > 0 && list.every((rule) => going.has(rule))
    const isLast = areAllGone(exclusions)
    return inclusions.filter(
      (rule) => !going.has(rule) && (isLast || areAllGone([...(undone.get(rule) ?? [])])),
    )
  }
}

/** Inclusions with no exclusion beside them get a warning, which `strict` fails on. */
export function hasOnlyInclusions(rules: readonly Rule[]): boolean {
  const has = (wanted: Rule['effect']): boolean => rules.some(({ effect }) => effect === wanted)
  return has('include') && !has('exclude')
}
