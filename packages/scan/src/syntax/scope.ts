// Tells what a name in the source refers to.
import type { Node, VariableDeclaration } from 'oxc-parser'
import { words } from '../api/names.js'
import { childrenOf, entriesOf, isErased, nameOf, unwrap } from './nodes.js'

/** An expression, with the scope that its names are looked up in. */
export type ScopedNode = { node: Node; scope: Scope }

export type Binding =
  /** A variable or function with one declaration; `key` if it is destructured from `init`. */
  | Readonly<{ kind: 'value'; init: Node; key?: string; isConst: boolean; scope: Scope }>
  /** `name` is `undefined` for the whole module. */
  | { readonly kind: 'import'; readonly specifier: string; readonly name: string | undefined }
  /** The `test` function that Vitest passes to the body of a suite. */
  | { readonly kind: 'suite-argument' }
  | { readonly kind: 'unknown' }

const UNKNOWN: Binding = { kind: 'unknown' }
/** Statements that a `var` inside is hoisted out of. */
const MAY_HOLD_VAR = words(`
  BlockStatement IfStatement ForStatement ForInStatement ForOfStatement WhileStatement
  DoWhileStatement LabeledStatement TryStatement CatchClause SwitchStatement SwitchCase
  ExportNamedDeclaration`)

/** Nodes other than functions that have names of their own. */
const OPENS_SCOPE = words(`
  BlockStatement StaticBlock TSModuleBlock ForStatement ForInStatement ForOfStatement
  SwitchStatement CatchClause ClassExpression`)

/** The names that one block or function declares. */
export class Scope {
  readonly #bindings = new Map<string, Binding>()

  constructor(private readonly parent?: Scope) {}

  /** The scope of a module's or function's body. */
  static ofBody(statements: readonly Node[], parent?: Scope): Scope {
    const scope = new Scope(parent)
    scope.declareVars(statements)
    scope.declareBlock(statements)
    return scope
  }

  /** What a name refers to; `undefined` for a global. */
  lookUp(name: string): Binding | undefined {
    return this.#bindings.get(name) ?? this.parent?.lookUp(name)
  }

  /** Adds a name. One that is declared twice holds an unknown value. */
  declare(name: string, binding: Binding = UNKNOWN): void {
    this.#bindings.set(name, this.#bindings.has(name) ? UNKNOWN : binding)
  }

  declarePattern(pattern: Node): void {
    for (const name of namesIn(pattern)) this.declare(name)
  }

  /** Declares what these statements bind for their own block. */
  declareBlock(statements: readonly Node[]): void {
    for (const node of statements) this.#declareStatement(node)
  }

  /** Declares each `var` of a function's or module's body, however deep in blocks. */
  declareVars(statements: readonly Node[], areDirect = true): void {
    for (const node of statements) {
      if (node.type === 'VariableDeclaration') {
        if (node.kind !== 'var' || isErased(node)) continue
        // The initializer of a nested `var` belongs to another scope than its name.
        if (areDirect) this.#declareVariables(node)
        else for (const { id } of node.declarations) this.declarePattern(id)
      } else if (MAY_HOLD_VAR.has(node.type)) {
        this.declareVars(childrenOf(node), node.type === 'ExportNamedDeclaration')
      }
    }
  }

  #declareStatement(node: Node): void {
    if (isErased(node)) return
    switch (node.type) {
      case 'ExportNamedDeclaration':
      case 'ExportDefaultDeclaration':
        if (node.declaration) this.#declareStatement(node.declaration)
        return
      case 'VariableDeclaration':
        if (node.kind !== 'var') this.#declareVariables(node)
        return
      case 'FunctionDeclaration':
        if (!node.id) return
        return this.declare(node.id.name, { kind: 'value', init: node, isConst: true, scope: this })
      case 'ClassDeclaration':
      case 'TSEnumDeclaration':
      case 'TSImportEqualsDeclaration':
        if (node.id) this.declare(node.id.name)
        return
      case 'ImportDeclaration':
        for (const entry of node.specifiers) {
          if (isErased(entry)) continue
          const whole = entry.type === 'ImportNamespaceSpecifier' ? undefined : 'default'
          const name = entry.type === 'ImportSpecifier' ? nameOf(entry.imported) : whole
          this.declare(entry.local.name, { kind: 'import', specifier: node.source.value, name })
        }
        return
      default:
    }
  }

  #declareVariables({ declarations, kind }: VariableDeclaration): void {
    for (const { id, init } of declarations) {
      const parts = init && simpleBindings(id)
      if (!parts) this.declarePattern(id)
      else {
        for (const { name, key } of parts) {
          this.declare(name, { kind: 'value', init, key, isConst: kind === 'const', scope: this })
        }
      }
    }
  }
}

/** The scope that a block, loop, `catch` or class opens; `outer` for any other node. */
export function scopeInside(node: Node, outer: Scope): Scope {
  if (!OPENS_SCOPE.has(node.type)) return outer
  const scope = new Scope(outer)
  if (node.type === 'StaticBlock' || node.type === 'TSModuleBlock') scope.declareVars(node.body)
  if (node.type === 'SwitchStatement') {
    scope.declareBlock(node.cases.flatMap((branch) => branch.consequent))
  } else if (node.type === 'CatchClause') {
    if (node.param) scope.declarePattern(node.param)
  } else if (node.type === 'ClassExpression') {
    if (node.id) scope.declare(node.id.name)
  } else scope.declareBlock(childrenOf(node))
  return scope
}

/** The names that `a` or `{ a, b: c }` declares; `undefined` with defaults, rests or nesting. */
export function simpleBindings(pattern: Node): { name: string; key?: string }[] | undefined {
  if (pattern.type === 'Identifier') return [{ name: pattern.name }]
  const parts = entriesOf(pattern)?.map(([key, value]) =>
    value.type === 'Identifier' ? { name: value.name, key } : undefined,
  )
  return parts?.every((part) => !!part) ? parts : undefined
}

/** Follows constants to the expression that gave them their value. */
export function followConstants(start: Node, startScope: Scope): ScopedNode {
  let node = unwrap(start)
  let scope = startScope
  const seen = new Set<Binding>()
  while (node.type === 'Identifier') {
    const binding = scope.lookUp(node.name)
    if (binding?.kind !== 'value' || !binding.isConst || binding.key !== undefined) break
    if (seen.has(binding)) break
    seen.add(binding)
    node = unwrap(binding.init)
    scope = binding.scope
  }
  return { node, scope }
}

function namesIn(pattern: Node): string[] {
  switch (pattern.type) {
    case 'Identifier':
      return [pattern.name]
    case 'AssignmentPattern':
      return namesIn(pattern.left)
    case 'Property':
      return namesIn(pattern.value)
    case 'TSParameterProperty':
      return namesIn(pattern.parameter)
    case 'RestElement':
      return namesIn(pattern.argument)
    case 'ObjectPattern':
      return pattern.properties.flatMap(namesIn)
    case 'ArrayPattern':
      return pattern.elements.flatMap((element) => (element ? namesIn(element) : []))
    default:
      return []
  }
}
