import { parseCondition, type ConditionNames } from '../rules/condition.js'
import type { Expression } from '../rules/expressions/parse.js'
import { cached } from '../platform/collections.js'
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

/** The rules of a list that stands at `at` in a document. */
export function rulesOfEntries(
  entries: string | readonly (string | RuleEntry)[],
  at: KeyPath,
  document: Document,
  context: EntryContext,
): Rule[] {
  const { problems, paths, layer, folder } = context
  const ruleOf = (entry: string | RuleEntry, keyPath: KeyPath): Rule | undefined => {
    if (typeof entry !== 'string') return ruleOfMapping(entry, keyPath, document, context)
    const place = document.placeOf(keyPath)
    const rule = problems.attempt(place, entry, () => parseRule(entry, paths))
    if (!rule) return undefined
    const { effect, selector } = rule
    const reason = document.commentOf?.(keyPath)
    return { effect, selector, layer, place, keyPath, reason, folder }
  }
  const rules =
    typeof entries === 'string'
      ? [ruleOf(entries, at)]
      : entries.map((entry, index) => ruleOf(entry, at.concat(index)))
  return rules.filter((rule) => rule !== undefined)
}

function ruleOfMapping(
  entry: RuleEntry,
  keyPath: KeyPath,
  document: Document,
  context: EntryContext,
): Rule | undefined {
  const { problems, paths, layer, folder } = context
  const effect = Object.keys(entry).find(isEffect)
  const refuseKey = (key: string, message: string, fix?: string): void =>
    problems.add(document.placeOf([...keyPath, key], 'key'), message, fix)
  /** Parses the value of a key, which may belong only to rules of some effects. */
  const read = <T>(
    key: keyof RuleEntry,
    parse: (written: string) => T,
    needs?: Effect[],
  ): T | undefined => {
    const value = entry[key]
    if (value === undefined) return undefined
    if (effect && needs?.includes(effect) === false)
      refuseKey(key, `"${key}" needs "${needs.join('" or "')}"`)
    const written = value instanceof Date ? isoDay(value) : String(value)
    return problems.attempt(document.placeOf([...keyPath, key]), written, parse)
  }
  const when = read('when', (written) => conditionOf(written, context))
  const expires = read('expires', parseDate)
  const timeout = read('timeout', parseTimeout, ['slow'])
  const group = read('group', (written) => written.trim().normalize() || undefined, ['serial'])
  const times = read('times', parseTimes, ['retry'])
  const count = read('count', parseCount, ['failing', 'flaky', 'exclude'])
  if (effect === undefined) return undefined
  if (entry.error !== undefined && effect !== 'failing' && effect !== 'flaky') {
    const fix = 'to skip one load error, end the selector with "> initializationError: its cause"'
    refuseKey('error', '"error" needs "failing" or "flaky"', fix)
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
  if (count && effect === 'exclude' && selector.titles.length === 0) {
    refuseKey(
      'count',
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
    when,
    reason: entry.reason?.trim() ?? document.commentOf?.(keyPath),
    issue: entry.issue?.toString(),
    owner: entry.owner,
    expires,
    error: entry.error,
    count,
    group,
    timeout,
    times: effect === 'retry' ? (times ?? USUAL_TIMES) : undefined,
    folder,
  }
}

function isEffect(key: string): key is Effect {
  return (EFFECTS as readonly string[]).includes(key)
}

/** A long list repeats a few conditions. */
const conditions = new WeakMap<EntryContext, Map<string, Expression>>()

function conditionOf(written: string, context: EntryContext): Expression {
  const known = cached(conditions, context, () => new Map())
  return cached(known, written, () => parseCondition(written, context.names))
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
    const message = 'this file must hold rule lines or a list, not a mapping'
    context.problems.add(document.placeOf([]), message, 'start each entry with "- "')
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
