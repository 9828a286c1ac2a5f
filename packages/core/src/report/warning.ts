// The warnings of a run, about stale and expired rules, and their words.
import { nameRule, ruleText, type Rule } from '../rules/rule.js'
import type { RunRecord } from '../run/record.js'
import { NearMisses } from './near-miss.js'

/** What `strict` turns into a failed run. */
export interface Warning {
  readonly kind: 'stale' | 'stale-selection' | 'expired' | 'only-inclusions'
  readonly rule: Rule
}

const LONGEST_REPEATED = 80
/** Blanks and marks that look like a plain blank, or like nothing. */
const INVISIBLE = /(?! )[\p{Zs}\p{Cf}]/gu

type Warned = Pick<RunRecord, 'rules' | 'facts' | 'failure'>

/** The warnings of a run, the most pressing first. A run that an error stopped has none. */
export function warningsOf({ rules, facts, failure }: Warned): Warning[] {
  if (failure?.kind === 'error') return []
  const chosen = rules.filter(({ list, state }) => list === 'rules' && state !== 'dormant')
  const inclusion = chosen.find(({ rule }) => rule.effect === 'include')?.rule
  const isInVain = inclusion && !chosen.some(({ rule }) => rule.effect === 'exclude')
  const warnings: Warning[] = isInVain ? [{ kind: 'only-inclusions', rule: inclusion }] : []
  for (const { rule, list, state } of rules)
    if (state === 'stale' && list === 'selection') warnings.push({ kind: 'stale-selection', rule })
  for (const { rule } of chosen)
    if (isExpired(rule, facts.day)) warnings.push({ kind: 'expired', rule })
  for (const { rule, list, state } of rules)
    if (state === 'stale' && (list === 'never' || list === 'rules'))
      warnings.push({ kind: 'stale', rule })
  return warnings
}

export function isExpired({ expires }: Rule, day: string): boolean {
  return expires !== undefined && expires < day
}

/** Words the warnings of one run, each stale rule with what it may have been meant for. */
export function warningTexts(files: RunRecord['files']): (warning: Warning) => string {
  const nearMisses = new NearMisses(files)
  return ({ kind, rule }) =>
    warningText({ kind, rule }, kind.startsWith('stale') ? nearMisses.of(rule)?.text : undefined)
}

export function warningText({ kind, rule }: Warning, nearMiss?: string): string {
  const name = nameRule(rule)
  if (kind === 'expired') return `rule expired on ${rule.expires}, and still applies: ${name}`
  if (kind === 'only-inclusions')
    return `the rules hold inclusions and no exclusion, so every test runs; to run only what they include, add the rule !* or use "only": ${name}`
  const { readAs } = rule.place
  return [
    `stale ${kind === 'stale' ? 'rule' : 'selection entry'}, which matched nothing: ${name}`,
    readAs && `its file is not Unicode and was read as ${readAs}, so save it as UTF-8`,
    nearMiss && `did you mean ${showDifference(ruleText(rule), nearMiss)}?`,
  ]
    .filter(Boolean)
    .join('; ')
}

/** Spells a near miss so that one can see how it differs from what was written. */
function showDifference(written: string, meant: string): string {
  const [own, levels] = [written.split(' > '), meant.split(' > ')]
  const isLong = meant.length > LONGEST_REPEATED
  const shown = levels
    .map((level) => (isLong && level.length > 10 && own.includes(level) ? '...' : level))
    .join(' > ')
  const odd = (text: string, other: string): string | undefined =>
    text.match(INVISIBLE)?.find((mark) => !other.includes(mark))
  const [extra, missing] = [odd(written, meant), odd(meant, written)]
  const code = (extra ?? missing)?.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')
  return code ? `${shown} (${extra ? 'without' : 'with'} the invisible U+${code})` : shown
}
