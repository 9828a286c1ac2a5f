// Takes rules out of their files, or amends them there.
import * as yaml from 'yaml'
import {
  groupBy,
  isInside,
  MARK,
  nameRule,
  quote,
  reportedRule,
  TestFilterError,
  type Rule,
  type RunRecord,
} from '#core/commands'
import { amendedMeaning, amendmentOf, type Amendment } from './amend-rules.js'
import { Draft } from './draft.js'
import { removalOf } from './remove-rules.js'
import { meaningOf, RuleFile, type Entry } from './rule-file.js'

export type RuleChange = Amendment & { readonly isRemoval?: boolean }

export interface ChangedRules {
  readonly draft: Draft
  /** The changes that the draft holds. */
  readonly done: readonly RuleChange[]
  /** The rules that could not be changed safely, each with the reason. */
  readonly leftAlone: ReadonlyMap<Rule, string>
  /** A rule that stays, with the line that it has in the draft. */
  readonly moved: (rule: Rule) => Rule
}

export interface RuleFiles {
  readonly root: string
  readonly rules: readonly Rule[]
  readonly settings?: Pick<RunRecord['settings'], 'home'>
}

/** Under a config from outside the root, the files inside it are someone else's. */
export function isForeign({ root, settings }: Omit<RuleFiles, 'rules'>, file: string): boolean {
  return settings?.home !== undefined && !isInside(root, settings.home) && isInside(root, file)
}

/** A change as one line for the user. */
export function changeText(change: RuleChange, isDryRun: boolean = false): string {
  const { rule, isRemoval, effect, path, count, when, error } = change
  if (isRemoval) return `${isDryRun ? 'would remove' : 'removed'} ${nameRule(rule)}`
  const parts = [
    effect && `is now ${effect}`,
    path && `now names ${path}`,
    count && `now has a count of ${count}`,
    when && `now applies when ${when}`,
    error === null ? 'now takes any error' : error && `now expects ${quote(error)}`,
  ]
  const verb = isDryRun ? 'would change' : 'changed'
  return `${verb} ${nameRule(rule)}: it ${parts.filter(Boolean).join(', and ')}`
}

/** A change as `--json` gives it. */
export function reportedChange(change: RuleChange): object {
  const { rule, isRemoval = false, effect, path, count, when, error } = change
  return { rule: reportedRule(rule), removed: isRemoval, effect, path, count, when, error }
}

/** Applies the changes in a new draft on top of `base`, from which the rules were read. */
export function changeRules(
  changes: readonly RuleChange[],
  { root, rules, settings }: RuleFiles,
  base?: Draft,
): ChangedRules {
  const draft = new Draft(base)
  const leftAlone = new Map<Rule, string>()
  const lines = new Map<string, number | undefined>()
  const users = groupBy(rules, spotOf)
  for (const [name, own] of groupBy(changes, ({ rule }) => rule.place.file)) {
    try {
      if (name === undefined) throw new TestFilterError('it is not in a file of rules')
      if (isForeign({ root, settings }, name))
        throw new TestFilterError('its file is in the checkout, and the config is outside')
      const file = new RuleFile(name, draft.read(name), root)
      const entries = new Map(file.entries.map((entry) => [spotOf(entry.rule), entry]))
      const chosen = new Map<Entry, RuleChange>()
      for (const [spot, alike] of groupBy(own, ({ rule }) => spotOf(rule))) {
        const entry = entries.get(spot)
        const why = obstacleTo(alike, entry, users.get(spot) ?? [])
        if (why) for (const { rule } of alike) leftAlone.set(rule, why)
        else chosen.set(entry as Entry, alike[0])
      }
      const going = new Set(file.entries.filter((entry) => chosen.get(entry)?.isRemoval))
      const kept = file.entries.filter((entry) => !going.has(entry))
      const amendments = [...chosen].flatMap(([entry, change]) =>
        change.isRemoval ? [] : amendmentOf(file, entry, change),
      )
      const after = file.edited(
        amendments.concat(removalOf(file, going)),
        kept.map((entry) => {
          const change = chosen.get(entry)
          return change ? amendedMeaning(entry, change) : meaningOf(entry.rule)
        }),
      )
      draft.write(name, after.text)
      kept.forEach(({ rule }, index) => lines.set(spotOf(rule), after.rules[index]?.place.line))
    } catch (error) {
      if (!(error instanceof TestFilterError)) throw error
      for (const { rule } of own) if (!leftAlone.has(rule)) leftAlone.set(rule, error.message)
    }
  }
  const moved = (rule: Rule): Rule => {
    const line = lines.get(spotOf(rule)) ?? rule.place.line
    return { ...rule, place: { ...rule.place, line } }
  }
  return { draft, done: changes.filter(({ rule }) => !leftAlone.has(rule)), leftAlone, moved }
}

/** The same for all rules that were read from one piece of text. */
function spotOf({ place, keyPath, effect, selector, when, error }: Rule): string {
  // A run makes an exclusion of each selector under `never`.
  const kind = keyPath?.includes('never') ? '' : effect
  return [place.file, place.line, keyPath, kind, selector.text, when?.text, error].join('\0')
}

/** A file that two projects' configs name gives each its own rule: these are the `users`. */
function obstacleTo(
  changes: readonly RuleChange[],
  entry: Entry | undefined,
  users: readonly Rule[],
): string | undefined {
  if (!entry) return 'its file has changed since it was read'
  const { rule, node, list } = entry
  if (node && !list) return 'it is not an entry of a list'
  const parts = yaml.isMap(node) ? [node, ...node.items.map(({ value }) => value)] : [node]
  if (parts.some((part) => yaml.isNode(part) && part.anchor)) return 'it holds a YAML anchor'
  if (changes.some(({ path }) => path) && MARK.test(rule.selector.text))
    return "it was pasted from a runner's output"
  const wishes = new Set(changes.map((change) => JSON.stringify({ ...change, rule: undefined })))
  const isUnasked = ({ folder }: Rule): boolean =>
    changes.every((each) => each.rule.folder !== folder)
  return wishes.size > 1 || users.some(isUnasked)
    ? "another project's config uses it too"
    : undefined
}
