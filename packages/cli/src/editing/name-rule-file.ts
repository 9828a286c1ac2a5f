// Adds a file to the `ruleFiles` of a config, and keeps every other byte.
import * as yaml from 'yaml'
import { folderOfConfig, TestFilterError, type TextFile } from '#core/commands'
import { meaningOf, RuleFile, spanOf } from './rule-file.js'
import { valueText } from './spelling.js'
import { indentAt, lineEndOf, linesAtEnd, linesBelow, type Splice } from './splice.js'

const KEY = 'ruleFiles'

/**
 * The config's text with `path` among its `ruleFiles`, or nothing if it cannot be edited safely.
 */
export function withRuleFile(config: string, content: TextFile, path: string): string | undefined {
  try {
    const file = new RuleFile(config, content, folderOfConfig(config))
    const rules = file.entries.map(({ rule }) => meaningOf(rule))
    const { text, configs } = file.edited(naming(file, path), rules)
    return [configs.at(-1)?.ruleFiles].flat().includes(path) ? text : undefined
  } catch (error) {
    if (error instanceof TestFilterError) return undefined
    throw error
  }
}

function naming({ text, style, documents, top: keys }: RuleFile, path: string): Splice[] {
  const { isJson } = style
  const entry = valueText(KEY, path, style)
  const pair = isJson ? `"${KEY}": [${entry}]` : `${KEY}: [${entry}]`
  const top: unknown = documents.at(-1)?.getIn(keys, true)
  const insert = (at: number, added: string): Splice[] => [{ start: at, end: at, text: added }]

  if (yaml.isSeq(top)) {
    if (!isJson) return [linesAtEnd(text, ['---', pair])]
    return [...insert(spanOf(top).start, `{ ${pair}, "rules": `), ...insert(spanOf(top).end, ' }')]
  }
  if (!yaml.isMap(top)) return [linesAtEnd(text, [isJson ? `{ ${pair} }` : pair])]

  const named: unknown = top.get(KEY, true)
  if (named === undefined) {
    const first = spanOf(top.items[0]?.key).start
    const indent = indentAt(text, first)
    if (!top.flow) return [linesAtEnd(text, [indent + pair])]
    if (top.items.length === 0) return insert(spanOf(top).start + 1, ` ${pair} `)
    const startsLine = /[\r\n]/.test(text.slice(spanOf(top).start, first))
    return insert(first, `${pair},${startsLine ? lineEndOf(text) + indent : ' '}`)
  }
  const { start, end } = spanOf(named)
  if (yaml.isScalar(named)) {
    const old = typeof named.value === 'string' ? `${valueText(KEY, named.value, style)}, ` : ''
    const gap = text[start - 1] === ':' && !isJson ? ' ' : ''
    return [{ start, end, text: `${gap}[${old}${entry}]${text[end] === '#' ? ' ' : ''}` }]
  }
  if (!yaml.isSeq(named) || named.anchor) return []
  if (named.items.length === 0) return insert(start + 1, entry)
  const last = spanOf(named.items.at(-1)).end
  if (named.flow) return insert(last, `, ${entry}`)
  return [linesBelow(text, last, [`${indentAt(text, start)}- ${entry}`])]
}
