// Takes rules out of their files, or amends them there.
import { groupBy, nameRule, quote, reportedRule, ruleText, type Rule } from '#core/commands'
import { amendRules, type Amendment } from './amend-rules.js'
import { Draft } from './draft.js'
import { removeRules } from './remove-rules.js'

export type Change = Amendment & { readonly isRemoval?: boolean }

export interface Changed {
  readonly draft: Draft
  /** The rules that could not be changed safely, each with the reason. */
  readonly leftAlone: ReadonlyMap<Rule, string>
}

export interface RuleFiles {
  readonly root: string
  readonly rules: readonly Rule[]
  /** All rules once more, with their places in a draft. Amendments need it. */
  readonly reread?: (draft: Draft) => Promise<readonly Rule[]>
}

/** The same for a rule wherever it has moved to in its file, and in a report from another machine. */
export function identityOf(rule: Rule): string {
  const { place, keyPath = [], when, error } = rule
  const profile = keyPath[0] === 'profiles' ? keyPath[1] : ''
  return [place.source, profile, ruleText(rule), when?.text, error].join('\0')
}

/** Gives one object for a rule, however often its file was read. */
export function ruleSharer(): (rule: Rule) => Rule {
  const shared = new Map<string, Rule>()
  return (rule) => {
    const key = [identityOf(rule), rule.place.line, rule.place.column].join('\0')
    if (!shared.has(key)) shared.set(key, rule)
    return shared.get(key) ?? rule
  }
}

export function changeText({ rule, isRemoval, effect, when, error }: Change): string {
  if (isRemoval) return `removed ${nameRule(rule)}`
  const parts = [
    effect && `is now ${effect}`,
    when && `now applies when ${when}`,
    error === null ? 'now takes any error' : error && `now expects ${quote(error)}`,
  ]
  return `changed ${nameRule(rule)}: it ${parts.filter(Boolean).join(', and ')}`
}

export function reportedChange({ rule, isRemoval = false, effect, when, error }: Change): object {
  return { rule: reportedRule(rule), removed: isRemoval, effect, when, error }
}

export async function changeRules(
  changes: readonly Change[],
  { root, rules, reread }: RuleFiles,
): Promise<Changed> {
  const draft = new Draft()
  const leftAlone = new Map<Rule, string>()
  const byFile = (list: readonly Change[]): [string, Change[]][] =>
    [...groupBy(list, ({ rule }) => rule.place.file)].flatMap(([file, own]) => {
      if (file !== undefined) return [[file, own]]
      for (const { rule } of own) leftAlone.set(rule, 'it is not in a file of rules')
      return []
    })
  const within = (file: string, list: readonly Rule[]): Rule[] =>
    list.filter(({ place }) => place.file === file)

  for (const [file, own] of byFile(changes.filter(({ isRemoval }) => isRemoval))) {
    const going = own.map(({ rule }) => rule)
    const removal = removeRules(file, draft.read(file).text, going, within(file, rules))
    for (const [rule, why] of removal.leftAlone) leftAlone.set(rule, why)
    draft.write(file, removal.text)
  }

  const amended = byFile(changes.filter(({ isRemoval }) => !isRemoval))
  const current = amended.length > 0 && reread ? await reread(draft) : rules
  const byIdentity = groupBy(amended.length > 0 ? current : [], identityOf)
  for (const [file, own] of amended) {
    const moved = own.map((change) => ({
      ...change,
      rule: byIdentity.get(identityOf(change.rule))?.shift() ?? change.rule,
    }))
    const text = amendRules(file, draft.read(file), moved, within(file, current), root)
    if (text !== undefined) draft.write(file, text)
    else for (const { rule } of own) leftAlone.set(rule, 'its file cannot be edited safely')
  }
  return { draft, leftAlone }
}
