import type { Node } from 'oxc-parser'
import { followConstants, type Scope } from '../syntax/scope.js'
import { entriesOf, isFunction, unwrap } from '../syntax/nodes.js'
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
  const options = entriesOf(unwrap(argument))
  if (!options || options.some(([key]) => key === '__proto__')) return null
  const tags = new Map(options).get('tags')
  return tags ? (exactStrings(unwrap(tags), scope) ?? null) : []
}

/** The tags of a suite together with those of a test or suite inside it. */
export function joinTags(outer: Tags, inner: Tags): Tags {
  return outer && inner && [...new Set([...outer, ...inner])]
}
