import type { Place } from '../../platform/errors.js'
import type { KeyPath } from '../../rules/rule.js'
import { locator, type Document } from './document.js'

const TOKEN = /\/\/.*|\/\*[^]*?\*\/|(["'`])((?:(?!\1)[^\\\n]|\\.)*)\1|[\w$]+/g

/**
 * The value that a script made. Code may compute anything, so a part is placed where its key or
 * text is first spelled out in `source`, and has no line if it never is.
 */
export function scriptDocument(value: unknown, origin: Place, source: string = ''): Document {
  const locate = locator(source, origin)
  const offsets = new Map<string, number>()
  for (const { 0: token, 1: quote, 2: content = token, index } of source.matchAll(TOKEN)) {
    if (!offsets.has(content)) offsets.set(content, index + (quote?.length ?? 0))
  }
  return {
    value,
    placeOf(at: KeyPath, part: 'key' | 'value' = 'value'): Place {
      const found = at.reduce<unknown>(
        (parent, key) => Reflect.get(Object(parent) as object, key),
        value,
      )
      const key = at.findLast((step) => typeof step === 'string')
      const word = (part === 'value' && typeof found === 'string' ? found : key) ?? ''
      const start = offsets.get(word)
      return start === undefined ? origin : locate(start, start + word.length)
    },
  }
}
