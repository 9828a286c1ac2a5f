import { titlesKey } from '../model/description.js'
import { standingExclusions } from '../rules/precedence.js'
import type { Rule } from '../rules/rule.js'
import { brokenSuites, type FileAccount } from '../run/account.js'
import type { Policy } from '../run/policy.js'
import { reaches } from '../model/selectors/segment.js'

/** Under `TESTFILTER_EXCLUDED`: the exclusions whose tests all ran, and all passed. */
export function mendedRules(
  { settings, rules: list, context }: Policy,
  files: readonly FileAccount[],
): Rule[] {
  if (settings.excluded === undefined) return []
  const tried = new Set<Rule>()
  const unproven = new Set<Rule>()
  for (const file of files) {
    const rules = list.forFile(file.description)
    const unknown =
      file.entries && file.outcome
        ? [...brokenSuites(file), ...file.outcome.faults.map(({ titles }) => titles)]
        : [[]]
    // What the rules themselves keep from loading holds nothing that they exclude.
    const holdsNothing =
      file.omission?.by === 'rules' ||
      (file.omission?.by === 'scan' && file.gates.length === 1 && settings.excluded === 'only')
    for (const suite of holdsNothing ? [] : unknown) {
      for (const rule of rules.groups.flatMap(({ whole, titled }) => [...whole, ...titled])) {
        if (reaches(rule.selector.titles, suite)) unproven.add(rule)
      }
    }

    const passed = new Map<string, number>()
    for (const { titles, status, known } of file.outcome?.tests ?? []) {
      const key = titlesKey(titles)
      if (status === 'passed' && known === undefined) passed.set(key, (passed.get(key) ?? 0) + 1)
    }
    for (const { description, idle } of file.entries ?? []) {
      if (idle && !context.narrowsTests) continue
      const key = titlesKey(description.titles)
      const count = passed.get(key) ?? 0
      passed.set(key, count - 1)
      for (const { rule } of standingExclusions(rules.hits(description.titles)))
        (count > 0 ? tried : unproven).add(rule)
    }
  }
  const paths = new Set(files.map(({ description }) => description.path.normalize()))
  const isWhollySeen = ({ selector }: Rule): boolean =>
    context.seesAllFiles ||
    selector.paths.every(({ segments }) => {
      const name = segments.at(-1)
      return typeof name === 'string' && [...paths].some((path) => `/${path}`.endsWith(`/${name}`))
    })
  return list.all.filter((rule) => tried.has(rule) && !unproven.has(rule) && isWhollySeen(rule))
}
