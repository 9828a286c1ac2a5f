// Where the parts of a value were written, as the quick readers of JSON and YAML record it.
import type { Place } from '../../platform/errors.js'
import type { KeyPath } from '../../rules/rule.js'
import type { Document, Locate } from './document.js'

/** The offsets of one value in a text, and of its key if it has one. */
export interface Span {
  start: number
  end: number
  readonly keyStart?: number
  readonly keyEnd?: number
  comment?: string
  /** By key in a mapping, and by position in a list. */
  parts?: Map<string | number, Span>
}

/** Adds a value to a mapping, or without a key, to the end of a list. */
export function addPart(parent: Span, part: Span, key?: string): Span {
  parent.parts ??= new Map()
  parent.parts.set(key ?? parent.parts.size, part)
  return part
}

/** The document of a value that was written at `root`. */
export function documentOf(value: unknown, root: Span, locate: Locate): Document {
  return {
    value,
    placeOf(at, part): Place {
      const { start, end, keyStart = start, keyEnd = end } = spanAt(root, at)
      return part === 'key' ? locate(keyStart, keyEnd) : locate(start, end)
    },
    commentOf: (at) => spanAt(root, at).comment,
  }
}

/** The span at `at`, or the nearest one above it. */
export function spanAt(root: Span, at: KeyPath): Span {
  let span = root
  for (const step of at) {
    const part = span.parts?.get(step)
    if (!part) break
    span = part
  }
  return span
}
