// What `list` shows of a run's record: what would run, or what is left out.
import {
  describe,
  inStableOrder,
  leftOutOf,
  runningTree,
  treeOf,
  groupBy,
  type Description,
  type Omission,
  type RunRecord,
} from '#core/commands'

/** Files, pruned to the nodes that are listed. */
export interface Listing {
  readonly files: readonly Description[]
  /** In a listing of what is left out: why, for each leaf. */
  readonly omissions: ReadonlyMap<Description, Omission>
}

/**
 * The tests that would run, and the initialization errors that would be reported. A file that runs
 * only as a whole stands for its tests.
 */
export function listRunning(record: RunRecord): Listing {
  const files = inStableOrder(record).flatMap((file) =>
    file.opaque && file.scheduled ? describe(file) : runningTree(file),
  )
  return { files, omissions: new Map() }
}

/**
 * The skipped tests, suppressed errors and unloaded files. Rule arguments say where to look, so
 * with `hasArguments` what they do not ask for is no part of the answer.
 */
export function listLeftOut(record: RunRecord, hasArguments: boolean): Listing {
  const omissions = new Map<Description, Omission>()
  const asked = leftOutOf(inStableOrder(record)).filter(
    ({ omission: { by, rule } }) => !hasArguments || by !== 'selection' || rule,
  )
  const files = [...groupBy(asked, ({ file }) => file)].flatMap(([file, leftOut]) => {
    const leaves = new Map(
      leftOut.map(({ test, omission }) => {
        const leaf = describe(file, test)
        omissions.set(leaf, omission)
        return [test, leaf]
      }),
    )
    const tests = leftOut.flatMap(({ test }) => test ?? [])
    return leaves.get(undefined) ?? treeOf(file, tests, (test) => leaves.get(test) as Description)
  })
  return { files, omissions }
}
