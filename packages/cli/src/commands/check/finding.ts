import { nameRule, quote, warningText, type Rule } from '#core/commands'
import type { StaleRule } from '../../results/stale-rules.js'

/** Something wrong with a rule. `other` is the rule that makes it so. */
export interface RuleFinding extends StaleRule {
  readonly kind: 'stale' | 'expired' | 'duplicate' | 'contradictory' | 'needless'
  readonly rule: Rule
  readonly other?: Rule
}

/** A finding as one line. */
export function findingText({ kind, rule, other, nearMiss }: RuleFinding): string {
  if (kind === 'stale' || kind === 'expired') return warningText({ kind, rule }, nearMiss)
  const name = `${kind} rule: ${nameRule(rule)}`
  if (!other) return `${name} undoes no exclusion`
  if (kind === 'needless' && rule.effect === 'include' && other.effect !== 'include')
    return `${name} undoes no exclusion; for an exception to ${nameRule(other)}, write { passing: ${quote(rule.selector.text)} }`
  if (kind === 'duplicate') return `${name} repeats ${nameRule(other)}`
  if (kind === 'contradictory') return `${name} loses to ${nameRule(other)}`
  return `${name} changes nothing beside ${nameRule(other)}`
}
