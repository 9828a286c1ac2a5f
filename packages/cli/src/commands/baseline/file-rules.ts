// The rules for one file over all environments, each with a `when` for where it is needed.
import {
  bothOf,
  cached,
  conditionFor,
  elsewhere,
  environmentKey,
  groupBy,
  plural,
  miscounts,
  narrowed,
  type FileRun,
  type ResultTable,
  type Rule,
  type RunEnvironment,
  type RunnerName,
} from '#core/commands'
import type { RuleChange } from '../../editing/change-rules.js'
import { selectorOf, type NewRule } from '../../editing/spelling.js'
import { neededRules, type NeededRule, type NeededRuleOptions } from './needed-rules.js'
import { titlesId, withStableTitles } from './stable-titles.js'
import { unmetRules } from './unmet.js'
import { commonReason } from './varying.js'

export interface FileOptions extends NeededRuleOptions {
  readonly runners: readonly RunnerName[]
  /** From `--when`. */
  readonly when?: string
  /** Whether an earlier rule applies to this file alone, so that what the file shows settles it. */
  isOwn(rule: Rule): boolean
}

export interface RulesForFile {
  readonly rules: readonly (NewRule & Pick<NeededRule, 'couldKeepRunning'>)[]
  /** To rules that were there. */
  readonly changes: readonly RuleChange[]
  readonly flaky: readonly NeededRule[]
  readonly notes: readonly string[]
}

/** Whether this run of a file has any failure. */
export function isRed({ file }: FileRun): boolean {
  const hasFailed = file.tests.some(({ outcome }) => outcome?.status === 'failed')
  return hasFailed || Boolean(file.outcome?.faults.length) || miscounts(file).length > 0
}

/** A rule that one environment needs. */
interface Wanted {
  readonly need: NeededRule
  readonly at: RunEnvironment
}

/** The new rules for one file, and the changes to its earlier ones. `runs` are all of that file. */
export function rulesForFile(
  runs: readonly FileRun[],
  table: ResultTable,
  options: FileOptions,
): RulesForFile {
  const path = runs[0]?.file.path ?? ''
  const everywhere = [...new Set(runs.map(({ at }) => at))]
  const finished = runs.filter(({ file }) => file.outcome)
  const places = [...groupBy(finished, ({ at }) => at)].map(
    ([at, own]) => [at, withStableTitles(own, options.isSameCode)] as const,
  )
  const unmet = [...unmetRules(places.flatMap(([, own]) => own))].filter(([rule]) =>
    options.isOwn(rule),
  )
  const notes: string[] = []
  const wanted = places.flatMap(([at, own]) => {
    const givingWay = unmet.flatMap(([rule, where]) => (where.has(at) ? rule : []))
    const found = neededRules(own, new Set(givingWay), options)
    notes.push(...found.notes)
    return found.needs.map((need): Wanted => ({ need, at }))
  })
  notes.push(...costNotes(path, wanted))

  // As the tests stand in their file, whichever environment needs them.
  const names = places.flatMap(([, [first]]) => first?.tests.map(titlesId) ?? [])
  const positions = new Map([...new Set(names)].map((name, index) => [name, index]))
  const positionOf = ({ need }: Wanted): number => positions.get(titlesId(need)) ?? -1
  wanted.sort((a, b) => positionOf(a) - positionOf(b))
  const byEarlierRule = groupBy(wanted, ({ need }) => need.replaces)

  const isNarrowed = runs.some(({ record }) => !record.view.seesAllFiles)
  const conditions = new Map<string, string>()
  const rules = merged(byEarlierRule.get(undefined)).map(({ need, where }) => {
    const condition = cached(conditions, where.map((at) => everywhere.indexOf(at)).join(), () =>
      newCondition(where, everywhere, options.runners, isNarrowed),
    )
    return { ...need, path, when: bothOf(condition, options.when) || undefined }
  })

  // An unmet rule gives way only where it is unmet. If that is everywhere, it is amended in place.
  const changes = unmet.flatMap(([rule, unmetIn]): RuleChange[] => {
    const all = [...everywhere, ...elsewhere(rule, [...unmetIn], table, options.runners)]
    const outside = (some: readonly RunEnvironment[]): RunEnvironment[] =>
      all.filter((at) => !some.includes(at))
    const when = narrowed(rule.when, outside([...unmetIn]), [...unmetIn])
    const replacements = merged(byEarlierRule.get(rule)).map(({ need, where }) => ({
      ...need,
      path,
      when: narrowed(rule.when, where, outside(where)) ?? undefined,
    }))
    const inPlace = when === null ? replacements.shift() : undefined
    rules.push(...replacements)
    if (inPlace) return [amendment(rule, inPlace)]
    if (when === rule.when?.text) return []
    return [when === null ? { rule, isRemoval: true } : { rule, when }]
  })
  const flaky = wanted.flatMap(({ need }) => (need.split?.[1].length ? need : []))
  return { rules, changes, flaky, notes: [...new Set(notes)] }
}

/** One rule for all the environments that need the same. */
function merged(wanted: readonly Wanted[] = []): { need: NeededRule; where: RunEnvironment[] }[] {
  const keyOf = ({ need }: Wanted): string =>
    JSON.stringify([need.effect, need.count, need.error]) + titlesId(need)
  return [...groupBy(wanted, keyOf).values()].map((same) => ({
    need: {
      ...same[0].need,
      reason: commonReason(same.map(({ need }) => need.reason ?? '')),
      couldKeepRunning: same.every(({ need }) => need.couldKeepRunning),
    },
    where: same.map(({ at }) => at),
  }))
}

/** The `when` of a new rule. It names what varies in this project, even if no run had another value. */
function newCondition(
  where: readonly RunEnvironment[],
  everywhere: readonly RunEnvironment[],
  runners: readonly RunnerName[],
  isNarrowed: boolean,
): string {
  const varies = (fact: string, value: string): boolean => {
    if (fact === 'runner') return runners.length > new Set(where.map(({ runner }) => runner)).size
    if (fact.startsWith('env.')) return true
    return value !== '' && (fact === 'profile' || (fact === 'project' && isNarrowed))
  }
  const others = everywhere.filter((at) => !where.includes(at))
  return conditionFor(where, others, varies) ?? conditionFor(where, [], varies) ?? ''
}

/** The change that turns `rule` into its replacement. */
function amendment(rule: Rule, { effect, count, error, when }: NewRule): RuleChange {
  const ifNew = <T>(value: T, old: T): T | undefined => (value === old ? undefined : value)
  return {
    rule,
    effect: ifNew(effect, rule.effect),
    count: ifNew(count, rule.count),
    error: ifNew(error ?? null, rule.error ?? null),
    when: ifNew(when, rule.when?.text),
  }
}

/** Tells what the exclusion of a suite or file takes along, in all projects of a run. */
function costNotes(path: string, wanted: readonly Wanted[]): string[] {
  const exclusions = groupBy(
    wanted.filter(({ need }) => need.cost),
    ({ need, at }) => titlesId(need) + environmentKey({ ...at, project: '' }),
  )
  return [...exclusions.values()].flatMap((own) => {
    const sum = (key: 'passed' | 'idle'): number =>
      own.reduce((all, { need }) => all + (need.cost?.[key] ?? 0), 0)
    if (sum('passed') === 0) return []
    const more =
      sum('idle') > 0 ? `, and ${plural(sum('idle'), 'test')} that did not get to run` : ''
    const selector = selectorOf({ path, titles: own[0].need.titles })
    return `${selector} fails as a whole, so its rule also leaves out ${plural(sum('passed'), 'passing test')}${more}`
  })
}
