import type { Node } from 'oxc-parser'
import type { CallRange } from '#core'
import { childrenOf } from './nodes.js'
import { parseModule } from './parse.js'
import { scriptsIn } from './scripts.js'

/** Where each call with an argument is, outer ones first. It serves selectors of a line. */
export function callRanges(file: string, source: string): CallRange[] {
  const breaks = [...source.matchAll(/\r\n|[\n\r\u2028\u2029]/g)]
  const lineStarts = [0, ...breaks.map(({ index, 0: text }) => index + text.length)]
  const ranges: CallRange[] = []
  const visit = (node: Node): void => {
    if (node.type === 'CallExpression' && node.arguments[0]) {
      ranges.push({
        start: positionOf(node.start, lineStarts),
        head: positionOf(node.arguments[0].start, lineStarts),
        end: positionOf(node.end - 1, lineStarts),
      })
    }
    childrenOf(node).forEach(visit)
  }
  for (const { code, language } of scriptsIn(file, source)) {
    visit(parseModule(file, code, language).program)
  }
  return ranges
}

function positionOf(offset: number, lineStarts: readonly number[]): CallRange['start'] {
  let low = 0
  for (let high = lineStarts.length; high - low > 1;) {
    const middle = (low + high) >> 1
    if ((lineStarts[middle] ?? 0) <= offset) low = middle
    else high = middle
  }
  return { line: low + 1, column: offset - (lineStarts[low] ?? 0) + 1 }
}
