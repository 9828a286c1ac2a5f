// The lists of rules of one run, with their conditions evaluated.
import type { Settings } from '../config/settings.js'
import type { PathParser } from '../model/selectors/path-pattern.js'
import { ConfigErrors } from '../platform/errors.js'
import { ActiveRules } from '../rules/active-rules.js'
import { holds, type Environment, type RunnerName } from '../rules/condition.js'
import type { Expression } from '../rules/expressions/parse.js'
import { parseRule } from '../rules/rule-lines.js'
import { LAYER, type Rule } from '../rules/rule.js'
import { pointing } from './positions.js'
import type { RuleList } from './record.js'

export type RuleLists = Readonly<Record<RuleList, ActiveRules>>

/** Whether a condition, written in the config of `folder`, holds in a project. */
export type Holds = (
  condition: Expression,
  folder: string | undefined,
  project: string | undefined,
) => boolean

/** Gives the function that evaluates each `when` of this run. */
export function conditionsOf(settings: Settings, runner: RunnerName, env: Environment): Holds {
  const { profile, projectConfigs } = settings
  return (condition, folder, project) => {
    const { probes } = projectConfigs.find((config) => config.folder === folder) ?? settings
    return holds(condition, { runner, env, profile, project, probes })
  }
}

export function ruleListsOf(settings: Settings, isMet: Holds, focus: Rule | undefined): RuleLists {
  const list = (rules: readonly Rule[]): ActiveRules =>
    new ActiveRules(rules, ({ when, folder }, project) => !when || isMet(when, folder, project))
  return {
    rules: list(settings.rules),
    never: list(settings.never),
    selection: list((settings.selection ?? []).map(pointing)),
    focus: list(focus ? [pointing(focus)] : []),
  }
}

/** A `!` is ignored, so that a line of a rule file can be pasted as it is. */
export function focusOn(text: string, paths: PathParser): Rule {
  const problems = new ConfigErrors()
  const place = { source: 'the command line', lineText: text }
  const entry = problems.attempt(place, text, () => parseRule(text, paths))
  problems.throwIfAny()
  return { ...(entry as Pick<Rule, 'selector'>), effect: 'include', layer: LAYER.local, place }
}
