// The rules for one file over all environments, each with a `when` for where it is needed.
import {
  bothOf,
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

export function isRed({ file }: FileRun): boolean {
  const hasFailed = file.tests.some(({ outcome }) => outcome?.status === 'failed')
  return hasFailed || Boolean(file.outcome?.faults.length) || miscounts(file).length > 0
}

export function rulesForFile(
  runs: readonly FileRun[],
  table: ResultTable,
  options: FileOptions,
): RulesForFile {
  const path = runs[0]?.file.path ?? ''
  const everywhere = [...new Set(runs.map(({ at }) => at))]
  const places = [
    ...groupBy(
      runs.filter(({ file }) => file.outcome),
      ({ at }) => at,
    ),
  ].map(([at, own]) => ({ at, runs: withStableTitles(own, options.isSameCode) }))
  const unmet = new Map(
    [...unmetRules(places.flatMap((place) => place.runs))].filter(([rule]) => options.isOwn(rule)),
  )
  const notes: string[] = []
  const wanted = places.flatMap(({ at, runs: own }) => {
    const givingWay = [...unmet].flatMap(([rule, where]) => (where.has(at) ? rule : []))
    const found = neededRules(own, new Set(givingWay), options)
    notes.push(...found.notes)
    return found.needs.map((need) => ({ need, at }))
  })

  for (const own of groupBy(
    wanted.filter(({ need }) => need.cost),
    ({ need, at }) => titlesId(need) + environmentKey({ ...at, project: '' }),
  ).values())
    notes.push(
      ...costText(
        path,
        own.map(({ need }) => need),
      ),
    )
  // As the tests stand in their file, whichever environment needs them.
  const names = places.flatMap((place) => place.runs[0]?.tests.map(titlesId) ?? [])
  const positions = new Map([...new Set(names)].map((name, index) => [name, index]))
  const positionOf = ({ titles }: NeededRule): number => positions.get(titlesId({ titles })) ?? -1
  wanted.sort((a, b) => positionOf(a.need) - positionOf(b.need))

  const keyOf = ({ effect, count, error, ...need }: NeededRule): string =>
    JSON.stringify([effect, count, error]) + titlesId(need)
  const merged = (list: typeof wanted): { need: NeededRule; yes: RunEnvironment[] }[] =>
    [...groupBy(list, ({ need }) => keyOf(need)).values()].map((same) => ({
      need: {
        ...(same[0]?.need as NeededRule),
        reason: commonReason(same.map(({ need }) => need.reason ?? '')),
        couldKeepRunning: same.every(({ need }) => need.couldKeepRunning),
      },
      yes: same.map(({ at }) => at),
    }))
  const byEarlier = groupBy(wanted, ({ need }) => need.replaces)

  const isNarrowed = runs.some(({ record }) => !record.view.seesAllFiles)
  const conditions = new Map<string, string | undefined>()
  const rules = merged(byEarlier.get(undefined) ?? []).map(({ need, yes }) => {
    const key = yes.map((at) => everywhere.indexOf(at)).join()
    if (!conditions.has(key)) {
      // What the project shows to vary is named even where no run has another value of it.
      const isPinned = (fact: string, value: string): boolean =>
        fact === 'runner'
          ? options.runners.length > new Set(yes.map(({ runner }) => runner)).size
          : fact.startsWith('env.') ||
            (value !== '' && (fact === 'profile' || (fact === 'project' && isNarrowed)))
      const no = everywhere.filter((at) => !yes.includes(at))
      conditions.set(key, conditionFor(yes, no, isPinned) ?? conditionFor(yes, [], isPinned))
    }
    return { ...need, path, when: bothOf(conditions.get(key), options.when) || undefined }
  })

  // An unmet rule gives way only where it is unmet. If that is everywhere, it is amended, and keeps its words.
  const changes = [...unmet].flatMap(([rule, where]): RuleChange[] => {
    const all = [...everywhere, ...elsewhere(rule, [...where], table, options.runners)]
    const within = (keep: readonly RunEnvironment[]): string | null | undefined =>
      narrowed(
        rule.when,
        keep,
        all.filter((at) => !keep.includes(at)),
      )
    const left = narrowed(
      rule.when,
      all.filter((at) => !where.has(at)),
      [...where],
    )
    const replacements = merged(byEarlier.get(rule) ?? []).map(({ need, yes }) => ({
      ...need,
      path,
      when: within(yes) ?? undefined,
    }))
    const [replacement] = left === null ? replacements.splice(0, 1) : []
    rules.push(...replacements)
    if (!replacement)
      return left === rule.when?.text
        ? []
        : [left === null ? { rule, isRemoval: true } : { rule, when: left }]
    const ifNew = <T>(value: T, old: T): T | undefined => (value === old ? undefined : value)
    return [
      {
        rule,
        effect: ifNew(replacement.effect, rule.effect),
        count: ifNew(replacement.count, rule.count),
        error: ifNew(replacement.error ?? null, rule.error ?? null),
        when: ifNew(replacement.when, rule.when?.text),
      },
    ]
  })
  const flaky = wanted.flatMap(({ need }) => (need.split?.[1].length ? need : []))
  return { rules, changes, flaky, notes: [...new Set(notes)] }
}

/** Tells what the exclusion of a suite or file takes along, in all projects of a run. */
function costText(path: string, needs: readonly NeededRule[]): string[] {
  const sum = (key: 'passed' | 'idle'): number =>
    needs.reduce((all, { cost }) => all + (cost?.[key] ?? 0), 0)
  if (!needs[0] || sum('passed') === 0) return []
  const more = sum('idle') > 0 ? `, and ${plural(sum('idle'), 'test')} that did not get to run` : ''
  const selector = selectorOf({ path, titles: needs[0].titles })
  return [
    `${selector} fails as a whole, so its rule also leaves out ${plural(sum('passed'), 'passing test')}${more}`,
  ]
}
