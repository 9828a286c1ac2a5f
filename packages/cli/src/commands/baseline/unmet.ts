// The earlier rules for one test that the runs of its file no longer bear out.
import {
  groupBy,
  miscounts,
  ownEnding,
  type Rule,
  type RunEnvironment,
  type TestRecord,
} from '#core/commands'
import { titlesId, type TitledRun } from './stable-titles.js'

/**
 * The `failing` and `flaky` rules that are unmet, each with the environments in which it is. A rule
 * for several tests is left to its author, since a change for one would change it for all.
 */
export function unmetRules(runs: readonly TitledRun[]): Map<Rule, Set<RunEnvironment>> {
  const unmet = new Map<Rule, Set<RunEnvironment>>()
  const isUnmet = ({ outcome }: TestRecord): boolean =>
    outcome?.status === 'failed' && !outcome.inHook && !outcome.fatal
  for (const { file, at } of runs) {
    const rules = file.tests.flatMap((test) => (isUnmet(test) && test.expectation) || [])
    for (const rule of [...rules, ...miscounts(file).map((each) => each.rule)]) {
      if (rule.effect !== 'exclude')
        unmet.set(rule, (unmet.get(rule) ?? new Set<RunEnvironment>()).add(at))
    }
  }
  const uses = groupBy(
    unmet.size > 0 ? runs.flatMap(({ tests }) => tests) : [],
    ({ own }) => own.expectation,
  )
  for (const rule of unmet.keys()) {
    const tests = uses.get(rule) ?? []
    const meant = tests.filter(
      ({ own }) => rule.count === undefined || ownEnding(own).status === 'failed',
    )
    if (new Set(meant.map(titlesId)).size > 1) unmet.delete(rule)
  }
  return unmet
}
