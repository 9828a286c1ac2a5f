import { parseCondition, type ConditionNames } from '../rules/condition.js'
import type { Expression } from '../rules/expressions/parse.js'
import { TextError } from '../platform/errors.js'
import {
  parseRule,
  parseRuleLines,
  refuseLongLine,
  type EntryReader,
  type RuleContext,
} from '../rules/rule-lines.js'
import { EFFECTS, type Effect, type KeyPath, type Rule } from '../rules/rule.js'
import { parseCount, parseTimeout, parseTimes } from './amounts.js'
import { isoDay, parseDate } from './date.js'
import { ruleEntry, ruleList, type RuleEntry } from './definition.js'
import { validate, type Document } from './formats/document.js'
import { ENTRY_LINE, entryDocument } from './formats/entry-line.js'
import { isMapping, list, text } from './shape.js'
import type { Source } from './formats/source.js'

export interface EntryContext extends RuleContext {
  /** Without them, only the syntax of a condition is checked. */
  readonly names?: ConditionNames
}

const USUAL_TIMES = 2
const PARSED_KEYS = new Set(['when', 'group', 'expires', 'timeout', 'times', 'count'])

/** The rules of a list that stands at `at` in a document. */
export function rulesOfEntries(
  entries: string | readonly (string | RuleEntry)[],
  at: KeyPath,
  document: Document,
  context: EntryContext,
): Rule[] {
  const ruleOf = (entry: string | RuleEntry, keyPath: KeyPath): Rule | undefined => {
    if (typeof entry !== 'string') return ruleOfMapping(entry, keyPath, document, context)
    const place = document.placeOf(keyPath)
    const rule = context.problems.attempt(place, entry, () => parseRule(entry, context.paths))
    if (!rule) return undefined
    const { effect, selector } = rule
    const reason = document.commentOf?.(keyPath)
    return {
      effect,
      selector,
      layer: context.layer,
      place,
      keyPath,
      reason,
      folder: context.folder,
    }
  }
  const rules =
    typeof entries === 'string'
      ? [ruleOf(entries, at)]
      : entries.map((entry, index) => ruleOf(entry, at.concat(index)))
  return rules.filter((rule) => rule !== undefined)
}

/** Each entry of a list, or a lone text in its place, with its key path. */
export function eachOf<T>(entries: string | readonly T[], at: KeyPath): [string | T, KeyPath][] {
  if (typeof entries === 'string') return [[entries, at]]
  return entries.flatMap((entry, index): [T, KeyPath][] => [[entry, at.concat(index)]])
}

function ruleOfMapping(
  entry: RuleEntry,
  keyPath: KeyPath,
  document: Document,
  context: EntryContext,
): Rule | undefined {
  const { problems, paths, layer, folder } = context
  const keys = Object.keys(entry)
  const effect = keys.find(isEffect)
  // Most entries of a long list have none.
  const details = keys.some((key) => PARSED_KEYS.has(key))
    ? detailsOf(entry, effect, keyPath, document, context)
    : undefined
  if (effect === undefined) return undefined
  if (entry.error !== undefined && effect !== 'failing' && effect !== 'flaky') {
    const fix = 'to skip one load error, end the selector with "> initializationError: its cause"'
    problems.add(
      document.placeOf([...keyPath, 'error'], 'key'),
      '"error" needs "failing" or "flaky"',
      fix,
    )
  }
  const written = entry[effect] ?? ''
  const place = document.placeOf([...keyPath, effect])
  const selector = problems.attempt(place, written, () => {
    const parsed = parseRule(written, paths)
    if (parsed.effect === 'include') return parsed.selector
    throw new TextError(`"${effect}" takes a selector, not a rule`, 0, 1, 'remove the !')
  })
  if (!selector) return undefined
  if ((effect === 'serial' || effect === 'alone') && selector.titles.length > 0)
    problems.add(place, `"${effect}" names files, not tests`, 'remove the titles')
  if (details?.count && effect === 'exclude' && selector.titles.length === 0) {
    problems.add(
      document.placeOf([...keyPath, 'count'], 'key'),
      '"count" cannot be checked, because a file that is excluded as a whole is not loaded',
      'remove it, or end the selector with "> *"',
    )
  }
  return {
    effect,
    selector,
    layer,
    place,
    keyPath: keyPath.length > 0 ? keyPath : undefined,
    when: details?.when,
    reason: entry.reason?.trim() ?? document.commentOf?.(keyPath),
    issue: entry.issue?.toString(),
    owner: entry.owner,
    expires: details?.expires,
    error: entry.error,
    count: details?.count,
    group: details?.group,
    timeout: details?.timeout,
    times: effect === 'retry' ? (details?.times ?? USUAL_TIMES) : undefined,
    folder,
  }
}

