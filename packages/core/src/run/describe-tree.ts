import { Description } from '../model/description.js'
import { causeOf } from '../model/cause.js'
import type { FileAccount } from './account.js'
import type { CollectedNode, CollectedSuite } from '../model/protocol.js'

/** Where a description came from. */
export interface Origin {
  readonly node: CollectedNode
  /** Among its collected siblings. */
  readonly index: number
}

export interface DescribedTree {
  readonly tree: Description
  readonly origins: ReadonlyMap<Description, Origin>
}

/** Describes what a worker collected. Errors with the same cause in one place are one error. */
export function describeTree(
  collected: CollectedSuite,
  { description: file, tags: tagger }: FileAccount,
  root: string,
): DescribedTree {
  const { path, project } = file
  const origins = new Map<Description, Origin>()

  function childrenOf(
    suite: CollectedSuite,
    above: readonly string[],
    inherited: readonly string[],
  ): Description[] {
    const causes = new Set<string>()
    return suite.children.flatMap((node, index) => {
      let description: Description
      if (node.kind === 'error') {
        const cause = causeOf(node.message, root)
        if (causes.has(cause)) return []
        causes.add(cause)
        description = Description.error(path, above, cause, { project, tags: inherited })
      } else {
        const titles = [...above, node.title]
        const tags = tagger?.of(titles, inherited, node.tags) ?? inherited
        description =
          node.kind === 'test'
            ? Description.test(path, titles, { project, tags })
            : Description.suite(path, titles, {
                project,
                tags,
                children: childrenOf(node, titles, tags),
              })
      }
      origins.set(description, { node, index })
      return description
    })
  }

  const tags = tagger?.of([], file.tags, collected.tags) ?? file.tags
  return {
    tree: Description.file(path, { project, tags, children: childrenOf(collected, [], tags) }),
    origins,
  }
}
