import { basename } from 'node:path'
import * as yaml from 'yaml'
import {
  blankComments,
  formatOf,
  MOST_ALIASES,
  sectionsOf,
  type Format,
  type KeyPath,
} from '#core/commands'
import type { Span } from './splice.js'

/** Where a list and its entries stand. In a block list, an entry starts at its dash. */
export interface ListLayout extends Span {
  /** In brackets. */
  readonly isFlow: boolean
  readonly entries: readonly (Span & { readonly hasAnchor: boolean })[]
}

/** YAML or JSON, read for the sake of editing its lists in place. A path starts with a document's index. */
export class ListDocument {
  /** The text with blanks for the comments that only JSON has. Offsets are the same in both. */
  readonly plain: string
  private readonly documents: readonly yaml.Document.Parsed[]

  constructor(text: string, format: Format) {
    const uncommented = format === 'json' ? blankComments(text) : text
    // What looks like JSON may be YAML, where a # between single quotes starts no comment.
    const isJson = !uncommented.replace(/"(?:[^"\\]|\\.)*"/g, '').includes("'")
    this.plain = (isJson ? uncommented : text).replace(/\r(?!\n)/g, '\n')
    this.documents = yaml.parseAllDocuments(this.plain, {
      keepSourceTokens: true,
      logLevel: 'silent',
      uniqueKeys: false,
    })
  }

  /** A copy of each document that shares no part with another, or `undefined` if the text has errors. */
  values(): unknown[] | undefined {
    if (this.documents.some(({ errors }) => errors.length > 0)) return undefined
    try {
      const values = this.documents.map((each): unknown =>
        each.toJS({ maxAliasCount: MOST_ALIASES }),
      )
      return JSON.parse(JSON.stringify(values)) as unknown[]
    } catch {
      // An alias lacks its anchor, or there are too many.
      return undefined
    }
  }

  documentAt(offset: number): number {
    return this.documents.findLastIndex(({ range }) => range[0] <= offset)
  }

  /** Where the value at `at` starts, even if it is empty. */
  startOf(at: KeyPath): number | undefined {
    const node = this.nodeAt(at)
    return yaml.isNode(node) ? node.range?.[0] : undefined
  }

  nodeAt([index, ...keys]: KeyPath): unknown {
    return this.documents[Number(index)]?.getIn(keys, true)
  }

  listAt(at: KeyPath): ListLayout | undefined {
    const list = this.nodeAt(at)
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

/** The data of a config or rule file, without its rule lines. */
export function documentOf(file: string, text: string): ListDocument {
  return new ListDocument(sectionsOf(file, text, 'config').data ?? '', formatOf(file, text))
}

/** The keys under which a file holds our config. */
export function keysAbove(file: string): KeyPath {
  return basename(file) === 'package.json' ? ['testfilter'] : []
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

export function valueAt(value: unknown, at: KeyPath): unknown {
  return at.reduce<unknown>((parent, key) => Reflect.get(Object(parent) as object, key), value)
}

export function rangeOf(node: unknown): readonly [number, number, ...number[]] {
  return (yaml.isNode(node) && node.range) || [0, 0]
}
