import {
  leftOutOf,
  prune,
  runningTree,
  type Conclusion,
  type Description,
  type FileAccount,
  type Omission,
  type Policy,
} from '#core/commands'

/** Files, pruned to the nodes that are listed. */
export interface Listing {
  readonly files: readonly Description[]
  /** In a listing of what is left out: why, for each leaf. */
  readonly omissions: ReadonlyMap<Description, Omission>
}

/** A runner's own order of files changes with their last durations, so it is not worth showing. */
export function inListedOrder(files: readonly FileAccount[], { orderings }: Policy): FileAccount[] {
  if (orderings.files.length > 0) return [...files]
  const keyOf = ({ description: { path, project = '' } }: FileAccount): string =>
    `${path}\0${project}`
  return files.toSorted((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)))
}

/**
 * The tests that would run, and the initialization errors that would be reported. A file that runs
 * only as a whole stands for its tests.
 */
export function listRunning({ files, policy }: Conclusion): Listing {
  const listed = inListedOrder(files, policy).flatMap((file) =>
    file.ref.opaque && file.scheduled ? file.description : runningTree(file),
  )
  return { files: listed, omissions: new Map() }
}

/**
 * The skipped tests, suppressed errors and unloaded files. Rule arguments say where to look, so
 * what they do not ask for is no part of the answer.
 */
export function listLeftOut({ files, policy }: Conclusion): Listing {
  const omissions = new Map<Description, Omission>()
  for (const { description, omission } of leftOutOf(files)) {
    const isUnasked = policy.job.selection && omission.by === 'selection' && !omission.rule
    if (!isUnasked) omissions.set(description, omission)
  }
  return {
    files: inListedOrder(files, policy).flatMap(({ tree, description }) =>
      prune(tree ?? description, (node) => omissions.has(node)),
    ),
    omissions,
  }
}
