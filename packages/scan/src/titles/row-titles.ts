import type { Cell, Row, Table } from './table.js'
import { ANY_TITLE, joinShapes } from '../syntax/strings.js'
import type { TitleShape } from '#core'

/** A `%` or `$` and all up to the next blank, since a value that ends in `$` makes that a key. */
const PLACEHOLDERS = /[%$]\S*/
const PRINTF = /(%[sdifjoO])/

/**
 * The titles that `.each` or `.for` makes of a template. The runners and their versions differ in
 * quoting, truncation, `%%` and spare values, so a value is filled in only where all agree.
 */
export function rowTitles(template: TitleShape, table: Table): TitleShape[] {
  const [text = ''] = template
  // Unknown text may hold placeholders of its own, which may swallow the text after it.
  if (template.length > 1) return [[text.split(/[%$]/)[0] ?? '', '']]
  if (!/[%$]/.test(text)) return [template]
  const anyRow = titleForAnyRow(text, table.hasPlainKeys)
  const fill = ({ kind, cells }: Row): TitleShape | undefined =>
    kind === 'array' ? fillFromArray(text, cells) : fillFromObject(text, cells)
  const shapes = table.rows?.map((row) => fill(row) ?? anyRow) ?? [anyRow]
  return [...new Map(shapes.map((shape) => [JSON.stringify(shape), shape])).values()]
}

function titleForAnyRow(text: string, hasPlainKeys: boolean): TitleShape {
  // Jest takes any key of a row after `$`, even one with blanks.
  const dollar = hasPlainKeys ? -1 : text.indexOf('$')
  const known = dollar < 0 ? text : text.slice(0, dollar)
  // Spare values go at the end when a runner takes a `%`, even one in a value, for a placeholder.
  const isOpenEnded = dollar >= 0 || text.includes('%')
  const pieces = known.split(PLACEHOLDERS)
  return joinShapes([pieces, isOpenEnded ? ANY_TITLE : ['']])
}

function fillFromArray(text: string, cells: readonly Cell[]): TitleShape | undefined {
  const parts = text.split(PRINTF)
  const filled = parts.map((part, index) => {
    if (index % 2 === 0) return part
    const cell = cells[(index - 1) / 2]
    if (isPlainInteger(cell)) return String(cell)
    return part === '%s' && cell !== undefined ? String(cell) : undefined
  })
  const title = filled.join('')
  return filled.includes(undefined) || /[%$]/.test(title) ? undefined : [title]
}

/** Strings stay unknown here: Vitest truncates them at a length that its config sets. */
function fillFromObject(text: string, cells: ReadonlyMap<string, Cell>): TitleShape | undefined {
  if (text.includes('%') || [...cells.keys()].some((key) => !/^[a-z]\w*$/i.test(key))) {
    return undefined
  }
  const title = text.replaceAll(/\$(\w+)(?=[\s,:;)\]]|$)/g, (whole, key: string) => {
    const cell = cells.get(key)
    return isPlainInteger(cell) || typeof cell === 'boolean' ? String(cell) : whole
  })
  return title.includes('$') ? undefined : [title]
}

function isPlainInteger(cell: Cell): boolean {
  return typeof cell === 'number' && Number.isSafeInteger(cell) && cell >= 0
}
