// The changes to `failing` and `flaky` rules that the runs no longer bear out.
import { groupBy, titlesKey, type Rule, type RunRecord, type TestRecord } from '#core/commands'
import type { Change } from '../../editing/change-rules.js'
import { circumstancesOf, keyOf, type Circumstances } from '../../evidence/circumstances.js'
import { Conditions } from '../../evidence/conditions.js'
import { narrowed } from '../../evidence/narrow.js'
import { reachOf } from '../../evidence/reach.js'
import { ownEnding } from '../../evidence/replay.js'
import { stableError } from './stable-error.js'

/** A test and its namesakes in one run, under a rule. */
interface Use {
  readonly rule: Rule
  readonly at: Circumstances
  readonly name: string
  readonly tests: readonly TestRecord[]
}

/** A rule for several tests is left to its author: to loosen it for one would loosen it for all. */
export function unmetRules(records: readonly RunRecord[]): Change[] {
  const conditions = new Conditions()
  const whereApplied = reachOf(records)
  const uses = records.flatMap((record) =>
    record.files.flatMap((file) => {
      const expecting = file.tests.filter(({ expectation }) => expectation)
      return [...groupBy(expecting, ({ titles }) => titlesKey(titles))].flatMap(
        ([key, tests]): Use[] => {
          const rule = tests[0]?.expectation
          const at = circumstancesOf(record, file.project)
          return rule ? [{ rule, at, name: file.path + key, tests }] : []
        },
      )
    }),
  )
  return [...groupBy(uses, ({ rule }) => rule)].flatMap(([rule, own]): Change[] => {
    const tests = own.flatMap((use) => use.tests)
    const unmet = tests.filter(({ outcome }) => outcome?.status === 'failed' && !outcome.inHook)
    if (unmet.length === 0) return []
    const hasPassed = (use: Use): boolean =>
      use.tests.every((test) => ownEnding(test).status === 'passed')
    const groups = [...groupBy(own, ({ at }) => keyOf(at)).values()]
    const mended = groups
      .filter((group) => group.every(hasPassed))
      .flatMap(([use]) => use?.at ?? [])
    const keys = new Set(mended.map(keyOf))
    const needed = whereApplied(rule).filter((at) => !keys.has(keyOf(at)))
    const when =
      rule.effect === 'failing' ? narrowed(rule.when, mended, needed, conditions) : undefined
    if (when === null) return [{ rule, isRemoval: true }]

    const isForOne = new Set(own.map(({ name }) => name)).size === 1
    const isFlaky =
      rule.effect === 'failing' &&
      groups.some((group) => group.some(hasPassed) && !group.every(hasPassed))
    const hasOtherError = unmet.some((test) => ownEnding(test).status === 'failed')
    const stillFits = tests.some(({ outcome }) => outcome?.known !== undefined)
    const messages = unmet.flatMap((test) => ownEnding(test).messages).toSorted()
    const change: Change = {
      rule,
      when,
      effect: isForOne && isFlaky ? 'flaky' : undefined,
      error: isForOne && hasOtherError ? (!stillFits && stableError(messages)) || null : undefined,
    }
    return [change.when, change.effect, change.error].some((part) => part !== undefined)
      ? [change]
      : []
  })
}
