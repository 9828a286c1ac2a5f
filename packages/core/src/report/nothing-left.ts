import type { Omission } from '../run/gates/gate.js'
import { willRun, type FileAccount } from '../run/account.js'
import type { Policy } from '../run/policy.js'
import { nearMisses } from './near-misses.js'

const MOST_HINTS = 5

interface LeftOut {
  readonly selector: string
  readonly omission: Omission
  readonly kind: 'file' | 'suppressed' | 'other'
}

/** What to say if we left nothing to run: a `failure`, or a `note` where that is no fault. */
export function judgeEmptiness(
  policy: Policy,
  files: readonly FileAccount[],
): { failure?: string; note?: string } {
  const { settings, context, record, gates } = policy
  const admitted = files.filter(({ omission }) => !omission)
  const mayHaveRun = admitted.some(
    ({ scheduled, entries }) => scheduled !== false && (!entries || entries.some(willRun)),
  )
  if (mayHaveRun) return {}
  const leftOut = [
    ...admitted.flatMap(({ entries = [] }) =>
      entries.flatMap(({ description: { selector }, omission, idle, thrown, moot }): LeftOut[] =>
        omission && !idle
          ? [{ selector, omission, kind: thrown && !moot ? 'suppressed' : 'other' }]
          : [],
      ),
    ),
    ...files.flatMap(({ description: { selector }, omission }): LeftOut[] =>
      omission ? [{ selector, omission, kind: omission.by === 'scan' ? 'other' : 'file' }] : [],
    ),
  ]
  if (leftOut.length === 0) return {}

  if (settings.failedOnly && record.isIntact) {
    return {
      note: record.isEmpty
        ? 'no test failed when it last ran, so there is nothing to run'
        : 'none of the tests that failed when they last ran is left to run',
    }
  }
  // Only where no test was refused: one file's known error must not turn a typo into a green run.
  const kinds = new Set(leftOut.map(({ kind }) => kind))
  const isOnlySuppressed = kinds.has('suppressed') && !kinds.has('other')
  if (isOnlySuppressed || leftOut.some(({ omission }) => omission.by === 'requires')) return {}

  const heading = `No tests found matching ${gates.map((gate) => gate.describe()).join(' and ')}`
  if (context.isShard && admitted.length > 0) return { note: 'this shard has no test left to run' }
  if (context.allowsEmpty) return { note: heading }
  return { failure: [heading, ...whoExcluded(leftOut), ...nearMisses(policy, files)].join('\n  ') }
}

/** What was asked for, and then left out by something else: one line for each reason. */
function whoExcluded(leftOut: readonly LeftOut[]): string[] {
  const firsts = new Map<string, string>()
  for (const {
    selector,
    omission: { by, reason, rule },
  } of leftOut) {
    const isTelling = by !== 'scan' && (by !== 'selection' || rule !== undefined)
    if (isTelling && !firsts.has(reason)) firsts.set(reason, selector)
  }
  return [...firsts]
    .slice(0, MOST_HINTS)
    .map(([reason, selector]) => `${selector} is left out by ${reason}`)
}
