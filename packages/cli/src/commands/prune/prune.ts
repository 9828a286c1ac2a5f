// Which rules can go or be narrowed, judged by the records of runs.
import {
  compareText,
  grouped,
  plural,
  printSelector,
  type Rule,
  type RunRecord,
} from '#core/commands'
import { changeRules, type Change, type RuleFiles } from '../../editing/change-rules.js'
import type { Draft } from '../../editing/draft.js'
import { Conditions } from '../../evidence/conditions.js'
import { narrowed } from '../../evidence/narrow.js'
import type { Trouble } from '../../evidence/troubles.js'
import { hasOnlyInclusions, idleInclusions } from './exceptions.js'
import { settle } from './settle.js'
import { standingsOf, type Standing } from './standings.js'

export interface Pruning {
  readonly changes: readonly (Change & { readonly why: 'mended' | 'stale' | 'needless' })[]
  /** The rules that stay although something speaks against them, each with the reason. */
  readonly kept: readonly { readonly rule: Rule; readonly why: string }[]
  readonly draft: Draft
}

export interface Evidence {
  /** A rule is the same object in all of them. */
  readonly records: readonly RunRecord[]
  readonly files: RuleFiles
  /** How often a test must have passed. */
  readonly passes: number
  /** What would go wrong under a draft, and does not now. */
  harmOf(draft: Draft): Promise<readonly Trouble[]>
}

export async function pruningOf(evidence: Evidence): Promise<Pruning> {
  const { records, files, passes } = evidence
  const standings = standingsOf(records, passes)
  const kept = new Map<Rule, string>()
  const conditions = new Conditions()
  const wanted = [...standings].flatMap(([rule, standing]): Change[] => {
    const { mended, needed, leftAlone, share } = standing
    const when = narrowed(rule.when, mended, needed, conditions)
    if (leftAlone !== undefined)
      kept.set(rule, `it is stale, but ${leftAlone.replace(/^write /, 'still needed: write ')}`)
    else if (when === null) return [{ rule, isRemoval: true }]
    else if (when !== undefined && passes === 1) return [{ rule, when }]
    else if (when !== undefined)
      kept.set(rule, `it is needed only when ${when}; prune --from narrows such rules`)
    else if (share && (rule.effect === 'exclude' || rule.effect === 'failing'))
      kept.set(
        rule,
        `${grouped(share.passed)} of its ${plural(share.all, 'test')} passed, so it could be narrower`,
      )
    return []
  })
  const { leftAlone } = changeRules(wanted, files)
  for (const [rule, why] of leftAlone) kept.set(rule, `it could go or be narrowed, but ${why}`)

  const listed = records.flatMap(({ rules }) => rules.filter(({ list }) => list === 'rules'))
  const all = [...new Set(listed.map(({ rule }) => rule))]
  const chosen = [
    ...new Set(listed.filter(({ state }) => state !== 'dormant').map(({ rule }) => rule)),
  ]
  const idleAfter = idleInclusions(records, all)
  const complete = (some: readonly Change[]): { draft: Draft; done: Change[] } => {
    const idle = idleAfter(removedBy(some)).filter(
      (rule) => !some.some((each) => each.rule === rule),
    )
    const every = [...some, ...idle.map((rule) => ({ rule, isRemoval: true }))]
    const changed = changeRules(every, files)
    return { draft: changed.draft, done: every.filter(({ rule }) => !changed.leftAlone.has(rule)) }
  }
  const { safe, refused } = await settle(
    wanted.filter(({ rule }) => !leftAlone.has(rule)),
    async (some) => {
      const { draft, done } = complete(some)
      const gone = removedBy(done)
      if (hasOnlyInclusions(chosen.filter((rule) => !gone.has(rule))) && !hasOnlyInclusions(chosen))
        return [{ key: '', cause: 'inclusions would be left with no exclusion' }]
      // A rule that matches nothing changes no run.
      return some.some(({ rule }) => standings.get(rule)?.isLive) ? evidence.harmOf(draft) : []
    },
  )
  for (const [rule, trouble] of refused) kept.set(rule, refusal(trouble))

  const { draft, done } = complete(safe)
  const changes = done.map((change) => ({
    ...change,
    why: whyOf(change.rule, standings.get(change.rule)),
  }))
  return {
    changes: inOrder(changes),
    kept: inOrder([...kept].map(([rule, why]) => ({ rule, why }))).filter(
      ({ rule }) => !done.some((change) => change.rule === rule),
    ),
    draft,
  }
}

function removedBy(changes: readonly Change[]): Set<Rule> {
  return new Set(changes.filter(({ isRemoval }) => isRemoval).map(({ rule }) => rule))
}

function whyOf(
  { effect }: Rule,
  standing: Standing | undefined,
): Pruning['changes'][number]['why'] {
  if (standing?.isLive === false) return 'stale'
  return effect === 'exclude' || effect === 'failing' || effect === 'flaky' ? 'mended' : 'needless'
}

function refusal(trouble: Trouble | undefined): string {
  if (!trouble)
    return 'its tests passed, but it or a rule beside it is still needed; run prune again'
  const { file, test, fault, cause } = trouble
  const what = file ? `${printSelector(file.path, (test ?? fault)?.titles)} fails: ` : ''
  return `without it, ${what}${cause}`
}

function inOrder<T extends { readonly rule: Rule }>(list: readonly T[]): T[] {
  return list.toSorted(
    ({ rule: { place: a } }, { rule: { place: b } }) =>
      compareText(a.source, b.source) || (a.line ?? 0) - (b.line ?? 0),
  )
}
