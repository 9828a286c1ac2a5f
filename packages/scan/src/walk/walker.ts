import type { AssignmentExpression, Node, Program, VariableDeclarator } from 'oxc-parser'
import { ApiExports } from '../api/exports.js'
import { ApiValues } from '../api/values.js'
import { DoubtError } from '../doubt.js'
import type { ModuleImport, ModuleRole } from '../facts.js'
import { Escapes } from '../api/escapes.js'
import { dynamicImport, isRequireName } from '../api/imports.js'
import { IMPORT_METHODS } from '../api/names.js'
import { ANY_SUITE, DeclaredTests, TOP_LEVEL } from '../titles/declared-tests.js'
import { simpleBindings, Scope, scopeInside } from '../syntax/scope.js'
import { childrenOf, isErased, keyOf, lastName, unwrap, type AnyFunction } from '../syntax/nodes.js'
import { walkCall } from './call.js'
import { walkExport } from './export-statement.js'
import type { Context, Walk } from './walk.js'

/** Expressions whose value is that of one of their parts. */
const YIELDS_A_PART = new Set(['LogicalExpression', 'ConditionalExpression', 'SequenceExpression'])

/** Reading `require.resolve`, `Function.prototype` and the like loads and runs nothing. */
const HARMLESS_PROPERTIES = new Set(['resolve', 'main', 'cache', 'extensions', 'prototype'])

/** A `require` that resolves as a plain one in this module would. */
const OWN_REQUIRE = /^[\w$.]*createRequire\((?:import\.meta\.url|__filename)\)(?: as \w+)?$/

/**
 * Walks the code of a module that can run while tests are collected. Each use of the test API must
 * be a declaration, an alias, an export or a condition; any other use throws a `DoubtError`.
 */
export class Walker implements Walk {
  readonly declared = new DeclaredTests()
  readonly exports = new ApiExports()
  readonly imports: ModuleImport[] = []
  readonly values: ApiValues
  readonly escapes: Escapes
  readonly #topLevel = new Set<Node>()

  constructor(
    readonly source: string,
    role: ModuleRole,
  ) {
    this.values = new ApiValues(source, role === 'test-file')
    this.escapes = new Escapes(role, source)
  }

  walk({ body }: Program): void {
    const at = { scope: Scope.ofBody(body), paths: TOP_LEVEL }
    for (const statement of body) {
      if (statement.type === 'ExpressionStatement') this.#topLevel.add(statement.expression)
      if (!walkExport(this, statement, at)) this.visit(statement, at)
    }
  }

  visit(node: Node, at: Context): void {
    this.escapes.checkValue(this.values.of(node, at.scope), node)
    const inner = unwrap(node)
    if (inner.type === 'MemberExpression') this.escapes.checkName(inner)
    else if (inner.type === 'Literal') this.escapes.recordKey(inner.value)
    else if (inner.type === 'Identifier')
      this.escapes.checkName(inner, originalName(inner.name, at.scope))
    this.visitInside(inner, at)
  }

  visitCondition(expression: Node, at: Context): void {
    const node = unwrap(expression)
    if (YIELDS_A_PART.has(node.type)) {
      for (const child of childrenOf(node)) this.visitCondition(child, at)
    } else this.visitInside(node, at)
  }

  visitInside(wrapped: Node, at: Context): void {
    const node = unwrap(wrapped)
    if (isErased(node)) return
    switch (node.type) {
      case 'Identifier':
      case 'MetaProperty':
      case 'ImportDeclaration':
        return
      case 'Literal':
        return this.escapes.recordString(node.value, node)
      case 'TemplateElement':
        this.escapes.recordKey(node.value.cooked)
        return this.escapes.recordString(node.value.cooked, node)
      case 'ObjectPattern':
        for (const property of node.properties) this.#checkPatternKey(property)
        break
      case 'MemberExpression':
        this.#visitObject(node.object, lastName(node), at)
        if (node.computed) this.visit(node.property, at)
        return
      case 'CallExpression':
        return walkCall(this, node, at)
      case 'TaggedTemplateExpression':
        if (this.values.of(node.tag, at.scope)?.kind === 'builder') this.visitInside(node.tag, at)
        else this.visit(node.tag, at)
        return this.visit(node.quasi, at)
      case 'ImportExpression':
        this.recordImport(node, at)
        return this.visit(node.source, at)
      case 'AwaitExpression':
        return this.#visitTracked(node.argument, at)
      case 'SequenceExpression':
        for (const item of node.expressions.slice(0, -1)) this.visitCondition(item, at)
        return this.#visitTracked(node.expressions.at(-1) ?? node, at)
      case 'ConditionalExpression':
        this.visitCondition(node.test, at)
        for (const side of [node.consequent, node.alternate]) {
          if (this.values.of(node, at.scope)) this.visitInside(side, at)
          else this.visit(side, at)
        }
        return
      case 'LogicalExpression':
        if (node.operator === '&&') this.visitCondition(node.left, at)
        else this.visit(node.left, at)
        return this.visit(node.right, at)
      case 'ExpressionStatement':
      case 'UnaryExpression':
      case 'BinaryExpression':
      case 'IfStatement':
        for (const child of childrenOf(node)) this.visitCondition(child, at)
        return
      case 'ReturnStatement':
        if (node.argument) this.#visitReturned(node.argument, at)
        return
      case 'AssignmentExpression':
        return this.#visitAssignment(node, at)
      case 'VariableDeclarator':
        return this.#visitDeclarator(node, at)
      case 'ArrowFunctionExpression':
      case 'FunctionDeclaration':
      case 'FunctionExpression':
        return this.visitFunction(node, { scope: at.scope, paths: ANY_SUITE })
      case 'TSImportEqualsDeclaration':
        if (node.moduleReference.type !== 'TSExternalModuleReference') break
        this.imports.push({ specifier: node.moduleReference.expression.value, kind: 'require' })
        return
      case 'MethodDefinition':
      case 'PropertyDefinition':
        if (lastName(node.key) === 'handleTestEvent') this.escapes.checkName(node.key)
        break
      case 'WithStatement':
        throw new DoubtError('has a with statement', node)
      default:
    }
    const inside = contextInside(node, at)
    for (const child of childrenOf(node)) {
      if (node.type === 'CatchClause' && child === node.param) this.#visitPattern(child, inside)
      else if (node.type === 'SwitchStatement' && child === node.discriminant) this.visit(child, at)
      else this.visit(child, inside)
    }
  }

