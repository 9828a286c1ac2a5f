import { printable } from '../platform/printable.js'
import { formatPlace, type Place } from '../platform/errors.js'
import type { Expression } from './expressions/parse.js'
import { namesError, type Selector } from '../model/selectors/parse.js'
import { textOf } from '../model/selectors/segment.js'

export const EFFECTS = [
  'include',
  'exclude',
  'failing',
  'flaky',
  'passing',
  'slow',
  'retry',
  'serial',
  'alone',
] as const

export type Effect = (typeof EFFECTS)[number]

/** The layers of configuration, in the order in which they apply. */
export const LAYER = { config: 0, profile: 1, local: 2 } as const

/** Where a value stands in a YAML, JSON or JavaScript document. */
export type KeyPath = readonly (string | number)[]

export interface Rule {
  readonly effect: Effect
  readonly selector: Selector
  readonly layer: number
  readonly place: Place
  /** Absent for a rule from a file of lines or a variable. */
  readonly keyPath?: KeyPath
  readonly when?: Expression
  readonly reason?: string
  readonly issue?: string
  readonly owner?: string
  /** The last day on which it raises no warning, as YYYY-MM-DD. */
  readonly expires?: string
  /** Text that the message of an expected failure must contain, or the whole of its reason. */
  readonly error?: string
  /** In each file: how many tests must fail under `failing`, may under `flaky`, or may be excluded. */
  readonly count?: number
  /** With `slow`: the timeout in milliseconds. Without it, three times the usual one. */
  readonly timeout?: number
  /** With `retry`: how many more tries a test gets. */
  readonly times?: number
  /** With `serial`: the name under which rules share their turn. */
  readonly group?: string
  /** The `folder` of the project's own config that it came from. Its paths start at the root. */
  readonly folder?: string
}

/** A key for maps: equal for a rule and the copies that a record holds after going through JSON. */
export function ruleKey({ effect, selector, place, keyPath }: Rule): string {
  return `${place.source}\0${place.line}\0${keyPath?.join()}\0${effect}\0${selector.text}`
}

/** The rule as its author would write it on one line. */
export function ruleText({ effect, selector }: Rule): string {
  if (effect === 'include') return selector.text
  return effect === 'exclude' ? `!${selector.text}` : `${effect}: ${selector.text}`
}

/** How a rule is named everywhere: its text, where it stands, and what its author said of it. */
export function nameRule(rule: Rule): string {
  const { selector, reason = '' } = rule
  const isSaid = namesError(selector) && textOf(selector.titles.at(-1) ?? '').includes(reason)
  const notes = [
    formatPlace(rule.place),
    isSaid ? '' : reason,
    rule.issue && `issue: ${rule.issue}`,
    rule.owner && `owner: ${rule.owner}`,
  ]
  return printable(`${ruleText(rule)} (${notes.filter(Boolean).join('; ')})`)
}
