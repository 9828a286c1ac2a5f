// Finds rules that repeat or contradict each other, from their texts alone.
import { groupBy, type Effect, type Rule, type Segment } from '#core/commands'
import { appliesWhenever } from '../../results/stale-rules.js'
import type { RuleFinding } from './finding.js'

/** What a rule asks for. Its reason, owner and the like make no difference. */
const TERMS = ['effect', 'error', 'count', 'timeout', 'times', 'group'] as const

/** For each effect, those that it cannot stand beside on the same selector. */
const LOSES_TO: Record<Effect, readonly Effect[]> = {
  exclude: [],
  include: ['exclude'],
  passing: ['exclude'],
  failing: ['exclude', 'passing', 'failing'],
  flaky: ['exclude', 'passing', 'failing', 'flaky'],
  slow: ['exclude'],
  retry: ['exclude'],
  serial: ['exclude'],
  alone: ['exclude'],
}

/** The rules that repeat or contradict another of their layer that has the same selector. */
export function findDuplicates(rules: readonly Rule[]): RuleFinding[] {
  return [...groupBy(rules, keyOf).values()].flatMap((group) =>
    group.flatMap((rule, index): RuleFinding[] => {
      const original = group.find(
        (other) =>
          TERMS.every((key) => other[key] === rule[key]) &&
          appliesWhenever(other, rule) &&
          appliesWhenever(rule, other),
      )
      if (original !== rule) return [{ kind: 'duplicate', rule, other: original }]
      const winner = group.find(
        (other, at) =>
          LOSES_TO[rule.effect].includes(other.effect) &&
          appliesWhenever(other, rule) &&
          (other.effect !== rule.effect || (at < index && other.error !== rule.error)),
      )
      return winner ? [{ kind: 'contradictory', rule, other: winner }] : []
    }),
  )
}

function keyOf({ layer, folder, keyPath = [], selector: { paths, titles } }: Rule): string {
  const spell = (segment: Segment): unknown =>
    typeof segment === 'string' ? segment : [segment?.text]
  return JSON.stringify([
    layer,
    folder,
    keyPath[0] === 'profiles' && keyPath[1],
    paths
      .map(({ segments, folderOnly }) => JSON.stringify([segments.map(spell), folderOnly]))
      .toSorted(),
    titles.map(spell),
  ])
}
