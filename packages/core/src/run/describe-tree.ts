import { earlierCausesOf, ERROR_TITLE } from '../model/cause.js'
import { Description, normalizeAll } from '../model/description.js'
import type { CollectedNode, CollectedSuite } from '../model/protocol.js'
import { reasonOf } from '../model/reason.js'
import { nodesAt, positionTitle } from './positions.js'
import type { RunFile } from './run-file.js'

/** Where a description came from. */
export interface Origin {
  readonly node: CollectedNode
  /** Among its collected siblings. */
  readonly index: number
  readonly aliases: readonly (readonly string[])[]
}

/** Describes what a worker collected. Errors with the same cause in one place are one error. */
export function describeTree(
  collected: CollectedSuite,
  { description: file, tags: tagger, lines }: Pick<RunFile, 'description' | 'tags' | 'lines'>,
  roots: CauseRoots,
): { tree: Description; origins: ReadonlyMap<Description, Origin> } {
  const { path, project } = file
  const origins = new Map<Description, Origin>()
  const pointed = (lines?.targets ?? []).map((target) => ({
    mark: positionTitle(target),
    nodes: new Set(nodesAt(target, collected, lines?.calls ?? [])),
  }))

  function childrenOf(
    suite: CollectedSuite,
    above: readonly string[],
    inherited: readonly string[],
    outerAliases: Origin['aliases'],
  ): Description[] {
    const causes = new Set<string>()
    return suite.children.flatMap((node, index) => {
      const aliases = [
        ...outerAliases,
        ...pointed
          .filter(({ nodes }) => nodes.has(node))
          .map(({ mark }) =>
            normalizeAll([mark, ...above, node.kind === 'error' ? '' : node.title]),
          ),
      ]
      let description: Description
      if (node.kind === 'error') {
        const [cause, ...others] = spellingsOfCause(node.message, roots)
        if (causes.has(cause)) return []
        causes.add(cause)
        aliases.push(...others.map((other) => [...above, `${ERROR_TITLE}: ${other}`]))
        description = Description.error(path, above, cause, { project, tags: inherited })
      } else {
        const titles = [...above, node.title]
        const tags = tagger?.of(titles, inherited, node.tags) ?? inherited
        const children = node.kind === 'suite' ? childrenOf(node, titles, tags, aliases) : undefined
        description = Description[node.kind](path, titles, { project, tags, children })
      }
      origins.set(description, { node, index, aliases })
      return description
    })
  }

  const tags = tagger?.of([], file.tags, collected.tags) ?? file.tags
  const children = childrenOf(collected, [], tags, [])
  return { tree: Description.file(path, { project, tags, children }), origins }
}

/** Paths in a cause start at the first. Rules of the others' configs spell them from their own. */
export type CauseRoots = readonly [string, ...string[]]

function spellingsOfCause(message: string, roots: CauseRoots): [string, ...string[]] {
  const all = roots.flatMap((root) => [reasonOf(message, root), ...earlierCausesOf(message, root)])
  return [...new Set(all)] as [string, ...string[]]
}
