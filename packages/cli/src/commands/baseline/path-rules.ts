// The rules for one file over all circumstances. What is needed under only some gets a `when`.
import { compareText, groupBy, plural } from '#core/commands'
import { selectorOf, type NewRule } from '../../editing/spelling.js'
import { keyOf, type Circumstances } from '../../evidence/circumstances.js'
import type { Conditions } from '../../evidence/conditions.js'
import { isWithin, nameOf, type FileResult } from './file-results.js'
import { needsOf, type Choices, type Need } from './file-rules.js'
import { commonReason } from './reason.js'
import { stableError } from './stable-error.js'

export type NeededRule = NewRule & Pick<Need, 'kind'>

/** The results of one set of circumstances, and the rules that they need. */
interface Group {
  readonly at: Circumstances
  readonly results: readonly FileResult[]
  readonly needs: readonly Need[]
}

/** `known` are the circumstances of all runs, whether or not they had this file. */
export function rulesForPath(
  results: readonly FileResult[],
  choices: Choices,
  conditions: Conditions,
  known: readonly Circumstances[],
): { rules: NeededRule[]; notes: string[] } {
  const path = results[0]?.file.path ?? ''
  const notes: string[] = []
  const groups = [...groupBy(results, ({ at }) => keyOf(at)).values()].map((own): Group => {
    const found = needsOf(own, choices)
    notes.push(...found.notes)
    return { at: (own[0] as FileResult).at, results: own, needs: found.needs }
  })
  const wishes = groups.flatMap((group) => group.needs.map((need) => ({ need, group })))
  const projects = new Set(groups.map(({ at }) => at.project))

  const rules = [...groupBy(wishes, ({ need }) => need.effect + nameOf(need.titles)).values()].map(
    (same): NeededRule => {
      const needs = same.map(({ need }) => need)
      const need = needs.find(({ kind }) => kind !== 'test') ?? (needs[0] as Need)
      const { effect, titles, kind } = need
      const yes = same.map(({ group }) => group)
      const no = groups.filter((group) => !yes.includes(group) && wouldHarm(need, group, yes))
      const decided = new Set([...yes, ...no].map(({ at }) => keyOf(at)))
      const open = known.filter((at) => projects.has(at.project) && !decided.has(keyOf(at)))
      const [wanted = [], unwanted = []] = [yes, no].map((list) => list.map(({ at }) => at))
      const messages = [...new Set(needs.flatMap((each) => each.messages))].toSorted(compareText)
      const cost = effect === 'exclude' ? costOf(path, need, yes) : undefined
      if (cost) notes.push(cost)
      return {
        effect,
        path,
        titles,
        kind,
        reason: commonReason(needs.map(({ reason }) => reason ?? '')),
        error: messages.length > 0 ? stableError(messages) : undefined,
        when: no.length > 0 ? conditions.shortest(wanted, unwanted, open) || undefined : undefined,
      }
    },
  )
  return { rules: inOrder(rules, results), notes: [...new Set(notes)].toSorted(compareText) }
}

/** Whether the rule would change a test that needs none there, or be stale there. */
function wouldHarm(
  { effect, titles, kind }: Need,
  other: Group,
  needing: readonly Group[],
): boolean {
  if (effect === 'include') return true
  const tests = other.results.flatMap((result) => result.tests)
  const inside = tests.filter((test) => isWithin(test.titles, titles))
  const hasRun = inside.some(
    ({ outcome }) => outcome && (outcome.status !== 'skipped' || outcome.known !== undefined),
  )
  if (hasRun || inside.length > 0 || titles.length === 0) return hasRun

  // A rule that matches in one project of a run is not stale in the others.
  const jobOf = ({ at }: Group): string => keyOf({ ...at, project: undefined })
  if (needing.some((group) => jobOf(group) === jobOf(other))) return false
  const isHidden = tests.some(
    (test) =>
      test.cause !== undefined &&
      isWithin(titles, test.titles.slice(0, -1)) &&
      (kind !== 'error' || test.titles.length < titles.length),
  )
  return !isHidden && other.results.some(({ file }) => file.isCollected)
}

/** Tells of the tests that an exclusion takes along. It counts those of all projects of a run. */
function costOf(
  path: string,
  { titles, kind }: Need,
  groups: readonly Group[],
): string | undefined {
  if (kind === 'test' || kind === 'error') return undefined
  const lost = groups.flatMap(({ results, needs }) => {
    const spared = needs.filter(({ effect }) => effect === 'include')
    return results.flatMap(({ tests, record }) =>
      tests
        .filter((test) => isWithin(test.titles, titles) && !test.omission && !test.idle)
        .filter((test) => !spared.some((need) => nameOf(need.titles) === nameOf(test.titles)))
        .map(({ outcome }) => ({ record, status: outcome?.status ?? 'skipped' })),
    )
  })
  const most = (status: string): number => {
    const tests = lost.filter((test) => test.status === status)
    return Math.max(
      0,
      ...[...groupBy(tests, ({ record }) => record).values()].map((list) => list.length),
    )
  }
  const [passed, skipped] = [most('passed'), most('skipped')]
  if (passed === 0) return undefined
  const selector = selectorOf({ path, titles })
  if (kind !== 'whole')
    return `${selector} cannot keep running under "failing" or "flaky", so its rule also leaves out ${plural(passed, 'passing test')} of that name`
  const more = skipped > 0 ? `, and ${plural(skipped, 'test')} that did not get to run` : ''
  return `${selector} fails as a whole, so its rule also leaves out ${plural(passed, 'passing test')}${more}`
}

/** As the tests stand in their file, whatever the order of the results. */
function inOrder(rules: readonly NeededRule[], results: readonly FileResult[]): NeededRule[] {
  const positions = new Map<string, number>()
  for (const { tests } of results) {
    for (const [index, { titles }] of tests.entries()) {
      const name = nameOf(titles)
      positions.set(name, Math.min(index, positions.get(name) ?? index))
    }
  }
  return rules
    .map((rule) => ({ rule, name: nameOf(rule.titles) }))
    .toSorted(
      (a, b) =>
        (positions.get(a.name) ?? -1) - (positions.get(b.name) ?? -1) ||
        compareText(a.name + a.rule.effect, b.name + b.rule.effect),
    )
    .map(({ rule }) => rule)
}
