import type { Description } from './description.js'

/** The tree with just the kept nodes and what is around them, or nothing if none is kept. */
export function prune(node: Description, isKept: (node: Description) => boolean): Description[] {
  if (isKept(node)) return [node]
  const children = node.children.flatMap((child) => prune(child, isKept))
  return children.length > 0 ? [node.withChildren(children)] : []
}
