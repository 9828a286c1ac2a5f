import type { Node } from 'oxc-parser'
import { followConstants, isKnownFunction, type Scope } from '../syntax/scope.js'
import { keyOf, unwrap } from '../syntax/nodes.js'
import { exactString } from '../syntax/strings.js'

/** `null` when the tags cannot be read. */
export type Tags = readonly string[] | null

/**
 * Vitest's `tags` option, from the argument after the title. Only an object written in place is
 * read: one with a name may have been changed.
 */
export function readTags(argument: Node | undefined, scope: Scope): Tags {
  if (!argument || isKnownFunction(argument, scope)) return []
  if (followConstants(argument, scope).node.type === 'Literal') return []
  const options = unwrap(argument)
  if (options.type !== 'ObjectExpression') return null
  let tags: Tags = []
  for (const property of options.properties) {
    const key = keyOf(property)
    if (key === undefined || key === '__proto__' || property.type !== 'Property') return null
    if (key === 'tags') tags = readList(unwrap(property.value), scope)
  }
  return tags
}

export function joinTags(outer: Tags, inner: Tags): Tags {
  return outer && inner && [...new Set([...outer, ...inner])]
}

function readList(node: Node, scope: Scope): Tags {
  const items = node.type === 'ArrayExpression' ? node.elements : [node]
  const tags = items.map((item) => exactString(item ?? undefined, scope))
  return tags.every((tag) => tag !== undefined) ? tags : null
}
