import type { Settings } from '../../config/settings.js'
import type { Filter } from '../../model/filter.js'
import type { FailureHistory } from '../history/failure-history.js'
import type { Holds, RuleLists } from '../rule-lists.js'
import { failedGate } from './failed-gate.js'
import { filterGate } from './filter-gate.js'
import type { Gate } from './gate.js'
import { focusGate, requestGate } from './request-gates.js'
import { excludedGate, ruleGate } from './rule-gate.js'
import { requirementGate, tagGate } from './tag-gates.js'

interface Sources {
  readonly lists: RuleLists
  readonly holds: Holds
  /** The paths and filters of a `Request`. */
  readonly paths: readonly string[] | undefined
  readonly filters: readonly Filter[]
  /** Set under failed-only, if it is known what failed. */
  readonly history: FailureHistory | undefined
}

/** The gates of a run. The first that leaves something out gives the reason. */
export function chooseGates(settings: Settings, sources: Sources): Gate[] {
  const { lists, holds, paths, filters, history } = sources
  return [
    paths && requestGate(paths),
    lists.focus.all.length > 0 && focusGate(lists.focus),
    settings.selection && ruleGate('selection', lists.selection),
    settings.never.length > 0 && ruleGate('never', lists.never),
    settings.excluded === undefined && settings.rules.length > 0 && ruleGate('rules', lists.rules),
    settings.excluded === 'only' && excludedGate(lists.rules),
    settings.tags && tagGate(settings.tags),
    history && failedGate(history),
    ...[...settings.filters, ...filters.map((filter) => ({ filter }))].map(filterGate),
    // Last, so that it answers only for tests that were wanted: a run that it empties passes.
    ...settings.requires.map((requirement) =>
      requirementGate(requirement, (project) =>
        holds(requirement.expression, requirement.folder, project),
      ),
    ),
  ].flatMap((gate) => gate || [])
}
