// The rules that a run would have had, if an edit had been made before it.
import {
  compareText,
  environmentOf,
  namesProject,
  parseExpression,
  parseSelector,
  PathParser,
  printSelector,
  truthOf,
  type Rule,
  type RuleRecord,
  type RunRecord,
  type Truth,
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
      const { state, projects } = ruleStateIn(record, rule, (truth) => truth !== false)
      const isSame = state !== 'inactive' && rule.selector === each.rule.selector
      return [{ ...each, rule, projects, state: isSame ? each.state : state }]
    })
    const more = added.map((rule) => ruleStateIn(record, rule, (truth) => truth !== false))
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

/**
 * The state in a run of a rule that it did not have. `applies` judges a condition that may be
 * unknown.
 */
export function ruleStateIn(
  record: RunRecord,
  rule: Rule,
  applies: (truth: Truth) => boolean,
): RuleRecord {
  const { when } = rule
  const holdsIn = (project?: string): boolean =>
    !when || applies(truthOf(when.root, environmentOf(record, project)))
  const projects = namesProject(rule)
    ? [...new Set(record.files.map(({ project = '' }) => project))].filter(holdsIn)
    : undefined
  const isActive = projects ? projects.length > 0 : holdsIn()
  return { rule, list: 'rules', state: isActive ? 'unknown' : 'inactive', projects }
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
