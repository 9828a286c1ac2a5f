// Of the changes that look right one by one, finds those that do no harm together.
import { ActiveRules, hitsOn, type Rule } from '#core/commands'
import type { Change } from '../../editing/change-rules.js'
import { rulesAt } from '../../evidence/reach.js'
import { halves } from '../../evidence/trials.js'
import type { Trouble } from '../../evidence/troubles.js'

/** What goes wrong with these changes, and did not without them. */
export type Harm = (changes: readonly Change[]) => Promise<readonly Trouble[]>

/** Each try may be a run of the whole suite. */
const MOST_TRIES = 16

/** What is `safe` has been tried as a whole. For each other change, `refused` has what it led to. */
export async function settle(
  changes: readonly Change[],
  harmOf: Harm,
): Promise<{ safe: Change[]; refused: Map<Rule, Trouble | undefined> }> {
  const safe: Change[] = []
  const refused = new Map<Rule, Trouble | undefined>()
  const queue = [changes]
  let tries = 0
  for (let group = queue.shift(); group; group = queue.shift()) {
    if (group.length === 0) continue
    const troubles = tries++ < MOST_TRIES ? await harmOf([...safe, ...group]) : undefined
    if (troubles?.length === 0) safe.push(...group)
    else if (!troubles || group.length === 1)
      for (const { rule } of group) refused.set(rule, troubles?.[0])
    else queue.unshift(...parts(group, troubles))
  }
  return { safe, refused }
}

/** The changes that look innocent come first, and then those of the failing tests, or else of their files. */
function parts(changes: readonly Change[], troubles: readonly Trouble[]): Change[][] {
  const index = new ActiveRules(
    changes.map(({ rule }) => rule),
    () => true,
  )
  const direct = troubles.flatMap(({ file, test }) =>
    file && test ? hitsOn(test, index.forFile(file)).map(({ rule }) => rule) : [],
  )
  const near = troubles.flatMap(({ file }) => (file ? rulesAt(index.forFile(file)) : []))
  for (const suspects of [new Set(direct), new Set(near)]) {
    const others = changes.filter(({ rule }) => !suspects.has(rule))
    if (suspects.size > 0 && others.length > 0)
      return [others, changes.filter(({ rule }) => suspects.has(rule))]
  }
  return halves(changes)
}
