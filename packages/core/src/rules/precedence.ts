// Decides which rule wins where several match one test.
import { compareText } from '../platform/collections.js'
import type { PathPattern } from '../model/selectors/path-pattern.js'
import { covers } from '../model/selectors/segment.js'
import type { Rule } from './rule.js'

export const RANK = { folder: 0, file: 1, suite: 2, test: 3 } as const

/** One brace alternative of a rule. */
export interface Scope {
  readonly rule: Rule
  readonly path: PathPattern
  /** For `file:line`: the titles of what it points at, in place of its own. */
  readonly titles?: readonly string[]
}

/** A rule that matches a node, and how closely it names it. */
export interface Hit extends Scope {
  readonly rank: number
}

export interface Verdict {
  readonly runs: 'yes' | 'no' | 'undecided'
  /** The rule that decides; absent when no exclusion matches. */
  readonly rule?: Rule
}

const UNTOUCHED: Verdict = { runs: 'yes' }

/** One scope for each brace alternative of the rule's path. */
export function scopesOf(rule: Rule): Scope[] {
  return rule.selector.paths.map((path) => ({ rule, path }))
}

/** Whether all that `inner` can match is matched by `outer` too. */
export function liesInside(inner: Scope, outer: Scope): boolean {
  return (
    covers(outer.path.segments, inner.path.segments) &&
    covers(outer.titles ?? outer.rule.selector.titles, inner.titles ?? inner.rule.selector.titles)
  )
}

export function liesStrictlyInside(inner: Scope, outer: Scope): boolean {
  return liesInside(inner, outer) && !liesInside(outer, inner)
}

function isMoreSpecific(a: Hit, b: Hit): boolean {
  return a.rank === b.rank ? liesStrictlyInside(a, b) : a.rank > b.rank
}

/** Whether an inclusion brings back what an exclusion leaves out. */
export function undoes(inclusion: Hit, exclusion: Hit): boolean {
  if (inclusion.rule.layer < exclusion.rule.layer) return false
  if (isMoreSpecific(inclusion, exclusion)) return true
  return (
    inclusion.rule.layer > exclusion.rule.layer &&
    inclusion.rank === exclusion.rank &&
    liesInside(inclusion, exclusion)
  )
}

/** The exclusions that no inclusion undoes. */
export function standingExclusions(hits: readonly Hit[]): Hit[] {
  const inclusions = hits.filter(({ rule }) => rule.effect === 'include')
  return hits.filter(
    (hit) => hit.rule.effect === 'exclude' && !inclusions.some((other) => undoes(other, hit)),
  )
}

/** The verdict on a node: it runs if an inclusion undoes each exclusion that matches it. */
export function judge(hits: readonly Hit[]): Verdict {
  if (!hits.some(({ rule }) => rule.effect === 'exclude')) return UNTOUCHED
  const standing = mostSpecific(standingExclusions(hits))
  if (standing) return { runs: 'no', rule: standing.rule }
  const winners = hits.filter(
    (hit) =>
      hit.rule.effect === 'include' &&
      hits.some((other) => other.rule.effect === 'exclude' && undoes(hit, other)),
  )
  return { runs: 'yes', rule: mostSpecific(winners)?.rule }
}

/**
 * The `passing`, `failing` or `flaky` rule that applies to a test: the most specific one. Where
 * neither is more specific, nor of a later layer, `passing` wins, since it hides no failure.
 */
export function expectationAmong(hits: readonly Hit[]): Rule | undefined {
  const passing = hits.filter(({ rule }) => rule.effect === 'passing')
  const beats = (hit: Hit, other: Hit): boolean =>
    isMoreSpecific(hit, other) || (hit.rule.layer > other.rule.layer && !isMoreSpecific(other, hit))
  const lenient = hits.filter(
    (hit) =>
      (hit.rule.effect === 'failing' || hit.rule.effect === 'flaky') &&
      passing.every((other) => beats(hit, other)),
  )
  return (mostSpecific(lenient) ?? mostSpecific(passing))?.rule
}

/** The most specific hit. Ties go by layer and then by text, so the order of lines never matters. */
export function mostSpecific(hits: readonly Hit[]): Hit | undefined {
  if (hits.length < 2) return hits[0]
  const key = ({ rule: { effect, selector, error, count }, path }: Hit): string =>
    [effect, selector.text, error, count, selector.paths.indexOf(path)].join('\n')
  return hits
    .toSorted((a, b) => b.rule.layer - a.rule.layer || compareText(key(a), key(b)))
    .reduce((best, hit) => (isMoreSpecific(hit, best) ? hit : best))
}
