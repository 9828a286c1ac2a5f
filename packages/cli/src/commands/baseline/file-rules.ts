// The narrowest rules that make one file pass under one set of circumstances.
import { groupBy } from '#core/commands'
import { selectorOf, type NewRule } from '../../editing/spelling.js'
import { isWithin, nameOf, type FileResult, type Titled } from './file-results.js'
import { commonReason, reasonOfAll } from './reason.js'
import type { Title } from './varying.js'

export interface Need extends Pick<NewRule, 'effect' | 'titles' | 'reason'> {
  /** What it is for. Only for a `test` can `failing` take the place of an exclusion. */
  readonly kind: 'test' | 'other-test' | 'error' | 'whole'
  /** Those that a `failing` or `flaky` rule must cover. */
  readonly messages: readonly string[]
}

export interface Choices {
  /** Whether a test that fails is to keep running. */
  readonly expects: (path: string, titles: readonly Title[]) => boolean
  /** The results are repetitions of one run, so what only some of them hold will not last. */
  readonly isSameCode: boolean
}

type Entry = FileResult['tests'][number] & { readonly result: FileResult }

const PASSES = 'it passes, and the rule for a test that fails would match it too'

export function needsOf(
  results: readonly FileResult[],
  { expects, isSameCode }: Choices,
): { needs: Need[]; notes: string[] } {
  const path = results[0]?.file.path ?? ''
  const needs: Need[] = []
  const notes: string[] = []
  const add = (need: Omit<Need, 'messages'>, messages: readonly string[] = []): void =>
    void needs.push({ ...need, messages })
  const isRed = ({ tests, faults }: FileResult): boolean =>
    faults.length > 0 || tests.some(({ outcome }) => outcome?.status === 'failed')
  if (!results.some(isRed)) return { needs, notes }
  const runs = new Set(results.map(({ record }) => record)).size
  /** Leaving out what fails only at times would lose its tests, or give a stale rule. */
  const isFleeting = (
    titles: readonly Title[],
    seen: readonly { result: FileResult }[],
  ): boolean => {
    if (!isSameCode || new Set(seen.map(({ result }) => result.record)).size === runs) return false
    notes.push(
      `${selectorOf({ path, titles })} failed in only some runs, in a way that "flaky" does not cover, and has no rule`,
    )
    return true
  }

  const wholes: (readonly Title[])[] = []
  const isInWhole = ({ titles }: Titled): boolean => wholes.some((each) => isWithin(titles, each))
  for (const faults of byName(results.flatMap(faultsOf))) {
    const [{ titles }] = faults
    if (isInWhole({ titles }) || isFleeting(titles, faults)) continue
    wholes.push(titles)
    const failures = faults.map(({ message, result }) => ({ message, root: result.record.root }))
    add({ kind: 'whole', effect: 'exclude', titles, reason: reasonOfAll(failures) })
  }

  const entries = results.flatMap((result) =>
    result.tests.filter((test) => !isInWhole(test)).map((test): Entry => ({ ...test, result })),
  )
  const byDepth = groupBy(entries, ({ titles }) => titles.length)
  const deeperThan = (depth: number): Entry[] =>
    [...byDepth].flatMap(([length, list]) => (length > depth ? list : []))
  /** A selector cannot tell a test from a suite of its title, and a star may match others too. */
  const reachesOthers = (titles: readonly Title[]): boolean =>
    (isPattern(titles) ? entries : deeperThan(titles.length)).some(
      (each) => isWithin(each.titles, titles) && nameOf(each.titles) !== nameOf(titles),
    )
  const reaching: Pick<Need, 'effect' | 'titles'>[] = []

  for (const all of byName(entries)) {
    const [{ titles, cause }] = all
    const group = all.filter(({ omission, idle }) => !omission && !idle)
    const failed = group.filter(hasFailed)
    const passed = group.filter(({ outcome }) => outcome?.status === 'passed')
    if (cause !== undefined) {
      if (failed.length === 0 || isFleeting(titles, all)) continue
      const reason = commonReason(failed.map((each) => each.cause ?? ''))
      add({ kind: 'error', effect: 'exclude', titles, reason })
      continue
    }
    const isSkipped =
      reaching.findLast((each) => isWithin(titles, each.titles))?.effect === 'exclude'
    const choose = (need: Omit<Need, 'messages' | 'titles'>, messages?: string[]): void => {
      add({ ...need, titles }, messages)
      if (need.kind !== 'test' && reachesOthers(titles))
        reaching.push({ effect: need.effect, titles })
    }
    if (failed.length === 0) {
      if (passed.length > 0 && isSkipped)
        choose({ kind: 'other-test', effect: 'include', reason: PASSES })
      continue
    }
    const inHook = failed.some(({ outcome }) => outcome?.inHook)
    // What a rule expects of a test is for its author to change.
    if (isSkipped || (!inHook && failed.some(({ expectation }) => expectation))) continue
    if (isFleeting(titles, all)) continue

    const reason = reasonOfAll(
      failed.map(({ outcome, result }) => ({
        message: outcome?.message ?? '',
        root: result.record.root,
      })),
    )
    const redRuns = new Set(failed.map(({ result }) => result))
    // Under `failing`, only a namesake may pass, and titles that vary are no namesakes.
    const isFlaky = passed.some(({ result }) => !redRuns.has(result) || isPattern(titles))
    const keepsRunning =
      passed.length > 0 || expects(path, titles) || failed.some(({ result }) => result.isBarren)
    if (inHook || reachesOthers(titles)) choose({ kind: 'other-test', effect: 'exclude', reason })
    else if (!keepsRunning) choose({ kind: 'test', effect: 'exclude', reason })
    else {
      const messages = failed.flatMap(({ outcome }) => outcome?.messages ?? outcome?.message ?? '')
      choose({ kind: 'test', effect: isFlaky ? 'flaky' : 'failing', reason }, messages)
    }
  }
  return { needs, notes }
}

function isPattern(titles: readonly Title[]): boolean {
  return titles.some((title) => typeof title !== 'string')
}

/** The guard on `.only` fails the test that it found, and no rule may hide that. */
function hasFailed({ outcome, result }: Entry): boolean {
  return (
    outcome?.status === 'failed' &&
    !result.faults.some(({ kind, message }) => kind === 'only' && message === outcome.message)
  )
}

/** From the outside in, and patterns before what they may match. */
function byName<T extends Titled>(nodes: readonly T[]): [T, ...T[]][] {
  const groups = [...groupBy(nodes, ({ titles }) => nameOf(titles)).values()] as [T, ...T[]][]
  const rank = ({ titles }: Titled): number => 2 * titles.length - Number(isPattern(titles))
  return groups.toSorted(([a], [b]) => rank(a) - rank(b))
}

/** The failures that only the exclusion of a whole suite or file can cover. */
function faultsOf(result: FileResult): (Titled & { message: string; result: FileResult })[] {
  const { file, faults, tests } = result
  const inWhole = (file.opaque ? tests : []).flatMap(({ outcome }) =>
    outcome?.status === 'failed' ? { titles: [], message: outcome.message ?? '' } : [],
  )
  return [...faults.filter(({ kind }) => kind === undefined), ...inWhole].map((fault) => ({
    ...fault,
    result,
  }))
}
