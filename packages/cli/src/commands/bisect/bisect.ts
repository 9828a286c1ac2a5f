// The course of a bisection: the first two runs, the search, and what to tell the user to do.
import { TestFilterError, type RunRecord } from '#core'
import { activeRulesIn, brokenSuites, describe, plural, type TestRecord } from '#core/commands'
import { printNow } from '../../terminal/output.js'
import {
  adviceForDependent,
  lastResort,
  remediesFor,
  type Advice,
  type Remedy,
} from './remedies.js'
import { everyLineOf, isAmbiguous, lineOf } from './reproduce.js'
import type { BisectRuns } from './steps.js'
import { runsFor, search, type Diagnosis, type TargetResult } from './search.js'
import {
  findIn,
  hasNamesakes,
  firstFailure,
  namedTest,
  candidateName,
  notRun,
  resultIn,
  candidatesAround,
  type Candidate,
  type Target,
} from './candidates.js'

/** What is known so far. */
export interface Bisection {
  readonly verdict: Diagnosis<never, never>['verdict'] | 'interrupted'
  readonly record: RunRecord
  readonly target: Target
  readonly inRun: 'passed' | 'failed'
  readonly tests: readonly Candidate[]
  /** What ran after the target. */
  readonly later: readonly Candidate[]
  readonly advice?: Advice
  /** For tests whose name is not theirs alone. */
  readonly lines?: ReadonlyMap<Candidate, number | undefined>
}

interface Alone {
  readonly result: TargetResult
  readonly record?: RunRecord
  readonly declared?: readonly TestRecord[]
}

/**
 * Finds the tests on which the target's result depends. The target is what `selector` names, or
 * else the first failure; with neither, this gives nothing.
 */
export async function bisect(
  selector: string | undefined,
  runs: BisectRuns,
  onNarrowed: (bisection: Bisection) => void,
): Promise<Bisection | undefined> {
  const start =
    selector === undefined ? await fromFailure(runs) : await fromSelector(selector, runs)
  if (!start) return undefined
  const { record, target, early } = start
  const inRun = resultIn(record, target)
  if (inRun === 'unknown') throw notRun(target, findIn(record, target))
  printNow(`testfilter: ${candidateName(target)} ${inRun} in the whole run`)

  const around = candidatesAround(record, target)
  const { later } = around
  const before = [...around.inEarlierFiles, ...around.inSameFile]
  const known = { record, target, inRun, later }
  const narrowed = (tests: readonly Candidate[]): void =>
    onNarrowed({ ...known, verdict: 'interrupted', tests })
  narrowed(before)
  const alone = early ?? (await runAlone(target, runs))
  if (alone.result === 'unknown') throw notRun(target, findIn(alone.record ?? record, target))

  const order = { target, before, later, declared: alone.declared ?? [] }
  // The search counts only its own runs and two more, and namesakes may take one in the end.
  const reserved = runs.count - 2 + Number(record.files.some(hasNamesakes))
  const { verdict, tests, remedy } = await search<Candidate, Remedy>({
    inRun,
    alone: alone.result,
    wasAloneFirst: early !== undefined,
    ...around,
    // A target that hangs alone is too slow to be run more often than needed.
    mostRuns: alone.record ? runsFor(before.length + later.length + 1) - reserved : 0,
    run: async (candidates) => (await runs.step(target, { candidates })).result,
    remedies: (culprits) =>
      remediesFor(culprits, order, (candidates) => runs.canAfford(candidates)),
    runWith: async ({ step }) => (await runs.step(target, step)).result,
    onNarrowed: narrowed,
  })
  const found = { ...known, verdict, tests }
  if (tests.length === 0) return found
  const advice =
    verdict === 'dependent' ? adviceForDependent(tests, order) : (remedy ?? lastResort(target))
  return { ...found, advice, lines: await linesOf([...tests, target], record.root, runs) }
}

interface Start {
  readonly record: RunRecord
  readonly target: Target
  /** If the target ran alone before the whole run. */
  readonly early?: Alone
}

async function fromFailure(runs: BisectRuns): Promise<Start | undefined> {
  const record = await runs.all()
  const target = firstFailure(record)
  if (target) return { record, target }
  const broken = record.files.filter((file) =>
    file.tests.some(({ cause, omission }) => cause !== undefined && !omission),
  )
  if (!broken[0]) return undefined
  throw new TestFilterError(
    `no test failed, but ${plural(broken.length, 'file')} did not load, such as ${describe(broken[0]).selector}. If it loads alone, name one of its tests`,
  )
}

/** The test runs alone first, while nothing can have left state behind and a typo costs little. */
async function fromSelector(written: string, runs: BisectRuns): Promise<Start> {
  const selector = written.replace(/^!\s*/, '')
  const alone = await runs.selected(selector)
  const focused = alone ?? (await runs.listed([selector], selector))
  const focus = activeRulesIn(focused.rules, 'focus')
  const mayNeedOthersToLoad = focused.files.some((file) =>
    brokenSuites(file).some((suite) => focus.forFile(file).inclusionsWithin(suite).length > 0),
  )
  let named: Target | undefined
  try {
    named = namedTest(focused, focused.files)
  } catch (error) {
    if (!mayNeedOthersToLoad) throw error
  }
  const record = await runs.all()
  if (!named) return { record, target: namedTest(focused, record.files) }

  const { file, test } = findIn(record, named)
  const target = file && test ? { file, test } : named
  const declared = named.file.tests.toReversed()
  return {
    record,
    target,
    early: alone && { result: resultIn(alone, named), record: alone, declared },
  }
}

async function runAlone(target: Target, runs: BisectRuns): Promise<Alone> {
  const { result, record } = await runs.step(target, { candidates: [], asDeclared: true })
  return { result, record, declared: record && findIn(record, target).file?.tests }
}

async function linesOf(
  tests: readonly Candidate[],
  root: string,
  runs: BisectRuns,
): Promise<Bisection['lines']> {
  const ambiguous = tests.filter(isAmbiguous)
  if (ambiguous.length === 0) return undefined
  const record = await runs.listed(everyLineOf(ambiguous, root))
  return new Map(ambiguous.map((test) => [test, lineOf(test, record)]))
}
