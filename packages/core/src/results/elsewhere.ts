// The environments in which a rule may also be needed, and of which a table has no run.
import { factOf, type RunnerName } from '../rules/condition.js'
import { LAYER, type Rule } from '../rules/rule.js'
import { OTHER_VALUE } from './conditions.js'
import type { RunEnvironment } from './environment.js'
import type { ResultTable } from './table.js'

const USUAL_PLATFORMS = ['darwin', 'linux', 'win32']

/**
 * They are `around`, with another of the `runners` that are set up, another profile, another value
 * of a variable of `matrix`, or, if the rule's condition names a system, another system.
 */
export function elsewhere(
  { when, layer, place }: Rule,
  around: readonly RunEnvironment[],
  { columns }: ResultTable,
  runners: readonly RunnerName[],
): RunEnvironment[] {
  const profiles = Object.entries(columns[0]?.records[0]?.settings.profiles ?? {})
  const seen = (fact: string): Set<string | undefined> =>
    new Set(columns.map(({ environment }) => environment[fact]))
  const valuesOf = (fact: string): readonly string[] => {
    const terms = when?.terms.filter((term) => factOf(term) === fact) ?? []
    if (fact === 'runner') return runners
    if (fact === 'platform') return terms.length > 0 ? USUAL_PLATFORMS : []
    if (fact === 'profile') {
      const isShared = Math.floor(layer) !== LAYER.profile
      return profiles.flatMap(([name, files]) =>
        isShared || files.includes(place.source) ? name : [],
      )
    }
    if (!fact.startsWith('env.')) return []
    // Nothing lists a variable's values. Runs with several are taken to have them all.
    return [
      ...terms.flatMap(({ value }) => value ?? []),
      ...(seen(fact).size > 1 ? [] : [OTHER_VALUE, '']),
    ]
  }
  return around.flatMap((at) =>
    Object.keys(at)
      .reduce(
        (all, fact) => {
          const unseen = [...new Set(valuesOf(fact))].filter((value) => !seen(fact).has(value))
          return all.concat(
            unseen.flatMap((value) => all.map((each) => ({ ...each, [fact]: value }))),
          )
        },
        [at],
      )
      .slice(1),
  )
}
