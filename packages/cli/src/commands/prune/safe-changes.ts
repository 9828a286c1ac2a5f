// Of the changes that look right one by one, finds those that break nothing together.
import { ActiveRules, hitsOn, rulesAt, type Rule } from '#core/commands'
import type { RuleChange } from '../../editing/change-rules.js'
import { halves } from '../../runs/halves.js'
import type { RunFailure } from '../../results/failures.js'

/** Each try may be a run of the whole suite. */
const MOST_TRIES = 16

/**
 * Splits the changes into those that are `safe` as a whole, and the `refused`, each with its
 * failure. `findRegressions` gives what goes wrong with some changes, and did not without them.
 */
export async function findSafeChanges(
  changes: readonly RuleChange[],
  findRegressions: (changes: readonly RuleChange[]) => Promise<readonly RunFailure[]>,
): Promise<{ safe: RuleChange[]; refused: Map<Rule, RunFailure | undefined> }> {
  const safe: RuleChange[] = []
  const refused = new Map<Rule, RunFailure | undefined>()
  const queue = [changes]
  let tries = 0
  for (let group = queue.shift(); group; group = queue.shift()) {
    if (group.length === 0) continue
    const failures = tries++ < MOST_TRIES ? await findRegressions([...safe, ...group]) : undefined
    if (failures?.length === 0) safe.push(...group)
    else if (!failures || group.length === 1)
      for (const { rule } of group) refused.set(rule, failures?.[0])
    else queue.unshift(...parts(group, failures))
  }
  return { safe, refused }
}

/** The changes that look innocent come first, and then those of the failing tests, or else of their files. */
function parts(changes: readonly RuleChange[], failures: readonly RunFailure[]): RuleChange[][] {
  const index = new ActiveRules(
    changes.map(({ rule }) => rule),
    () => true,
  )
  const direct = failures.flatMap(({ file, test }) =>
    file && test ? hitsOn(test, index.forFile(file)).map(({ rule }) => rule) : [],
  )
  const near = failures.flatMap(({ file }) => (file ? rulesAt(index.forFile(file)) : []))
  for (const suspects of [new Set(direct), new Set(near)]) {
    const others = changes.filter(({ rule }) => !suspects.has(rule))
    if (suspects.size > 0 && others.length > 0)
      return [others, changes.filter(({ rule }) => suspects.has(rule))]
  }
  return halves(changes)
}