  visitFunction(node: AnyFunction, { scope, paths }: Context, testParameter?: string): void {
    const named = new Scope(scope)
    if (node.type === 'FunctionExpression' && node.id) named.declare(node.id.name)
    if (node.type !== 'ArrowFunctionExpression') named.declare('arguments')
    // A function with a name can call itself, or hand itself to code that calls it elsewhere.
    const at = { scope: new Scope(named), paths: node.id ? ANY_SUITE : paths }
    for (const parameter of node.params) {
      if (parameter.type === 'Identifier' && parameter.name === testParameter) {
        at.scope.declare(testParameter, { kind: 'suite-argument' })
      } else at.scope.declarePattern(parameter)
    }
    for (const parameter of node.params) this.#visitPattern(parameter, at)
    if (node.body?.type === 'BlockStatement') {
      const inside = { scope: Scope.ofBody(node.body.body, at.scope), paths: at.paths }
      for (const statement of node.body.body) this.visit(statement, inside)
    } else if (node.body) this.#visitReturned(node.body, at)
  }

  recordImport(node: Node, at: Context): void {
    const imported = dynamicImport(node, at.scope)
    if (!imported) return
    // Without a transform Jest hoists nothing, so a mock after a `require` may come too late.
    const isLate = (): boolean =>
      imported.kind === 'require' &&
      this.imports.some(({ kind, mock }) => kind === 'require' && !mock)
    const isNotHoisted = imported.mock === 'hoisted' && (!this.#topLevel.has(node) || isLate())
    this.imports.push(isNotHoisted ? { ...imported, mock: 'factory' } : imported)
  }

  /** Walks an expression whose value may be part of the API, since the caller follows it. */
  #visitTracked(node: Node, at: Context): void {
    if (this.values.of(node, at.scope)) this.visitInside(node, at)
    else this.visit(node, at)
  }

  #visitObject(object: Node, property: string | undefined, at: Context): void {
    const isClassName = property === 'name' && lastName(object) === 'constructor'
    if (isClassName || HARMLESS_PROPERTIES.has(property ?? '')) this.visitInside(object, at)
    else this.#visitTracked(object, at)
  }

  /** A function may end in `describe(…)` without meaning to return it. */
  #visitReturned(node: Node, at: Context): void {
    if (this.values.of(node, at.scope)?.kind === 'collector') this.visitInside(node, at)
    else this.visit(node, at)
  }

  #visitAssignment({ left, right }: AssignmentExpression, at: Context): void {
    const target = unwrap(left)
    const kind = target.type === 'MemberExpression' && this.values.of(target, at.scope)?.kind
    // `globalThis.db = …` defines a global, and does not use one.
    if (kind === 'unknown-global') this.visitInside(target, at)
    else this.visit(target, at)
    this.visit(right, at)
  }

  #visitDeclarator({ id, init }: VariableDeclarator, at: Context): void {
    this.#visitPattern(id, at)
    if (!init) return
    const isOwnRequire =
      isRequireName(lastName(id)) && OWN_REQUIRE.test(this.source.slice(init.start, init.end))
    if (isOwnRequire) return
    const isTracked = simpleBindings(id)?.every(({ name }) => {
      const binding = at.scope.lookUp(name)
      return binding?.kind === 'value' && binding.init === init
    })
    if (isTracked) this.#visitTracked(init, at)
    else this.visit(init, at)
  }

  /** Checks the property that destructuring reads. A variable of the same name is checked later. */
  #checkPatternKey(property: Node): void {
    const key = keyOf(property)
    if (property.type !== 'Property' || key === undefined) return
    this.escapes.recordKey(key)
    if (key !== lastName(property.value) || IMPORT_METHODS.has(key))
      this.escapes.checkName(property, key)
  }

  /** Walks the defaults, computed keys and decorators of a pattern that declares names. */
  #visitPattern(pattern: Node, at: Context): void {
    this.#checkPatternKey(pattern)
    for (const child of childrenOf(pattern)) {
      const isCode =
        child.type === 'Decorator' ||
        (pattern.type === 'AssignmentPattern' && child === pattern.right) ||
        (pattern.type === 'Property' && child === pattern.key && pattern.computed)
      if (isCode) this.visit(child, at)
      else this.#visitPattern(child, at)
    }
  }
}

/** The name under which an import was exported, so that renaming it hides nothing. */
function originalName(name: string, scope: Scope): string {
  const binding = scope.lookUp(name)
  return binding?.kind === 'import' && binding.name !== 'default' ? (binding.name ?? name) : name
}

function contextInside(node: Node, at: Context): Context {
  const scope = scopeInside(node, at.scope)
  const isClass = node.type === 'ClassDeclaration' || node.type === 'ClassExpression'
  return { scope, paths: isClass ? ANY_SUITE : at.paths }
}
