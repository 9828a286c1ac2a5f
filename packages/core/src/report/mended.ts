import { reaches } from '../model/selectors/segment.js'
import { standingExclusions } from '../rules/precedence.js'
import type { Rule } from '../rules/rule.js'
import { hitsOn } from '../run/gates/rule-gate.js'
import { activeRulesIn, brokenSuites, type RunRecord } from '../run/record.js'

/** Under `TESTFILTER_EXCLUDED`: the exclusions whose tests all ran, and all passed. */
export function mendedRules({
  settings,
  view,
  gates,
  files,
  failure,
  ...record
}: RunRecord): Rule[] {
  if (settings.excluded === undefined || failure?.kind === 'error') return []
  const list = activeRulesIn(record.rules, 'rules')
  const scansForRules = !gates.some(({ by }) => by === 'selection' || by === 'tags')
  const tried = new Set<Rule>()
  const unproven = new Set<Rule>()
  for (const file of files) {
    const rules = list.forFile(file)
    const unknown =
      file.isCollected && file.outcome
        ? [...brokenSuites(file), ...file.outcome.faults.map(({ titles }) => titles)]
        : [[]]
    // What the rules themselves keep from loading holds nothing that they exclude.
    const by = file.omission?.by
    const holdsNothing = by === 'rules' || (by === 'scan' && scansForRules)
    for (const suite of holdsNothing ? [] : unknown) {
      for (const rule of rules.groups.flatMap(({ whole, titled }) => [...whole, ...titled])) {
        if (reaches(rule.selector.titles, suite)) unproven.add(rule)
      }
    }
    for (const test of file.tests) {
      if (test.idle && !view.narrowsTests) continue
      const hasPassed = test.outcome?.status === 'passed' && test.outcome.known === undefined
      for (const { rule } of standingExclusions(hitsOn(test, rules)))
        (hasPassed ? tried : unproven).add(rule)
    }
  }
  const names = new Set(files.map(({ path }) => path.normalize().split('/').at(-1)))
  const isWhollySeen = ({ selector }: Rule): boolean =>
    view.seesAllFiles ||
    selector.paths.every(({ segments }) => {
      const name = segments.at(-1)
      return typeof name === 'string' && names.has(name)
    })
  return list.all.filter((rule) => tried.has(rule) && !unproven.has(rule) && isWhollySeen(rule))
}
