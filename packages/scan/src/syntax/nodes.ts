// Small questions about the nodes of a syntax tree.
import {
  visitorKeys,
  type ArrowFunctionExpression,
  type CallExpression,
  type Function as FunctionNode,
  type Node,
} from 'oxc-parser'
import { words } from '../api/names.js'
import { DoubtError } from '../doubt.js'

export type AnyFunction = ArrowFunctionExpression | FunctionNode

/** The parts of a node that never run. */
const KEYS_WITHOUT_CODE = words(`
  id label typeAnnotation typeArguments typeParameters superTypeArguments returnType implements`)

const CODE_KEYS = new Map(
  Object.entries(visitorKeys).map(([type, keys]) => [
    type,
    keys.filter((key) => !KEYS_WITHOUT_CODE.has(key)),
  ]),
)

/** The expression inside any casts, which has the same value. */
export function unwrap(node: Node): Node {
  switch (node.type) {
    case 'ChainExpression':
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
    case 'TSInstantiationExpression':
      return unwrap(node.expression)
    default:
      return node
  }
}

/** Whether a node is a function of any syntax. */
export function isFunction(node: Node | null | undefined): node is AnyFunction {
  return (
    node?.type === 'ArrowFunctionExpression' ||
    node?.type === 'FunctionExpression' ||
    node?.type === 'FunctionDeclaration'
  )
}

/** Whether TypeScript erases a node, so that it neither runs nor shadows a name. */
export function isErased(node: Node): boolean {
  return (
    ('declare' in node && node.declare === true) ||
    ('importKind' in node && node.importKind === 'type') ||
    ('exportKind' in node && node.exportKind === 'type') ||
    node.type === 'TSInterfaceDeclaration' ||
    node.type === 'TSTypeAliasDeclaration' ||
    node.type === 'TSDeclareFunction' ||
    node.type === 'TSEmptyBodyFunctionExpression' ||
    node.type === 'TSIndexSignature'
  )
}

/** The children that hold code: no types, labels or plain property names. */
export function childrenOf(node: Node): Node[] {
  const keys = CODE_KEYS.get(node.type)
  if (!keys) throw new DoubtError(`has unknown syntax (${node.type})`, node)
  const children: Node[] = []
  for (const key of keys) {
    if (key === 'key' && 'computed' in node && !node.computed) continue
    const child: Node | (Node | null)[] | null | undefined = Reflect.get(node, key)
    if (!Array.isArray(child)) {
      if (child) children.push(child)
    } else for (const item of child) if (item) children.push(item)
  }
  return children
}

/** The name that an identifier or a literal gives, as a key or in an import or export. */
export function nameOf(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name
  if (node.type === 'PrivateIdentifier') return `#${node.name}`
  return node.type === 'Literal' ? String(node.value) : undefined
}

/** The text of a string, or of a template with no expressions. Empty for any other node. */
export function textOf(node: Node): string {
  if (node.type === 'Literal') return typeof node.value === 'string' ? node.value : ''
  const isPlain = node.type === 'TemplateLiteral' && node.expressions.length === 0
  return (isPlain && node.quasis[0]?.value.cooked) || ''
}

/** The key of an object's property, unless it is computed or a spread. */
export function keyOf(property: Node): string | undefined {
  return property.type === 'Property' && !property.computed ? nameOf(property.key) : undefined
}

/** The keys and values of an object or its pattern, unless it has a spread or a computed key. */
export function entriesOf(node: Node | undefined): [key: string, value: Node][] | undefined {
  if (node?.type !== 'ObjectExpression' && node?.type !== 'ObjectPattern') return undefined
  const entries: [string, Node][] = []
  for (const property of node.properties) {
    const key = keyOf(property)
    if (key === undefined || property.type !== 'Property') return undefined
    entries.push([key, property.value])
  }
  return entries
}

/** The last name in an expression: `f` for both `f` and `a.b.f`. */
export function lastName(node: Node): string | undefined {
  const inner = unwrap(node)
  if (inner.type === 'Identifier') return inner.name
  if (inner.type !== 'MemberExpression') return undefined
  if (inner.computed && inner.property.type !== 'Literal') return undefined
  return nameOf(inner.property)
}

/** Whether a call looks like `pattern.test(value)`, and not like the declaration of a test. */
export function isRegExpTest({ callee, arguments: [first, second] }: CallExpression): boolean {
  if (!first || second || lastName(callee) !== 'test') return false
  return first.type !== 'Literal' && first.type !== 'SpreadElement' && !isFunction(first)
}
