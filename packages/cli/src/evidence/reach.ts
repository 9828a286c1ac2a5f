// Under which circumstances of some runs a rule applied to a file.
import { activeRulesIn, type FileRules, type Rule, type RunRecord } from '#core/commands'
import { circumstancesOf, keyOf, type Circumstances } from './circumstances.js'

/** The rules whose paths match a file. */
export function rulesAt({ groups }: FileRules): Rule[] {
  return groups.flatMap(({ whole, titled }) => [...whole, ...titled])
}

/** A file of another shard counts too, so that a missing shard is not taken for a pass. */
export function reachOf(records: readonly RunRecord[]): (rule: Rule) => Circumstances[] {
  let reach: Map<Rule, Map<string, Circumstances>> | undefined
  const find = (): Map<Rule, Map<string, Circumstances>> => {
    const found = new Map<Rule, Map<string, Circumstances>>()
    for (const record of records) {
      const rules = activeRulesIn(record.rules, 'rules')
      for (const file of record.files) {
        const at = circumstancesOf(record, file.project)
        const key = keyOf(at)
        for (const rule of rulesAt(rules.forFile(file)))
          found.set(rule, (found.get(rule) ?? new Map<string, Circumstances>()).set(key, at))
      }
    }
    return found
  }
  return (rule) => [...((reach ??= find()).get(rule)?.values() ?? [])]
}
