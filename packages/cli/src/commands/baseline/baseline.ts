// Works out a baseline: the rules to add, and what would keep the run red despite them.
import { groupBy, type RunRecord } from '#core/commands'
import { selectorOf } from '../../editing/spelling.js'
import { replay } from '../../results/replay.js'
import type { RunResults } from '../../results/reruns.js'
import { blockersIn, testfilterBlockers, whyNothingLoads } from './blockers.js'
import { planFor, predicted, type Baseline, type BaselineOptions, type Plan } from './plan.js'
import { Verifier } from './verify.js'

/** This many tests that split in the same way are taken for a difference between jobs. */
const ALIKE_BY_CHANCE = 3

/**
 * Plans the rules, and verifies them if the tests can be rerun. Gives a text instead if no rule
 * would be right. Reports may be older than the rules, so their results are judged again.
 */
export async function baselineOf(
  { records: given, runners, notes: earlier, rerun }: RunResults,
  choices: Omit<BaselineOptions, 'runners'>,
): Promise<Baseline | string> {
  const options = { ...choices, runners }
  const records = given.map(replay)
  const shared = whyNothingLoads(records)
  if (shared !== undefined) return shared

  const check = rerun && (await new Verifier(records[0] as RunRecord, options, rerun).verify())
  const plan = check?.plan ?? planFor(records, options)
  const difference = options.isSameCode ? undefined : differenceBetweenJobs(plan, records)
  if (difference !== undefined) return difference

  const verdicts = predicted(records, plan).map((record) => {
    const own = testfilterBlockers(record)
    return { ...own, blockers: [...(check?.blockers ?? blockersIn(record)), ...own.blockers] }
  })
  const blockers = verdicts.flatMap((each) => each.blockers)
  const notes = [
    ...earlier,
    ...plan.notes,
    ...plan.flaky.map((test) => `flaky, since it both fails and passes: ${selectorOf(test)}`),
    ...(check?.notes ?? []),
    ...verdicts.flatMap((each) => each.notes),
  ]
  return {
    plan,
    blockers: [...new Map(blockers.map((each) => [each.cause, each])).values()],
    notes: [...new Set(notes)],
  }
}

function differenceBetweenJobs({ flaky }: Plan, records: readonly RunRecord[]): string | undefined {
  const splits = groupBy(flaky, ({ split = [] }) =>
    split.map((side) => side.map((record) => records.indexOf(record))).join(' '),
  )
  const alike = [...splits.values()].find(({ length }) => length >= ALIKE_BY_CHANCE)
  return (
    alike &&
    `nothing was written, because ${alike.length} tests fail in the same reports and pass in the same others, such as ${selectorOf(alike[0])}. ` +
      'So those jobs differ: name the variables in which they do under "matrix" in the config, as in matrix: [TZ], and make the reports again'
  )
}
