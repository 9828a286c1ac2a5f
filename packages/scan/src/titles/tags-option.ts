import type { Node } from 'oxc-parser'
import { followConstants, type Scope } from '../syntax/scope.js'
import { isFunction, keyOf, unwrap } from '../syntax/nodes.js'
import { exactStrings } from '../syntax/strings.js'

/** `null` when the tags cannot be read. */
export type Tags = readonly string[] | null

/**
 * Reads Vitest's `tags` option from the argument after the title. Only an object written in place
 * is read: one in a variable may have been changed.
 */
export function readTags(argument: Node | undefined, scope: Scope): Tags {
  const value = argument && followConstants(argument, scope).node
  if (!value || isFunction(value) || value.type === 'Literal') return []
  const options = unwrap(argument)
  if (options.type !== 'ObjectExpression') return null
  let tags: Tags = []
  for (const property of options.properties) {
    const key = keyOf(property)
    if (key === undefined || key === '__proto__' || property.type !== 'Property') return null
    if (key === 'tags') tags = exactStrings(unwrap(property.value), scope) ?? null
  }
  return tags
}

/** The tags of a suite together with those of a test or suite inside it. */
export function joinTags(outer: Tags, inner: Tags): Tags {
  return outer && inner && [...new Set([...outer, ...inner])]
}
