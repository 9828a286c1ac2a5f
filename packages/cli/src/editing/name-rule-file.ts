// Adds a file to the `ruleFiles` of a config, and keeps every other byte.
import * as yaml from 'yaml'
import { formatOf, type TextFile } from '#core/commands'
import { documentOf, keysAbove, rangeOf, valueAt } from './list-document.js'
import { jsonText } from './spelling.js'
import { indentAt, lineEndOf, linesBelow, spliced, withLines } from './splice.js'

const KEY = 'ruleFiles'

/** The config's new text, or nothing if it cannot be edited safely. */
export function withRuleFile(config: string, content: TextFile, path: string): string | undefined {
  if (formatOf(config, content.text) === 'script') return undefined
  const text = edited(config, content, path)
  if (text === undefined) return undefined
  const last = documentOf(config, text).values()?.at(-1)
  return [valueAt(last, [...keysAbove(config), KEY])].flat().includes(path) ? text : undefined
}

function edited(config: string, { text, encoding }: TextFile, path: string): string | undefined {
  const isJson = formatOf(config, text) === 'json'
  const entry = !isJson && /^\w[\w./-]*$/.test(path) ? path : jsonText(path, encoding)
  const pair = isJson ? `"${KEY}": [${entry}]` : `${KEY}: [${entry}]`
  const document = documentOf(config, text)
  const top = document.nodeAt([document.documentAt(text.length), ...keysAbove(config)])
  const insert = (at: number, added: string): string => text.slice(0, at) + added + text.slice(at)

  if (yaml.isSeq(top)) {
    const [start, end] = rangeOf(top)
    if (!isJson) return withLines(text, ['---', pair])
    return `${text.slice(0, start)}{ ${pair}, "rules": ${text.slice(start, end)} }${text.slice(end)}`
  }
  if (!yaml.isMap(top)) return withLines(text, [isJson ? `{ ${pair} }` : pair])

  const named: unknown = top.get(KEY, true)
  if (named === undefined) {
    const [first] = rangeOf(top.items[0]?.key)
    const indent = indentAt(text, first)
    if (!top.flow) return withLines(text, [indent + pair])
    if (top.items.length === 0) return insert(rangeOf(top)[0] + 1, ` ${pair} `)
    const startsLine = /[\r\n]/.test(text.slice(rangeOf(top)[0], first))
    return insert(first, `${pair},${startsLine ? lineEndOf(text) + indent : ' '}`)
  }
  const [start, end] = rangeOf(named)
  if (yaml.isScalar(named)) {
    const list =
      typeof named.value === 'string' ? [jsonText(named.value, encoding), entry] : [entry]
    const gap = text[start - 1] === ':' && !isJson ? ' ' : ''
    const after = text[end] === '#' ? ' ' : ''
    return spliced(text, [{ start, end, text: `${gap}[${list.join(', ')}]${after}` }])
  }
  if (!yaml.isSeq(named)) return undefined
  if (named.items.length === 0) return insert(start + 1, entry)
  const [, last] = rangeOf(named.items.at(-1))
  if (named.flow) return insert(last, `, ${entry}`)
  return spliced(text, [linesBelow(text, last, [`${indentAt(text, start)}- ${entry}`])])
}
