// Writes the `when` that holds in some environments and not in others. It names where it holds.
import { compareText } from '../platform/collections.js'
import { isSet } from '../rules/condition.js'
import {
  parseExpression,
  type Expression,
  type ExpressionNode,
} from '../rules/expressions/parse.js'
import { truthOf, type RunEnvironment } from './environment.js'

/** Stands for every value of a variable that the other environments do not have. */
export const OTHER_VALUE = '\0'

/** A job with one of these values is not one without the variable, though `env.NAME` is false in both. */
const OFF = ['0', 'false']

/** Some facts of an environment, all of which must hold. */
type Clause = RunEnvironment
type Environments = readonly RunEnvironment[]

/**
 * Empty if any environment will do, and absent if no condition tells the two lists apart. A fact
 * that `isPinned` is named even where nothing in `no` needs it.
 */
export function conditionFor(
  yes: Environments,
  no: Environments,
  isPinned: (fact: string, value: string) => boolean = () => false,
): string | undefined {
  const clauses = clausesFor(yes, no, isPinned)
  return clauses && anyOf(clauses, no)
}

/**
 * A rule's condition without the environments in `drop`: `null` if nothing is left. Each alternative
 * is judged by itself, so that one for which there was no run stays. It never widens.
 */
export function narrowed(
  when: Expression | undefined,
  keep: Environments,
  drop: Environments,
): string | null | undefined {
  if (drop.length === 0) return when?.text
  if (!when) return keep.length === 0 ? null : conditionFor(keep, drop)

  const alternatives = when.root.op === 'or' ? when.root.operands : [when.root]
  // The rule did apply there, so if all its other alternatives are false, this one held.
  const hasHeld = (node: ExpressionNode, at: RunEnvironment): boolean =>
    truthOf(node, at) ??
    alternatives.every((other) => other === node || truthOf(other, at) === false)
  let isChanged = false
  const left = alternatives.flatMap((node) => {
    const text = print(node, when.text, 'or')
    const gone = drop.filter((at) => hasHeld(node, at))
    const stay = keep.filter((at) => truthOf(node, at) !== false)
    const clauses = gone.length > 0 ? clausesFor(stay, gone, () => false) : undefined
    if (!clauses) return text
    isChanged = true
    if (clauses.length === 0) return []
    const implies = (clause: Clause): boolean =>
      !Object.values(clause).includes(OTHER_VALUE) && truthOf(node, clause) === true
    const rest = anyOf(clauses, gone)
    return clauses.every(implies) ? rest : bothOf(text, rest)
  })
  if (!isChanged) return when.text
  return left.length > 0 ? [...new Set(left)].join(' | ') : null
}

/** Joins conditions with `&`, and leaves out the empty ones. */
export function bothOf(...conditions: (string | undefined)[]): string {
  const parts = conditions.flatMap((text) => text || [])
  const isLoose = (text: string): boolean =>
    parts.length > 1 && parseExpression(text).root.op === 'or'
  return parts.map((text) => (isLoose(text) ? `(${text})` : text)).join(' & ')
}

function clausesFor(
  yes: Environments,
  no: Environments,
  isPinned: (fact: string, value: string) => boolean,
): Clause[] | undefined {
  const mayHold = (clause: Clause, at: RunEnvironment): boolean =>
    Object.entries(clause).every(([fact, value]) =>
      value === OTHER_VALUE
        ? no.every((other) => other[fact] !== at[fact])
        : (at[fact] ?? value) === value,
    )
  const fits = (clause: Clause): boolean => !no.some((at) => mayHold(clause, at))
  if (!yes.every(fits)) return undefined
  // Facts are dropped from the least likely cause on, for as long as the rest will do.
  const shortest = yes.map((at) =>
    Object.keys(at).reduceRight((clause, fact): Clause => {
      const { [fact]: value = '', ...rest } = clause
      return !isPinned(fact, value) && fits(rest) ? rest : clause
    }, at),
  )
  const widestFirst = shortest
    .map((clause) => ({ clause, covered: yes.filter((at) => mayHold(clause, at)) }))
    .toSorted((a, b) => b.covered.length - a.covered.length)
  const left = new Set(yes)
  return widestFirst
    .filter(({ covered }) => covered.filter((at) => left.delete(at)).length > 0)
    .map(({ clause }) => clause)
}

function anyOf(clauses: readonly Clause[], no: Environments): string {
  const termsOf = ([fact, value]: [string, string]): string[] => {
    const others = [...new Set(no.flatMap((at) => at[fact] ?? []))].toSorted(compareText)
    const isNot = (other: string): string =>
      other
        ? `${fact}!=${spelled(other)}`
        : [fact, ...OFF.map((off) => `${fact}=${off}`)].join(' | ')
    if (value === OTHER_VALUE) return others.map(isNot)
    if (['platform', 'runner', 'arch', 'ci'].includes(fact)) return [value || `!${fact}`]
    if (value !== '') return [`${fact}=${spelled(value)}`]
    if (!fact.startsWith('env.')) return [`${fact}!=*`]
    const off = new Set([...OFF, ...others.filter((other) => other && !isSet(other))])
    return [`!${fact}`, ...[...off].map(isNot)]
  }
  return clauses
    .map((clause) => bothOf(...Object.entries(clause).flatMap(termsOf)))
    .toSorted(compareText)
    .join(' | ')
}

function spelled(value: string): string {
  return /^[\w@/.:+-]+$/.test(value) ? value : `"${value.replace(/["\\]/g, '\\$&')}"`
}

/** Terms are spelled as in `source`. */
function print(node: ExpressionNode, source: string, around: ExpressionNode['op']): string {
  if (node.op === 'term') return source.slice(node.start, node.end)
  if (node.op === 'not') return `!${print(node.operand, source, 'not')}`
  const text = node.operands
    .map((operand) => print(operand, source, node.op))
    .join(node.op === 'or' ? ' | ' : ' & ')
  return around === 'not' || node.op === 'or' ? `(${text})` : text
}
