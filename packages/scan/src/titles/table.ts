import type { Node } from 'oxc-parser'
import { followConstants, type Scope, type ScopedNode } from '../syntax/scope.js'
import { entriesOf, unwrap } from '../syntax/nodes.js'
import { exactString } from '../syntax/strings.js'

/** One value in a table; `undefined` if the source does not show it. */
export type Cell = string | number | boolean | undefined

export type Row =
  | { readonly kind: 'array'; readonly cells: readonly Cell[] }
  | { readonly kind: 'object'; readonly cells: ReadonlyMap<string, Cell> }

/** The table of `.each` or `.for`. */
export interface Table {
  /** `undefined` unless the source shows every row, and all are arrays or all are objects. */
  readonly rows: readonly Row[] | undefined
  /** No key holds a blank, so a `$key` in the title ends at the next one. */
  readonly hasPlainKeys: boolean
}

export const UNKNOWN_TABLE: Table = { rows: undefined, hasPlainKeys: false }

/** Reads the table of a call of `.each` or `.for`, or of a template that either one tags. */
export function readTable(call: Node, scope: Scope, source: string): Table {
  if (call.type === 'TaggedTemplateExpression') return { rows: undefined, hasPlainKeys: true }
  if (call.type !== 'CallExpression' || call.arguments.length !== 1) return UNKNOWN_TABLE
  const found = findTable(call.arguments.map(unwrap)[0] ?? call, scope, source)
  if (found?.node.type !== 'ArrayExpression') return UNKNOWN_TABLE
  const elements = found.node.elements.map((element) => element && unwrap(element))
  const rows = elements.map((element) => element && readRow(element, found.scope))
  if (!rows.every((row) => !!row)) return UNKNOWN_TABLE
  // Jest passes an array as one value when another row is not an array; Vitest spreads it.
  const forms = new Set(
    elements.map((row) => (/^(?:Array|Object)/.test(`${row?.type}`) ? row?.type : '')),
  )
  const hasPlainKeys = rows.every(
    (row) => row.kind === 'array' || [...row.cells.keys()].every((key) => !/\s/.test(key)),
  )
  return { rows: forms.size === 1 ? rows : undefined, hasPlainKeys }
}

/** The table's expression. A constant is followed only if just `.each` and `.for` use it. */
function findTable(node: Node, scope: Scope, source: string): ScopedNode | undefined {
  if (node.type !== 'Identifier') return { node, scope }
  const { name } = node
  const binding = scope.lookUp(name)
  if (binding?.kind !== 'value' || !binding.isConst || binding.key !== undefined) return undefined
  if (!/^\w+$/.test(name)) return undefined
  const otherUses = new RegExp(`\\b${name}\\b(?<!\\.(?:each|for)\\(${name})`, 'g')
  if (source.match(otherUses)?.length !== 1) return undefined
  // The body of a suite gets the rows while tests are still being declared, and may change them.
  const isShared = source.split(`(${name})`).length > 2
  if (isShared && /(?:describe|suite)[\w.]*\.(?:each|for)\(/.test(source)) return undefined
  return { node: unwrap(binding.init), scope: binding.scope }
}

function readRow(node: Node, scope: Scope): Row | undefined {
  if (node.type === 'ArrayExpression') {
    if (node.elements.some((element) => element?.type === 'SpreadElement')) return undefined
    return { kind: 'array', cells: node.elements.map((cell) => readCell(cell, scope)) }
  }
  const cells = entriesOf(node)?.map(([key, value]) => [key, readCell(value, scope)] as const)
  if (cells) return { kind: 'object', cells: new Map(cells) }
  const cell = readCell(node, scope)
  return cell === undefined ? undefined : { kind: 'array', cells: [cell] }
}

function readCell(cell: Node | null, scope: Scope): Cell {
  if (!cell) return undefined
  const { node } = followConstants(cell, scope)
  const value: unknown = node.type === 'Literal' ? node.value : undefined
  return typeof value === 'number' || typeof value === 'boolean' ? value : exactString(cell, scope)
}
