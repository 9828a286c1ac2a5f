// What became of each rule over many reports. It is stale only where no report leaves room for a match.
import { ruleText, type Rule, type RuleRecord, type RunRecord } from '#core/commands'
import { pickByWeight, lineUp } from './line-up.js'

type State = RuleRecord['state']

/** In each list, the first state that any report gives a rule wins. */
const OVER_SHARDS: State[] = ['matched', 'stale', 'unknown', 'inactive', 'dormant', 'other-shard']
export const OVER_RUNS: State[] = ['matched', 'stale', 'unknown', 'inactive', 'dormant']
/** A test may exist on one platform alone, so one that could not see it has the say. */
export const OVER_PLATFORMS: State[] = ['matched', 'unknown', 'stale', 'inactive', 'dormant']

/** `isWhole` says that each file ran in one of these shards. */
export function rulesOverShards(shards: readonly RunRecord[], isWhole: boolean): RuleRecord[] {
  const lists = shards.map(({ rules, failure }) =>
    failure?.kind === 'error' ? restate(rules, ['stale', 'other-shard'], 'unknown') : rules,
  )
  return restate(mergeRules(lists, OVER_SHARDS), ['other-shard'], isWhole ? 'stale' : 'unknown')
}

/** The same for one rule in reports of any release, unlike `ruleKey`: the first has no `keyPath`. */
export function placeAndText(rule: Rule): string {
  return `${rule.place.source}\0${rule.place.line}\0${ruleText(rule)}`
}

function restate(rules: readonly RuleRecord[], from: readonly State[], state: State): RuleRecord[] {
  return rules.map((each) => (from.includes(each.state) ? { ...each, state } : each))
}

/** One state for each rule: the first in `order` that any list gives it. */
export function mergeRules(
  lists: readonly (readonly RuleRecord[])[],
  order: readonly State[],
): RuleRecord[] {
  const lines = lineUp(lists, ({ rule }) => placeAndText(rule))
  return pickByWeight(lines, ({ state }) => -order.indexOf(state))
}
