// Works out as much of a string's value as the source shows. The result is a `TitleShape`.
import type { Node } from 'oxc-parser'
import type { TitleShape } from '#core'
import { followConstants, type Scope } from './scope.js'

export const ANY_TITLE: TitleShape = ['', '']

const MAX_STEPS = 500

/** The known parts of an expression's text. A function's name is unknown: it may be minified. */
export function shapeOf(node: Node, scope: Scope): TitleShape {
  return stringShape(node, scope, { steps: MAX_STEPS }) ?? scalarShape(node, scope)
}

/** An expression's value, if it is certain to be one string. */
export function exactString(node: Node | undefined, scope: Scope): string | undefined {
  const shape = node && stringShape(node, scope, { steps: MAX_STEPS })
  return shape?.length === 1 ? shape[0] : undefined
}

/** The same for each item of an array literal, or for one string in place of the array. */
export function exactStrings(node: Node, scope: Scope): string[] | undefined {
  const items = node.type === 'ArrayExpression' ? node.elements : [node]
  const strings = items.map((item) => exactString(item ?? undefined, scope))
  return strings.every((each) => each !== undefined) ? strings : undefined
}

/** The shape of several strings joined together. */
export function joinShapes(shapes: readonly TitleShape[]): TitleShape {
  const pieces = ['']
  for (const [first = '', ...rest] of shapes) pieces.push(pieces.pop() + first, ...rest)
  return pieces.filter((piece, index) => piece !== '' || index === 0 || index === pieces.length - 1)
}

/** `undefined` unless the value is certain to be a string: `1 + n` is a sum, not "1" and more. */
function stringShape(start: Node, outer: Scope, budget: { steps: number }): TitleShape | undefined {
  if (budget.steps-- <= 0) return undefined
  const { node, scope } = followConstants(start, outer)
  if (node.type === 'Literal') return typeof node.value === 'string' ? [node.value] : undefined
  if (node.type === 'TemplateLiteral') {
    return joinShapes(
      node.quasis.flatMap(({ value }, index) => {
        const text = value.cooked === null ? ANY_TITLE : [value.cooked]
        const hole = node.expressions[index]
        return hole ? [text, stringShape(hole, scope, budget) ?? scalarShape(hole, scope)] : [text]
      }),
    )
  }
  if (node.type !== 'BinaryExpression' || node.operator !== '+') return undefined
  const left = stringShape(node.left, scope, budget)
  const right = stringShape(node.right, scope, budget)
  if (!left && !right) return undefined
  return joinShapes([
    left ?? scalarShape(node.left, scope),
    right ?? scalarShape(node.right, scope),
  ])
}

function scalarShape(start: Node, scope: Scope): TitleShape {
  const { node } = followConstants(start, scope)
  return node.type === 'Literal' && typeof node.value === 'number'
    ? [String(node.value)]
    : ANY_TITLE
}
