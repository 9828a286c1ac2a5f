// What became of each rule over many reports. It is stale only where no report leaves room for a match.
import { ruleText, type Rule, type RuleRecord, type RunRecord } from '#core/commands'
import { keyed } from './merge-files.js'

type State = RuleRecord['state']

/** In each list, the first state that any report gives a rule wins. */
const OVER_SHARDS: State[] = ['matched', 'stale', 'unknown', 'inactive', 'dormant', 'other-shard']
const OVER_RUNS: State[] = ['matched', 'stale', 'unknown', 'inactive', 'dormant']
/** A test may exist on one platform alone, so one that could not see it has the say. */
const OVER_PLATFORMS: State[] = ['matched', 'unknown', 'stale', 'inactive', 'dormant']

/** `isWhole` says that each file ran in one of these shards. */
export function rulesOverShards(shards: readonly RunRecord[], isWhole: boolean): RuleRecord[] {
  const lists = shards.map(({ rules, failure }) =>
    failure?.kind === 'error' ? restate(rules, ['stale', 'other-shard'], 'unknown') : rules,
  )
  return restate(merge(lists, OVER_SHARDS), ['other-shard'], isWhole ? 'stale' : 'unknown')
}

export function rulesOverRuns(lists: readonly (readonly RuleRecord[])[]): RuleRecord[] {
  return merge(lists, OVER_RUNS)
}

export function rulesOverPlatforms(lists: readonly (readonly RuleRecord[])[]): RuleRecord[] {
  return merge(lists, OVER_PLATFORMS)
}

/** The same for one rule in reports of any release. */
export function ruleKey(rule: Rule): string {
  return `${rule.place.source}\0${rule.place.line}\0${ruleText(rule)}`
}

function restate(rules: readonly RuleRecord[], from: readonly State[], state: State): RuleRecord[] {
  return rules.map((each) => (from.includes(each.state) ? { ...each, state } : each))
}

function merge(lists: readonly (readonly RuleRecord[])[], order: readonly State[]): RuleRecord[] {
  const merged = new Map<string, RuleRecord>()
  for (const list of lists) {
    for (const [key, each] of keyed(list, ({ rule }) => ruleKey(rule))) {
      const other = merged.get(key)
      if (!other || order.indexOf(each.state) < order.indexOf(other.state)) merged.set(key, each)
    }
  }
  return [...merged.values()]
}