function isEffect(key: string): key is Effect {
  return (EFFECTS as readonly string[]).includes(key)
}

function detailsOf(
  entry: RuleEntry,
  effect: Effect | undefined,
  keyPath: KeyPath,
  document: Document,
  context: EntryContext,
): Pick<Rule, 'when' | 'expires' | 'timeout' | 'times' | 'count' | 'group'> {
  const { problems } = context
  const read = <T>(
    key: keyof RuleEntry,
    parse: (written: string) => T,
    ...needs: Effect[]
  ): T | undefined => {
    const value = entry[key]
    if (value === undefined) return undefined
    if (needs.length > 0 && effect && !needs.includes(effect)) {
      const message = `"${key}" needs "${needs.join('" or "')}"`
      problems.add(document.placeOf([...keyPath, key], 'key'), message)
    }
    const written = value instanceof Date ? isoDay(value) : String(value)
    return problems.attempt(document.placeOf([...keyPath, key]), written, () => parse(written))
  }
  return {
    when: read('when', (written) => conditionOf(written, context)),
    expires: read('expires', parseDate),
    timeout: read('timeout', parseTimeout, 'slow'),
    group: read('group', (written) => written.trim().normalize() || undefined, 'serial'),
    times: read('times', parseTimes, 'retry'),
    count: read('count', parseCount, 'failing', 'flaky', 'exclude'),
  }
}

/** A long list repeats a few conditions. */
const conditions = new WeakMap<EntryContext, Map<string, Expression>>()

function conditionOf(written: string, context: EntryContext): Expression {
  const known = conditions.get(context) ?? new Map<string, Expression>()
  const condition = known.get(written) ?? parseCondition(written, context.names)
  conditions.set(context, known.set(written, condition))
  return condition
}

/** The rules of a file of lines, or of a list. A selection's list holds only texts. */
export function rulesOfSource(
  source: Source,
  context: EntryContext,
  kind: 'rules' | 'selection',
): Rule[] {
  if ('lines' in source)
    return parseRuleLines(source.lines, source.origin, context, entryReader(context, kind))
  const { document } = source
  if (isMapping(document.value)) {
    const fix = 'start each entry with "- "'
    context.problems.add(
      document.placeOf([]),
      'this file must hold rule lines or a list, not a mapping',
      fix,
    )
    return []
  }
  const entries = validate(document, kind === 'rules' ? ruleList : list(text), context.problems)
  return rulesOfEntries(entries ?? [], [], document, context)
}

function entryReader(context: EntryContext, kind: 'rules' | 'selection'): EntryReader {
  const { problems } = context
  return (line, place, above) => {
    if (!ENTRY_LINE.test(line)) return false
    if (kind === 'selection') {
      problems.add(place, 'this list takes selectors, not entries', 'write the selector alone')
      return undefined
    }
    const document = problems.attempt(place, line, () => {
      refuseLongLine(line)
      return entryDocument(line, place, problems)
    })
    const entry = document && validate(document, ruleEntry, problems)
    const rule = entry && ruleOfMapping(entry, [], document, context)
    return rule && above && rule.reason === undefined ? { ...rule, reason: above } : rule
  }
}
