import * as yaml from 'yaml'
import { blankComments, MOST_ALIASES, type KeyPath } from '#core/commands'
import type { Span } from './splice.js'

/** Where a list and its entries stand. In a block list, an entry starts at its dash. */
export interface ListLayout extends Span {
  /** In brackets. */
  readonly isFlow: boolean
  readonly entries: readonly (Span & { readonly hasAnchor: boolean })[]
}

/** YAML or JSON, read for the sake of editing its lists in place. */
export class ListDocument {
  /** The text with blanks for the comments that only JSON has. Offsets are the same in both. */
  readonly plain: string
  private readonly parsed: yaml.Document

  constructor(text: string, format: 'yaml' | 'json') {
    const uncommented = format === 'json' ? blankComments(text) : text
    // What looks like JSON may be YAML, where a # between single quotes starts no comment.
    const isJson = !uncommented.replace(/"(?:[^"\\]|\\.)*"/g, '').includes("'")
    this.plain = (isJson ? uncommented : text).replace(/\r(?!\n)/g, '\n')
    this.parsed = yaml.parseDocument(this.plain, {
      keepSourceTokens: true,
      logLevel: 'silent',
      uniqueKeys: false,
    })
  }

  /** A copy that shares no part with another, or `undefined` if the text has errors. */
  value(): unknown {
    if (this.parsed.errors.length > 0) return undefined
    try {
      return JSON.parse(
        JSON.stringify(this.parsed.toJS({ maxAliasCount: MOST_ALIASES })),
      ) as unknown
    } catch {
      // An alias lacks its anchor, or there are too many.
      return undefined
    }
  }

  listAt(at: KeyPath): ListLayout | undefined {
    const list = this.parsed.getIn(at, true)
    if (!yaml.isSeq<yaml.Node>(list) || !list.range) return undefined
    const dashes = (list.srcToken?.type === 'block-seq' ? list.srcToken.items : []).flatMap(
      ({ start }) => start.find(({ type }) => type === 'seq-item-ind')?.offset ?? [],
    )
    const entries = list.items.map((item, index) => {
      const start = dashes[index] ?? item.range?.[0] ?? 0
      let end = endOf(item)
      while (end > start && /\s/.test(this.plain.charAt(end - 1))) end--
      return { start, end, hasAnchor: hasAnchor(item) }
    })
    return { start: list.range[0], end: list.range[1], isFlow: list.flow === true, entries }
  }

  /** The position of the comma that follows an entry of a list in brackets. */
  commaAfter({ end }: Span): number | undefined {
    const gap = /(?:\s|#.*\n|#.*\r\n)*,/y
    gap.lastIndex = end
    return gap.test(this.plain) ? gap.lastIndex - 1 : undefined
  }
}

/** The range of a block mapping takes in the comments behind it, which are the next entry's. */
function endOf(node: yaml.Node): number {
  const last = yaml.isMap(node) && !node.flow ? node.items.at(-1) : undefined
  const inner = last?.value ?? last?.key
  return yaml.isNode(inner) ? endOf(inner) : (node.range?.[1] ?? 0)
}

function hasAnchor(node: unknown): boolean {
  if (yaml.isScalar(node)) return node.anchor !== undefined
  if (!yaml.isMap(node)) return false
  return node.anchor !== undefined || node.items.some(({ value }) => hasAnchor(value))
}
