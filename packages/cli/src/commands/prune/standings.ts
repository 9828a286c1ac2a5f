// Under which circumstances each rule is still needed, and under which it is not.
import {
  activeRulesIn,
  groupBy,
  textOf,
  type Rule,
  type RuleRecord,
  type RunRecord,
} from '#core/commands'
import {
  circumstancesOf,
  isComplete,
  jobOf,
  type Circumstances,
} from '../../evidence/circumstances.js'
import { rulesAt } from '../../evidence/reach.js'
import { replay } from '../../evidence/replay.js'
import { findStale } from '../check/check.js'
import { usageIn, type Usage } from './usage.js'

export interface Standing {
  /** Where it is stale, or all its tests passed often enough. */
  readonly mended: Circumstances[]
  /** Where one of its tests failed, or where that is unknown. */
  readonly needed: Circumstances[]
  /** Whether it matched something anywhere. */
  isLive: boolean
  /** If only some of its tests passed: how many, and of how many. */
  share?: { readonly passed: number; readonly all: number }
  /** Why it must stay although it is stale. */
  leftAlone?: string
}

/** A flaky test passes most of the time, so a few passes say nothing of it. */
export const PASSES_OF_FLAKY = 10

/** `passes` is how often each test must have passed under the same circumstances. */
export function standingsOf(records: readonly RunRecord[], passes: number): Map<Rule, Standing> {
  const standings = new Map<Rule, Standing>()
  for (const job of groupBy(records, jobOf).values()) {
    const stale = staleIn(job)
    const usages = usagesIn(job)
    const isSeen = seesAllOf(job)
    const first = job[0] as RunRecord
    for (const [rule, [own]] of groupBy(
      job.flatMap(({ rules }) => rules.filter(isJudged)),
      (each) => each.rule,
    )) {
      const standing = standings.get(rule) ?? { mended: [], needed: [], isLive: false }
      standings.set(rule, standing)
      const byProject = usages.get(rule) ?? new Map<string | undefined, Usage[][]>()
      const projects = byProject.size > 0 ? [...byProject.keys()] : (own?.projects ?? [''])
      const everywhere = projects.map((name) => circumstancesOf(first, name || undefined))
      standing.leftAlone ??= stale.get(rule)
      if (stale.has(rule)) {
        standing.mended.push(...everywhere)
        continue
      }
      standing.isLive = true
      const enough = rule.effect === 'flaky' ? PASSES_OF_FLAKY : passes
      const verdicts = everywhere.map((at) => verdictOn(byProject.get(at.project) ?? [], enough))
      const isKnown =
        rule.effect !== 'include' && isSeen(rule) && verdicts.some((each) => each !== 'none')
      for (const [index, at] of everywhere.entries()) {
        if (!isKnown || verdicts[index] === 'needed') standing.needed.push(at)
        else if (verdicts[index] === 'mended') standing.mended.push(at)
      }
      standing.share ??= shareOf([...byProject.values()].flat())
    }
  }
  return standings
}

function isJudged({ list, state }: RuleRecord): boolean {
  return (list === 'rules' || list === 'never') && state !== 'inactive' && state !== 'dormant'
}

const NONE: Usage = { passed: 0, failed: 0, unknown: 0 }

/** By rule and project: for each file that the rule's path matches, its usage in each run. */
function usagesIn(job: readonly RunRecord[]): Map<Rule, Map<string | undefined, Usage[][]>> {
  const found = new Map<Rule, Map<string | undefined, Usage[][]>>()
  const accounts = job.flatMap((record) => {
    const rules = activeRulesIn(record.rules, 'rules')
    return record.files.map((file) => ({ record, file, rules: rules.forFile(file) }))
  })
  const touched = accounts.filter(({ rules }) => rules.groups.length > 0)
  for (const own of groupBy(
    touched,
    ({ file }) => `${file.project}\0${file.projectRoot}\0${file.path}`,
  ).values()) {
    const runs = own.map(({ record, file, rules }) => usageIn(record, file, rules))
    const project = own[0]?.file.project
    for (const rule of new Set(own.flatMap(({ rules }) => rulesAt(rules)))) {
      const byProject = found.get(rule) ?? new Map<string | undefined, Usage[][]>()
      const files = byProject.get(project) ?? []
      files.push(runs.map((run) => run.get(rule) ?? NONE))
      found.set(rule, byProject.set(project, files))
    }
  }
  return found
}

function verdictOn(
  files: readonly (readonly Usage[])[],
  enough: number,
): 'mended' | 'needed' | 'none' {
  const verdicts = files.map((runs) => {
    if (runs.some(({ failed }) => failed > 0)) return 'needed'
    if (runs.filter(({ passed, unknown }) => passed > 0 && unknown === 0).length >= enough)
      return 'mended'
    return runs.includes(NONE) && runs.every(({ passed }) => passed === 0) ? 'none' : 'needed'
  })
  return (['needed', 'mended'] as const).find((verdict) => verdicts.includes(verdict)) ?? 'none'
}

function shareOf(files: readonly (readonly Usage[])[]): Standing['share'] {
  const worst = files.map(
    (runs) => runs.toSorted((a, b) => b.failed - a.failed || b.passed - a.passed)[0] ?? NONE,
  )
  const [passed = 0, failed = 0, unknown = 0] = (['passed', 'failed', 'unknown'] as const).map(
    (key) => worst.reduce((sum, usage) => sum + usage[key], 0),
  )
  return passed > 0 && failed + unknown > 0 ? { passed, all: passed + failed + unknown } : undefined
}

/** Where the runner was offered only some files, a rule is judged only if it names them. */
function seesAllOf(job: readonly RunRecord[]): (rule: Rule) => boolean {
  if (job.some(({ view }) => view.seesAllFiles)) return () => true
  const paths = new Set(job.flatMap(({ files }) => files.map(({ path }) => path.normalize())))
  return ({ selector }) =>
    selector.paths.every(({ segments }) => {
      // A bare name matches in any folder, also in one that the runner was not offered.
      return (
        segments.every((segment) => typeof segment === 'string') &&
        paths.has(segments.map(textOf).join('/'))
      )
    })
}

/** The stale rules of a job, each with why it must stay, if it must. */
function staleIn(job: readonly RunRecord[]): Map<Rule, string | undefined> {
  const states = groupBy(
    job.flatMap(({ rules }) => rules.filter(isJudged)),
    ({ rule }) => rule,
  )
  const isWhole = isComplete(job)
  const isStale = (rule: Rule): boolean => {
    const all = states.get(rule)?.map(({ state }) => state) ?? []
    if (all.length === 0 || all.includes('matched')) return false
    return all.includes('stale') || (isWhole && all.every((state) => state === 'other-shard'))
  }
  const stale = new Map<Rule, string | undefined>()
  for (const record of job) {
    const rules = record.rules
      .filter(isJudged)
      .map((each): RuleRecord => ({ ...each, state: isStale(each.rule) ? 'stale' : 'unknown' }))
    if (!rules.some(({ state }) => state === 'stale')) continue
    // Whether a near miss is still needed depends on what the other rules leave out.
    const { files } = record.settings.excluded
      ? replay(record, activeRulesIn(rules, 'rules'))
      : record
    for (const { rule, leftAlone } of findStale({ ...record, rules, files }))
      stale.set(rule, stale.get(rule) ?? leftAlone)
  }
  return stale
}
