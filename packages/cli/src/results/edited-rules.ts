// The rules that a run would have had, if an edit had been made before it.
import {
  cached,
  compareText,
  environmentOf,
  namesProject,
  parseExpression,
  parseSelector,
  PathParser,
  printSelector,
  ruleKey,
  truthOf,
  type Rule,
  type RuleRecord,
  type RunRecord,
} from '#core/commands'
import type { RuleChange } from '../editing/change-rules.js'

/**
 * The records with their rules changed and added to. Their outcomes stay, until they are replayed.
 */
export function withEdits(
  records: readonly RunRecord[],
  changes: readonly RuleChange[],
  added: readonly Rule[] = [],
): RunRecord[] {
  const paths = new PathParser(records[0]?.root ?? '/')
  const edited = new Map(changes.map((change) => [change.rule, changed(change, paths)]))
  return records.map((record) => {
    // A changed condition never widens, so only what it now rules out is new.
    const kept = record.rules.flatMap((each): RuleRecord[] => {
      const rule = edited.has(each.rule) ? edited.get(each.rule) : each.rule
      if (!rule || rule === each.rule) return rule ? [each] : []
      if (each.state === 'inactive' || each.state === 'dormant') return [{ ...each, rule }]
      const { state, projects } = ruleStateIn(record, rule, true)
      const isSame = state !== 'inactive' && rule.selector === each.rule.selector
      return [{ ...each, rule, projects, state: isSame ? each.state : state }]
    })
    const more = added.map((rule) => ruleStateIn(record, rule, true))
    return { ...record, rules: kept.concat(more) }
  })
}

function changed(change: RuleChange, paths: PathParser): Rule | undefined {
  const { rule, effect = rule.effect, count = rule.count, error = rule.error, when, path } = change
  if (change.isRemoval) return undefined
  const moved = path === undefined ? undefined : parseSelector(printSelector(path), paths)
  return {
    ...rule,
    effect,
    count,
    error: error ?? undefined,
    when: when === undefined ? rule.when : parseExpression(when),
    selector: moved ? { ...rule.selector, paths: moved.paths } : rule.selector,
  }
}

/** The state in a run of a rule that it did not have. `ifUnknown` settles an unknown condition. */
export function ruleStateIn(record: RunRecord, rule: Rule, ifUnknown: boolean): RuleRecord {
  const { when } = rule
  const holdsIn = (project?: string): boolean =>
    !when || (truthOf(when.root, environmentOf(record, project)) ?? ifUnknown)
  const projects = namesProject(rule)
    ? [...new Set(record.files.map(({ project = '' }) => project))].filter(holdsIn)
    : undefined
  const isActive = projects ? projects.length > 0 : holdsIn()
  return { rule, list: 'rules', state: isActive ? 'unknown' : 'inactive', projects }
}

/**
 * Makes each rule one object in all the records, however often its file was read. So too each path,
 * of which JSON gives every rule a copy: an index would then try a file's rules one by one.
 */
export function withSharedRules(records: readonly RunRecord[]): RunRecord[] {
  const rules = new Map<string, Rule>()
  const known = new Map<string, Rule['selector']['paths']>()
  const shared = (rule: Rule): Rule =>
    cached(rules, [ruleKey(rule), rule.folder, Math.floor(rule.layer)].join('\0'), () => {
      const { selector } = rule
      const paths = cached(known, JSON.stringify(selector.paths), () => selector.paths)
      return paths === selector.paths ? rule : { ...rule, selector: { ...selector, paths } }
    })
  return records.map((record) => ({
    ...record,
    rules: record.rules.map((each) => ({ ...each, rule: shared(each.rule) })),
  }))
}

/** Every rule of the records, once. */
export function rulesOf(records: readonly RunRecord[]): Rule[] {
  return [...new Set(records.flatMap(({ rules }) => rules.map(({ rule }) => rule)))]
}

/** Sorts items by the file and line of their rules. */
export function byPlace<T extends { readonly rule: Rule }>(list: readonly T[]): T[] {
  return list.toSorted(
    ({ rule: { place: a } }, { rule: { place: b } }) =>
      compareText(a.source, b.source) || (a.line ?? 0) - (b.line ?? 0),
  )
}
