import { manifestAbove } from '../platform/manifest.js'
import { judgeRules } from '../results/judge.js'
import { tableOf } from '../results/table.js'
import type { RunnerName } from '../rules/condition.js'
import type { Rule } from '../rules/rule.js'
import type { RunRecord } from '../run/record.js'

const RUNNERS: readonly RunnerName[] = ['jest', 'vitest']

/** Under `TESTFILTER_EXCLUDED`: the exclusions that these runs show to be needed nowhere. */
export function mendedRules(...records: RunRecord[]): Rule[] {
  const [first] = records.filter(({ settings }) => settings.excluded !== undefined)
  if (!first || records.some(({ failure }) => failure?.kind === 'error')) return []
  const { dependencies, devDependencies } = manifestAbove(first.root)
  const runners = RUNNERS.filter((name) => name in { ...dependencies, ...devDependencies })
  return judgeRules(tableOf(records), { runners, passes: 1 })
    .filter(
      ({ rule, isStale, change }) => rule.effect === 'exclude' && !isStale && change?.isRemoval,
    )
    .map(({ rule }) => rule)
}
