import { extname } from 'node:path'
import {
  parseSync,
  visitorKeys,
  type ArrowFunctionExpression,
  type Function as FunctionNode,
  type Node,
  type ParseResult,
  type ParserOptions,
} from 'oxc-parser'
import { Doubt } from './doubt.js'

export type AnyFunction = ArrowFunctionExpression | FunctionNode

const LANGUAGES: Readonly<Record<string, ParserOptions['lang']>> = {
  '.js': 'jsx',
  '.jsx': 'jsx',
  '.mjs': 'jsx',
  '.cjs': 'jsx',
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.tsx': 'tsx',
}

const KEYS_WITHOUT_CODE = new Set([
  'id',
  'label',
  'typeAnnotation',
  'typeArguments',
  'typeParameters',
  'superTypeArguments',
  'returnType',
  'implements',
])

const CODE_KEYS = new Map(
  Object.entries(visitorKeys).map(([type, keys]) => [
    type,
    keys.filter((key) => !KEYS_WITHOUT_CODE.has(key)),
  ]),
)

const MAX_DEPTH = 500

/** Raw transfer halves the cost of a tree, but reserves gigabytes of address space. */
let canTransferRaw = true
/** That sets off the garbage collector, which costs more than is saved on this much source. */
let unpaidLength = 100_000

function parse(file: string, source: string, options: ParserOptions): ParseResult {
  unpaidLength -= source.length
  if (canTransferRaw && unpaidLength < 0) {
    try {
      return parseSync(file, source, { ...options, rawTransfer: true })
    } catch {
      // A 32-bit system or a limit on memory. Any other fault comes up again below.
      canTransferRaw = false
    }
  }
  return parseSync(file, source, options)
}

export function parseModule(file: string, source: string): ParseResult {
  const lang = LANGUAGES[extname(file)]
  if (!lang) throw new Doubt('is not JavaScript or TypeScript')
  if (isTooDeep(source)) throw new Doubt('is nested too deeply')
  const options: ParserOptions = { lang, sourceType: 'unambiguous', preserveParens: false }
  const parsed = parse(file, source, options)
  const [error] = parsed.errors
  if (!error) return parsed
  // A CommonJS module may `return` at its top level.
  const retried = parse(file, source, { ...options, sourceType: 'commonjs' })
  if (retried.errors.length === 0) return retried
  throw new Doubt(`has a syntax error: ${error.message}`, error.labels[0])
}

/**
 * The parser overflows its native stack, and so ends the process, at some thousands of levels.
 * Brackets in strings and comments count too, which is close enough for that.
 */
function isTooDeep(source: string): boolean {
  let depth = 0
  for (let index = 0; index < source.length && depth <= MAX_DEPTH; index++) {
    const char = source[index]
    if (char === '(' || char === '[' || char === '{') depth++
    else if (depth > 0 && (char === ')' || char === ']' || char === '}')) depth--
  }
  return depth > MAX_DEPTH
}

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

export function isFunction(node: Node | undefined): node is AnyFunction {
  return (
    node?.type === 'ArrowFunctionExpression' ||
    node?.type === 'FunctionExpression' ||
    node?.type === 'FunctionDeclaration'
  )
}

/** Whether a declaration leaves nothing behind at run time, and so shadows nothing. */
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
  if (!keys) throw new Doubt(`has unknown syntax (${node.type})`, node)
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

/** The name that an identifier or a literal spells, as a key or in an import or export. */
export function spelledName(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name
  if (node.type === 'PrivateIdentifier') return `#${node.name}`
  return node.type === 'Literal' ? String(node.value) : undefined
}

/** The key of an object's property, unless it is computed or a spread. */
export function keyOf(property: Node): string | undefined {
  return property.type === 'Property' && !property.computed ? spelledName(property.key) : undefined
}

/** The last name of `f` or `a.b.f`. */
export function lastName(node: Node): string | undefined {
  const inner = unwrap(node)
  if (inner.type === 'Identifier') return inner.name
  if (inner.type !== 'MemberExpression') return undefined
  if (inner.computed && inner.property.type !== 'Literal') return undefined
  return spelledName(inner.property)
}
