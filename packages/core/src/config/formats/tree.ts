// Where the parts of a value were written, as the quick readers of JSON and YAML record it.
import type { Place } from '../../platform/problem.js'
import type { KeyPath } from '../../rules/rule.js'
import type { Document, Locate } from './document.js'

export class Node {
  children: Node[] | undefined
  comment: string | undefined

  constructor(
    public start: number,
    public end: number,
    /** In a mapping: its key, and where that stands. */
    readonly key?: string,
    readonly keyStart: number = start,
    readonly keyEnd: number = end,
  ) {}
}

export function treeDocument(value: unknown, root: Node, locate: Locate): Document {
  return {
    value,
    placeOf(at: KeyPath, part: 'key' | 'value' = 'value'): Place {
      const { start, end, keyStart, keyEnd } = nodeAt(root, at)
      return part === 'key' ? locate(keyStart, keyEnd) : locate(start, end)
    },
    commentOf: (at: KeyPath): string | undefined => nodeAt(root, at).comment,
  }
}

/** The node at `at`, or the nearest one above it. */
export function nodeAt(root: Node, at: KeyPath): Node {
  let node = root
  for (const step of at) {
    const { children } = node
    const child =
      typeof step === 'number' ? children?.[step] : children?.findLast(({ key }) => key === step)
    if (!child) break
    node = child
  }
  return node
}
