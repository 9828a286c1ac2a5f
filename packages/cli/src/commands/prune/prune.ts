// Decides which rules to remove, narrow, recount or move, and which to keep for lack of proof.
import {
  cached,
  judgeRules,
  namesError,
  printSelector,
  tableOf,
  type Rule,
  type RunRecord,
} from '#core/commands'
import { changeRules, type ChangedRules, type RuleChange } from '../../editing/change-rules.js'
import { Draft } from '../../editing/draft.js'
import { byPlace, rulesOf, withEdits } from '../../results/edited-rules.js'
import type { RunFailure } from '../../results/failures.js'
import { replay } from '../../results/replay.js'
import { staleRuleReviewer, type StaleRule } from '../../results/stale-rules.js'
import type { RunResults } from '../../results/reruns.js'
import { hasOnlyInclusions, leftoverExceptions } from './exceptions.js'
import { PASSES, withReruns } from './reruns.js'
import { regressionsByReplay, regressionsByRuns } from './regressions.js'
import { moveChecker, movedRules } from './moves.js'
import { findSafeChanges } from './safe-changes.js'

export interface PrunePlan {
  readonly changes: readonly (RuleChange & { readonly why: 'mended' | 'stale' | 'needless' })[]
  /** The rules that stay although no failure shows that they are needed, each with the reason. */
  readonly kept: readonly { readonly rule: Rule; readonly why: string }[]
  readonly draft: Draft
  readonly notes: readonly string[]
}

const NARROWED =
  'a narrowed rule stays for what did not run here; to judge that too, run prune again with its --runner, --profile or variable'
const LOADS_AGAIN = 'a file that loads again may hold tests that fail; if so, run baseline'
const NO_EXCLUDED_RUNS =
  'no report ran what the rules exclude; make them with TESTFILTER_EXCLUDED=too'

/** Plans the changes to the rules, and keeps only those that break nothing. Writes no file. */
export async function planPruning(given: RunResults): Promise<PrunePlan> {
  const { rerun } = given
  const results = rerun ? await withReruns(given, rerun) : given
  const { records } = results
  const { wanted, stale, kept } = proposed(results, rerun ? PASSES : 1)
  const files = { ...(records[0] as RunRecord), rules: rulesOf(records) }
  const base = new Draft()
  const { done: possible, leftAlone } = changeRules(wanted, files, base)
  for (const [rule, why] of leftAlone) kept.set(rule, `it could go or be changed, but ${why}`)

  const listed = records.flatMap(({ rules }) => rules.filter(({ list }) => list === 'rules'))
  const chosen = [
    ...new Set(listed.flatMap(({ rule, state }) => (state === 'dormant' ? [] : rule))),
  ]
  const leftoverAfter = leftoverExceptions(records, [...new Set(listed.map(({ rule }) => rule))])
  const complete = (some: readonly RuleChange[]): ChangedRules => {
    const leftover = new Set(leftoverAfter(removedBy(some)))
    const every = [
      ...some.filter(({ rule }) => !leftover.has(rule)),
      ...[...leftover].map((rule) => ({ rule, isRemoval: true })),
    ]
    return changeRules(every, files, base)
  }
  const findRegressions = rerun ? regressionsByRuns(rerun) : regressionsByReplay(records)
  const { safe, refused } = await findSafeChanges(possible, async (some) => {
    const { draft, done } = complete(some)
    const gone = removedBy(done)
    if (hasOnlyInclusions(chosen.filter((rule) => !gone.has(rule))) && !hasOnlyInclusions(chosen))
      return [{ key: '', cause: 'inclusions would be left with no exclusion' }]
    // A rule that matches nothing changes no run.
    return some.every(({ rule }) => stale.has(rule)) ? [] : findRegressions(done, draft)
  })
  for (const [rule, failure] of refused) kept.set(rule, whyKept(failure))

  const { draft, done } = complete(safe)
  for (const { rule } of done) kept.delete(rule)
  const whyOf = (rule: Rule): PrunePlan['changes'][number]['why'] => {
    if (stale.has(rule)) return 'stale'
    return ['exclude', 'failing', 'flaky'].includes(rule.effect) ? 'mended' : 'needless'
  }
  const lacksExcludedRuns =
    !rerun &&
    chosen.some(({ effect }) => effect === 'exclude') &&
    records.every(({ settings }) => settings.excluded === undefined)
  return {
    changes: byPlace(done.map((change) => ({ ...change, why: whyOf(change.rule) }))),
    kept: byPlace([...kept].map(([rule, why]) => ({ rule, why }))),
    draft,
    notes: [
      ...results.notes,
      ...([...removedBy(done)].some(({ selector }) => namesError(selector)) ? [LOADS_AGAIN] : []),
      ...(lacksExcludedRuns ? [NO_EXCLUDED_RUNS] : []),
      ...(rerun && done.some(({ when }) => when) ? [NARROWED] : []),
    ],
  }
}

/** The change that each rule calls for. One whose file has moved is judged in the new place. */
function proposed(
  { records, runners }: RunResults,
  passes: number,
): { wanted: RuleChange[]; stale: Set<Rule>; kept: Map<Rule, string> } {
  const moves = new Map(movedRules(records).map((move) => [move.rule, move]))
  const moved = withEdits(records, [...moves.values()])
  const [before, after] = [rulesOf(records), rulesOf(moved)]
  const originals = new Map(after.map((rule, index) => [rule, before[index] as Rule]))
  // Whether a near miss is still needed depends on what the other rules leave out.
  const reviewers = new Map<RunRecord, (rule: Rule) => StaleRule>()
  const seenStale = new Map(
    moved
      .toReversed()
      .flatMap((record) =>
        record.rules.flatMap(({ rule, state }) =>
          state === 'stale' || state === 'other-shard' ? [[rule, record] as const] : [],
        ),
      ),
  )
  const reviewOf = (rule: Rule): StaleRule => {
    const record = seenStale.get(rule)
    return record ? cached(reviewers, record, () => staleRuleReviewer(replay(record)))(rule) : {}
  }

  const isSure = moveChecker(records)
  const wanted: RuleChange[] = []
  const stale = new Set<Rule>()
  const kept = new Map<Rule, string>()
  for (const judgement of judgeRules(tableOf(moved), { runners, passes })) {
    const { change } = judgement
    const rule = originals.get(judgement.rule) ?? judgement.rule
    const move = change?.isRemoval ? undefined : moves.get(rule)
    const { leftAlone, isMisspelled } = change ? reviewOf(judgement.rule) : {}
    if (judgement.isStale) stale.add(rule)
    if (leftAlone)
      kept.set(rule, `it is stale, but ${isMisspelled ? 'still needed: ' : ''}${leftAlone}`)
    else if (move && !isSure(move, !change && !judgement.kept)) {
      const path = printSelector(move.path ?? '')
      kept.set(rule, `its file is gone; if that is now ${path}, write so, and else remove the rule`)
    } else if (change ?? move) wanted.push({ ...move, ...change, rule })
    else if (judgement.kept) kept.set(rule, judgement.kept)
  }
  return { wanted, stale, kept }
}

function removedBy(changes: readonly RuleChange[]): Set<Rule> {
  return new Set(changes.filter(({ isRemoval }) => isRemoval).map(({ rule }) => rule))
}

function whyKept(failure: RunFailure | undefined): string {
  if (!failure)
    return 'its tests passed, but it or a rule beside it is still needed; run prune again'
  const { file, test, fault, cause } = failure
  const what = file ? `${printSelector(file.path, (test ?? fault)?.titles)} fails: ` : ''
  return `without it, ${what}${cause}`
}
