import type { Rule } from '../rules/rule.js'
import type { FileAccount } from '../run/account.js'
import type { Policy } from '../run/policy.js'
import { mendedRules } from './mended.js'
import { judgeEmptiness } from './nothing-left.js'
import { findWarnings, type Warning } from './warning.js'

/** All that there is to say about a run. */
export interface Conclusion {
  readonly policy: Policy
  /** Those that were scheduled come first, in their order. */
  readonly files: readonly FileAccount[]
  readonly warnings: readonly Warning[]
  readonly mended: readonly Rule[]
  readonly notes: readonly string[]
  /** Why the run must fail, whatever became of its tests. */
  readonly failure?: {
    readonly kind: 'error' | 'nothing-left' | 'strict'
    readonly message: string
  }
}

/** `error` is what stopped the run, if anything did. Nothing is then judged. */
export function conclude(
  policy: Policy,
  files: readonly FileAccount[],
  error: string | undefined,
): Conclusion {
  const notes = [...policy.notes]
  if (error !== undefined) {
    return {
      policy,
      files,
      warnings: [],
      mended: [],
      notes,
      failure: { kind: 'error', message: error },
    }
  }
  const warnings = findWarnings(policy, files)
  const emptiness = judgeEmptiness(policy, files)
  if (emptiness.note !== undefined) notes.push(emptiness.note)
  const conclusion = { policy, files, warnings, mended: mendedRules(policy, files), notes }
  if (emptiness.failure !== undefined)
    return { ...conclusion, failure: { kind: 'nothing-left', message: emptiness.failure } }
  if (!policy.settings.strict || warnings.length === 0) return conclusion
  return {
    ...conclusion,
    failure: { kind: 'strict', message: 'the run fails, because "strict" allows no warning' },
  }
}
