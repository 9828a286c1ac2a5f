import { isoDay } from '../config/date.js'
import { nameRule, type Rule } from '../rules/rule.js'
import type { FileAccount } from '../run/account.js'
import type { Policy } from '../run/policy.js'
import { staleRules } from './stale.js'

/** What `strict` turns into a failed run. */
export interface Warning {
  readonly kind: 'stale' | 'stale-selection' | 'expired' | 'only-inclusions'
  readonly rule: Rule
}

export function findWarnings(policy: Policy, files: readonly FileAccount[]): Warning[] {
  const { rules } = policy.settings
  const of = (kind: Warning['kind'], list: readonly Rule[]): Warning[] =>
    list.map((rule) => ({ kind, rule }))
  const inclusion = rules.find(({ effect }) => effect === 'include')
  return [
    of(
      'only-inclusions',
      inclusion && !rules.some(({ effect }) => effect === 'exclude') ? [inclusion] : [],
    ),
    of('stale-selection', staleRules(policy.selection, files, policy)),
    of('expired', expiredRules(rules)),
    of('stale', staleRules(policy.never, files, policy)),
    of('stale', staleRules(policy.rules, files, policy)),
  ].flat()
}

export function expiredRules(rules: readonly Rule[]): Rule[] {
  const today = isoDay(new Date())
  return rules.filter(({ expires }) => expires !== undefined && expires < today)
}

export function warningText({ kind, rule }: Warning): string {
  const name = nameRule(rule)
  if (kind === 'stale') return `stale rule, which matched nothing: ${name}`
  if (kind === 'stale-selection') return `stale selection entry, which matched nothing: ${name}`
  if (kind === 'expired') return `rule expired on ${rule.expires}, and still applies: ${name}`
  return `the rules hold inclusions and no exclusion, so every test runs; to run only what they include, add the rule !* or use "only": ${name}`
}
