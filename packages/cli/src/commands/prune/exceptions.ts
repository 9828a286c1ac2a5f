// The inclusions and `passing` rules that have nothing left to undo once some rules are gone.
import {
  ActiveRules,
  hitsOn,
  mayServeOtherFiles,
  rulesAt,
  tableOf,
  undoes,
  type Hit,
  type Rule,
  type RunRecord,
} from '#core/commands'

/**
 * Gives a function from the rules that go to the exceptions that go with them. `all` are the rules
 * of every platform and profile, so that an exception which matters elsewhere stays.
 */
export function leftoverExceptions(
  records: readonly RunRecord[],
  all: readonly Rule[],
): (going: ReadonlySet<Rule>) => Rule[] {
  const exceptions = all.filter(({ effect }) => effect === 'include' || effect === 'passing')
  if (exceptions.length === 0) return () => []
  const table = tableOf(records)
  const every = new ActiveRules(all, () => true)
  const undone = new Map(exceptions.map((rule) => [rule, new Set<Rule>()]))
  for (const rule of mayServeOtherFiles(exceptions, table)) undone.delete(rule)
  for (const runs of table.files.values()) {
    const isKnown = runs.some(({ file }) => file.isCollected)
    for (const { file } of runs) {
      const rules = every.forFile(file)
      if (!isKnown) for (const rule of rulesAt(rules)) undone.delete(rule)
      for (const hits of file.tests.map((test) => hitsOn(test, rules))) {
        for (const exception of hits.filter(({ rule }) => undone.has(rule)))
          for (const { rule } of hits.filter((hit) => excepts(exception, hit)))
            undone.get(exception.rule)?.add(rule)
      }
    }
  }
  const exclusions = all.filter(({ effect }) => effect === 'exclude')
  return (going) => {
    const areAllGone = (list: readonly Rule[]): boolean =>
      list.length > 0 && list.every((rule) => going.has(rule))
    const isLast = areAllGone(exclusions)
    return exceptions.filter(
      (rule) =>
        !going.has(rule) &&
        ((isLast && rule.effect === 'include') || areAllGone([...(undone.get(rule) ?? [])])),
    )
  }
}

function excepts(exception: Hit, hit: Hit): boolean {
  const { effect } = hit.rule
  if (exception.rule.effect === 'passing') return effect === 'failing' || effect === 'flaky'
  return effect === 'exclude' && undoes(exception, hit)
}

/** Whether there are inclusions and no exclusion. That gets a warning, which `strict` fails on. */
export function hasOnlyInclusions(rules: readonly Rule[]): boolean {
  const has = (wanted: Rule['effect']): boolean => rules.some(({ effect }) => effect === wanted)
  return has('include') && !has('exclude')
}
