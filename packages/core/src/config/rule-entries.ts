import { parseCondition, type ConditionNames } from '../rules/condition.js'
import { TextError } from '../platform/problem.js'
import { parseRule, parseRuleLines, type RuleContext } from '../rules/rule-lines.js'
import type { Effect, KeyPath, Rule } from '../rules/rule.js'
import { parseTimeout, parseTimes } from './amounts.js'
import { isoDay, parseDate } from './date.js'
import { EFFECTS, ruleList, type RuleEntry } from './definition.js'
import { validate, type Document } from './formats/document.js'
import { isMapping, list, text } from './shape.js'
import type { Source } from './formats/source.js'

export interface EntryContext extends RuleContext {
  readonly names: ConditionNames
}

const USUAL_TIMES = 2

/** The keys that go with only some kinds of rule. */
const COMPANIONS: readonly (readonly [keyof RuleEntry, readonly Effect[], string?])[] = [
  [
    'error',
    ['failing', 'flaky'],
    'to skip one load error, end the selector with "> initializationError: its cause"',
  ],
  ['timeout', ['slow']],
  ['times', ['retry']],
]

/** The rules of a list that stands at `at` in a document. */
export function rulesOfEntries(
  entries: string | readonly (string | RuleEntry)[],
  at: KeyPath,
  document: Document,
  context: EntryContext,
): Rule[] {
  return eachOf(entries, at).flatMap(([entry, keyPath]) => {
    if (typeof entry !== 'string') return ruleOfMapping(entry, keyPath, document, context) ?? []
    const place = document.placeOf(keyPath)
    const rule = context.problems.attempt(place, entry, () => parseRule(entry, context.paths))
    if (!rule) return []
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
  })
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
  { problems, paths, layer, names, folder }: EntryContext,
): Rule | undefined {
  const read = <T>(key: keyof RuleEntry, parse: (written: string) => T): T | undefined => {
    const value = entry[key]
    if (value === undefined) return undefined
    const written = value instanceof Date ? isoDay(value) : String(value)
    return problems.attempt(document.placeOf([...keyPath, key]), written, () => parse(written))
  }
  const effect = EFFECTS.find((key) => entry[key] !== undefined)
  const when = read('when', (written) => parseCondition(written, names))
  const expires = read('expires', parseDate)
  if (effect === undefined) return undefined
  const selector = read(effect, (written) => {
    const parsed = parseRule(written, paths)
    if (parsed.effect === 'include') return parsed.selector
    throw new TextError(`"${effect}" takes a selector, not a rule`, 0, 1, 'remove the !')
  })
  for (const [key, effects, fix] of COMPANIONS) {
    if (entry[key] === undefined || effects.includes(effect)) continue
    const message = `"${key}" needs ${effects.map((name) => `"${name}"`).join(' or ')}`
    problems.add(document.placeOf([...keyPath, key], 'key'), message, fix)
  }
  const timeout = read('timeout', parseTimeout)
  const times = read('times', parseTimes) ?? (effect === 'retry' ? USUAL_TIMES : undefined)
  if (!selector) return undefined
  return {
    effect,
    selector,
    layer,
    place: document.placeOf([...keyPath, effect]),
    keyPath,
    when,
    reason: entry.reason?.trim() ?? document.commentOf?.(keyPath),
    issue: entry.issue?.toString(),
    owner: entry.owner,
    expires,
    error: entry.error,
    timeout,
    times,
    folder,
  }
}

/** The rules of a file of lines, or of a list. A selection's list holds only texts. */
export function rulesOfSource(
  source: Source,
  context: EntryContext,
  kind: 'rules' | 'selection',
): Rule[] {
  if ('lines' in source) return parseRuleLines(source.lines, source.origin, context)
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
