import type { Node, Program } from 'oxc-parser'
import { cached, groupBy } from '#core'
import { childrenOf, isErased, isFunction, unwrap, type AnyFunction } from '../syntax/nodes.js'
import { Scope, scopeInside } from '../syntax/scope.js'

const NO_SCOPE = new Scope()

/** An index of one module's nodes and variables, to go from a value to its uses. */
export class ModuleIndex {
  /** Every node that holds code. Each is given a `parent`. */
  readonly nodes: Node[]
  readonly source: string
  readonly #identifiers: ReadonlyMap<string, readonly Node[]>
  readonly #scopes = new Map<Node, Scope>()

  constructor(program: Program, source: string) {
    this.source = source
    // No recursion: generated code chains thousands of operators.
    this.nodes = [program]
    for (const node of this.nodes) {
      if ('id' in node && node.id) node.id.parent = node
      for (const child of codeIn(node)) {
        child.parent = node
        this.nodes.push(child)
      }
    }
    const identifiers = this.nodes.filter((node) => node.type === 'Identifier')
    this.#identifiers = groupBy(identifiers, ({ name }) => name)
  }

  functionAround(node: Node): AnyFunction | undefined {
    let at: Node | null | undefined = node.parent
    while (at && !isFunction(at)) at = at.parent
    return at ?? undefined
  }

  /** Every use of the variable that `name` means at `from`. Without `from`, of the global. */
  usesOf(name: string, from?: Node): Node[] {
    const owner = from && this.ownerOf(name, from)
    const { start = 0, end = Infinity } = owner ?? {}
    return (this.#identifiers.get(name) ?? []).filter(
      (node) => node.start >= start && node.end <= end && this.ownerOf(name, node) === owner,
    )
  }

  /** The function, block or module that declares a name; `undefined` for a global. */
  ownerOf(name: string, from: Node): Node | undefined {
    let at: Node | null | undefined = from.parent
    while (at && !this.#scopeOf(at).lookUp(name)) at = at.parent
    return at ?? undefined
  }

  /** What a variable was initialized with, or a parameter of an IIFE was given; else the node. */
  initialValue(expression: Node): Node {
    const node = unwrap(expression)
    const owner = node.type === 'Identifier' ? this.ownerOf(node.name, node) : undefined
    if (!owner || node.type !== 'Identifier') return node
    const binding = this.#scopeOf(owner).lookUp(node.name)
    if (binding?.kind === 'value' && binding.key === undefined) return unwrap(binding.init)
    const call = owner.parent
    if (!isFunction(owner) || call?.type !== 'CallExpression' || call.callee !== owner) return node
    const index = owner.params.findIndex((each) => 'name' in each && each.name === node.name)
    return call.arguments[index] ?? node
  }

  isImported(node: Node): boolean {
    if (node.type !== 'Identifier') return false
    const owner = this.ownerOf(node.name, node)
    return owner !== undefined && this.#scopeOf(owner).lookUp(node.name)?.kind === 'import'
  }

  /** Whether an identifier or member is declared or assigned here, and not read. */
  isAssigned(node: Node): boolean {
    const parent = node.parent
    switch (parent?.type) {
      case 'AssignmentExpression':
      case 'AssignmentPattern':
      case 'ForInStatement':
      case 'ForOfStatement':
        return parent.left === node
      case 'Property':
        return parent.value === node && parent.parent?.type === 'ObjectPattern'
      case 'ArrayPattern':
      case 'RestElement':
      case 'CatchClause':
        return true
      default:
        return isFunction(parent) && parent.body !== node
    }
  }

  #scopeOf(node: Node): Scope {
    return cached(this.#scopes, node, () => scopeOpenedBy(node))
  }
}

function codeIn(node: Node): Node[] {
  if (isErased(node) || node.type === 'ImportDeclaration') return []
  if (node.type === 'MemberExpression' && !node.computed) return [node.object]
  if (node.type === 'ExportSpecifier') return [node.local]
  if (node.type === 'ExportNamedDeclaration' && node.source) return []
  if (node.type === 'VariableDeclarator' && node.id.type !== 'Identifier') {
    return [node.id, ...childrenOf(node)]
  }
  return childrenOf(node)
}

function scopeOpenedBy(node: Node): Scope {
  if (node.type === 'Program') return Scope.ofBody(node.body)
  if (!isFunction(node)) return scopeInside(node, NO_SCOPE)
  const scope = new Scope()
  for (const parameter of node.params) scope.declarePattern(parameter)
  if (node.type !== 'ArrowFunctionExpression') scope.declare('arguments')
  if (node.type === 'FunctionExpression' && node.id) scope.declare(node.id.name)
  if (node.body?.type === 'BlockStatement') scope.declareVars(node.body.body)
  return scope
}
