// Decides when files may run under `serial` and `alone` rules.
import { groupBy } from '../platform/collections.js'
import type { FileRules } from './rule-index.js'
import type { Rule } from './rule.js'

/** The `serial` and `alone` rules of one file. */
export type Claim = readonly Rule[]

export function givesTurns({ effect }: Rule): boolean {
  return effect === 'serial' || effect === 'alone'
}

/** The `serial` and `alone` rules that a file must wait under. */
export function claimOf({ wholeHits }: FileRules): Claim {
  return [...new Set(wholeHits.map(({ rule }) => rule).filter(givesTurns))]
}

/** The rule that keeps two files apart, if any does. */
export function ruleBetween(a: Claim, b: Claim): Rule | undefined {
  return (
    [...a, ...b].find(isAlone) ?? a.find((rule) => b.some((its) => groupOf(its) === groupOf(rule)))
  )
}

/** The waiting files that may start now. None passes an earlier one that it collides with. */
export function mayStart<T extends { readonly claim: Claim }>(
  waiting: readonly T[],
  running: readonly T[],
): T[] {
  return waiting.filter(({ claim }, index) =>
    [...running, ...waiting.slice(0, index)].every((other) => !ruleBetween(claim, other.claim)),
  )
}

/**
 * An order in which few files wait, since one that does holds a worker: the files of each group
 * evenly among the others, and those that run alone at the end.
 */
export function spreadOut<T>(files: readonly T[], claimOfFile: (file: T) => Claim): T[] {
  const claims = files.map((file) => ({ file, claim: claimOfFile(file) }))
  const members = groupBy(
    claims.flatMap(({ claim }) => claim),
    groupOf,
  )
  const sizeOf = (rule: Rule): number => members.get(groupOf(rule))?.length ?? 0
  const lanes = groupBy(claims, ({ claim }) => {
    const [largest] = claim.toSorted((a, b) => sizeOf(b) - sizeOf(a))
    return claim.some(isAlone) ? null : largest && groupOf(largest)
  })
  return [...lanes]
    .flatMap(([key, lane]) =>
      lane.map(({ file }, index) => ({ file, at: key === null ? 1 : index / lane.length })),
    )
    .toSorted((a, b) => a.at - b.at)
    .map(({ file }) => file)
}

function isAlone({ effect }: Rule): boolean {
  return effect === 'alone'
}

function groupOf(rule: Rule): string | Rule {
  return rule.group ?? rule
}
