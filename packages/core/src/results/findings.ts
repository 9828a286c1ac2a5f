// Sorts the environments of a table by what they show of each rule.
import { groupBy } from '../platform/collections.js'
import type { Rule } from '../rules/rule.js'
import { activeRulesIn, type RuleRecord, type RunRecord } from '../run/record.js'
import type { RunEnvironment } from './environment.js'
import { isComplete, type ResultTable } from './table.js'
import { rulesAt, UNUSED, usageIn, type Usage } from './usage.js'

export interface Findings {
  /** Where it is stale, or all its tests passed often enough. */
  readonly mended: RunEnvironment[]
  /** Where one of its tests failed. */
  readonly needed: RunEnvironment[]
  /** Where some of its tests did not run, or not often enough. */
  readonly unknown: RunEnvironment[]
  isStale: boolean
  /** Whether its path matches a file that a runner offered. */
  reachesFile: boolean
  /** A lower `count` that every file bears out. */
  count?: number
  /** If only some of its tests passed: how many, and of how many. */
  share?: { readonly passed: number; readonly all: number }
}

/** A test that fails by chance passes most of the time, so a few passes say nothing of it. */
export const PASSES_BY_CHANCE = 10

/** A rule's usage in each run of one file. */
type Runs = readonly Usage[]

/** For each rule that applied somewhere. `passes` is how often a test must have passed. */
export function findingsOf(table: ResultTable, passes: number): Map<Rule, Findings> {
  const usages = usagesIn(table)
  const all = new Map<Rule, Findings>()
  const enoughFor = ({ effect }: Rule): number =>
    effect === 'flaky' || effect === 'retry' ? PASSES_BY_CHANCE : passes
  for (const { records } of table.columns) {
    const isWhole = isComplete(records)
    const projects = [
      ...new Set(records.flatMap(({ files }) => files.map(({ project }) => project))),
    ]
    const everywhere = projects.map((project) => table.at(records[0] as RunRecord, project))
    const applied = records.flatMap(({ rules }) => rules.filter(isApplied))
    for (const [rule, own] of groupBy(applied, (each) => each.rule)) {
      const start = { mended: [], needed: [], unknown: [], isStale: true }
      const findings = all.get(rule) ?? { ...start, reachesFile: usages.has(rule) }
      all.set(rule, findings)
      const isStale = isStaleIn(own, isWhole)
      findings.isStale &&= isStale
      const places = everywhere.filter(
        ({ project = '' }) => own[0]?.projects?.includes(project) ?? true,
      )
      const verdicts = places.map((at) =>
        isStale ? 'mended' : verdictOn(usages.get(rule)?.get(at) ?? [], enoughFor(rule)),
      )
      // A project in which it has no test is no reason to keep it, unless it has none anywhere.
      const otherwise = verdicts.some(Boolean) ? undefined : 'unknown'
      for (const [index, at] of places.entries()) {
        const verdict = verdicts[index] ?? otherwise
        if (verdict) findings[verdict].push(at)
      }
    }
  }
  for (const [rule, findings] of all) {
    const files = [...(usages.get(rule)?.values() ?? [])].flat()
    findings.count = lowerCount(rule, files, enoughFor(rule))
    findings.share = shareOf(files)
  }
  return all
}

function isApplied({ list, state }: RuleRecord): boolean {
  return (list === 'rules' || list === 'never') && state !== 'inactive' && state !== 'dormant'
}

/** By a rule's states in the runs of one job. `isWhole` says that these hold every shard. */
function isStaleIn(own: readonly RuleRecord[], isWhole: boolean): boolean {
  const states = new Set(own.map(({ state }) => state))
  if (states.has('matched')) return false
  return states.has('stale') || (isWhole && !states.has('unknown'))
}

/** By rule and environment: each file that the rule's path matches. */
function usagesIn({ columns, files }: ResultTable): Map<Rule, Map<RunEnvironment, Runs[]>> {
  const records = columns.flatMap((column) => column.records)
  const lists = new Map(records.map((record) => [record, activeRulesIn(record.rules, 'rules')]))
  const found = new Map<Rule, Map<RunEnvironment, Runs[]>>()
  for (const [at, runs] of [...files.values()].flatMap((all) => [
    ...groupBy(all, (run) => run.at),
  ])) {
    // Projects without names may each run the same file.
    for (const own of groupBy(runs, ({ file }) => file.projectRoot).values()) {
      const rules = own.flatMap(({ record, file }) => lists.get(record)?.forFile(file) ?? [])
      if (rules.every(({ groups }) => groups.length === 0)) continue
      const usages = rules.map((each, run) => usageIn(own[run] as (typeof own)[number], each))
      for (const rule of new Set(rules.flatMap(rulesAt))) {
        const places = found.get(rule) ?? new Map<RunEnvironment, Runs[]>()
        const list = places.get(at) ?? []
        list.push(usages.map((usage) => usage.get(rule) ?? UNUSED))
        found.set(rule, places.set(at, list))
      }
    }
  }
  return found
}

function isWhollyKnown({ passed, failed, unknown, broken }: Usage): boolean {
  return passed + failed > 0 && unknown + broken === 0
}

function hasNoTest(runs: Runs): boolean {
  return runs.includes(UNUSED) && runs.every(({ passed, failed }) => passed + failed === 0)
}

function verdictOn(
  files: readonly Runs[],
  enough: number,
): 'mended' | 'needed' | 'unknown' | undefined {
  if (files.some((runs) => runs.some(({ failed, broken }) => failed + broken > 0))) return 'needed'
  const used = files.filter((runs) => !hasNoTest(runs))
  if (used.length === 0) return undefined
  return used.every((runs) => runs.filter(isWhollyKnown).length >= enough) ? 'mended' : 'unknown'
}

/** An exclusion counts the tests that it matches, and the others those that fail. */
function lowerCount(
  { effect, count }: Rule,
  files: readonly Runs[],
  enough: number,
): number | undefined {
  if (count === undefined) return undefined
  const known = files.filter((runs) => !hasNoTest(runs)).map((runs) => runs.filter(isWhollyKnown))
  if (known.some(({ length }) => length < (effect === 'exclude' ? 1 : enough))) return undefined
  const counts = new Set(
    known.flat().map(({ passed, failed }) => failed + (effect === 'exclude' ? passed : 0)),
  )
  const most = Math.max(0, ...counts)
  return most > 0 && most < count && (effect !== 'failing' || counts.size === 1) ? most : undefined
}

function shareOf(files: readonly Runs[]): Findings['share'] {
  let [passed, all] = [0, 0]
  for (const runs of files) {
    const [worst = UNUSED] = runs.toSorted((a, b) => b.failed - a.failed || b.passed - a.passed)
    passed += worst.passed
    all += worst.passed + worst.failed + worst.unknown
  }
  return passed > 0 && all > passed ? { passed, all } : undefined
}
