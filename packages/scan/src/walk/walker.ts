import type { AssignmentExpression, Node, Program, VariableDeclarator } from 'oxc-parser'
import { ApiExports } from '../api/exports.js'
import { ApiValues } from '../api/values.js'
import { DoubtError } from '../doubt.js'
import type { ModuleLoad, ModuleRole } from '../facts.js'
import { Escapes } from '../api/escapes.js'
import { dynamicLoad, isRequireName } from '../api/loads.js'
import { LOADERS } from '../api/names.js'
import { FLOATING, Outline, TOP } from '../titles/outline.js'
import { plainParts, Scope, scopeInside } from '../syntax/scope.js'
import { childrenOf, isErased, keyOf, lastName, unwrap, type AnyFunction } from '../syntax/nodes.js'
import { walkCall } from './call.js'
import { walkExport } from './export-statement.js'
import type { Position, Walk } from './walk.js'

/** Expressions whose value is that of one of their parts. */
const CHOICES = new Set(['LogicalExpression', 'ConditionalExpression', 'SequenceExpression'])

/** `require.resolve`, `Function.prototype` and their like load and run nothing. */
const INERT_PROPERTIES = new Set(['resolve', 'main', 'cache', 'extensions', 'prototype'])

/** A `require` that resolves as a plain one in this module would. */
const OWN_REQUIRE = /^[\w$.]*createRequire\((?:import\.meta\.url|__filename)\)(?: as \w+)?$/

/**
 * Walks the code of a module that can run while tests are declared. Each use of the test API must
 * be a declaration, an alias, an export or a mere check; any other use throws a `DoubtError`.
 */
export class Walker implements Walk {
  readonly outline = new Outline()
  readonly exports = new ApiExports()
  readonly loads: ModuleLoad[] = []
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
    const scope = new Scope()
    scope.declareVars(body)
    scope.declareBlock(body)
    const at = { scope, place: TOP }
    for (const statement of body) {
      if (statement.type === 'ExpressionStatement') this.#topLevel.add(statement.expression)
      if (!walkExport(this, statement, at)) this.use(statement, at)
    }
  }

  use(node: Node, at: Position): void {
    this.escapes.value(this.values.of(node, at.scope), node)
    const inner = unwrap(node)
    if (inner.type === 'MemberExpression') this.escapes.name(inner)
    else if (inner.type === 'Literal') this.escapes.key(inner.value)
    else if (inner.type === 'Identifier')
      this.escapes.name(inner, originalName(inner.name, at.scope))
    this.enter(inner, at)
  }

  check(expression: Node, at: Position): void {
    const node = unwrap(expression)
    if (CHOICES.has(node.type)) {
      for (const child of childrenOf(node)) this.check(child, at)
    } else this.enter(node, at)
  }

  enter(wrapped: Node, at: Position): void {
    const node = unwrap(wrapped)
    if (isErased(node)) return
    switch (node.type) {
      case 'Identifier':
      case 'MetaProperty':
      case 'ImportDeclaration':
        return
      case 'Literal':
        return this.escapes.text(node.value, node)
      case 'TemplateElement':
        this.escapes.key(node.value.cooked)
        return this.escapes.text(node.value.cooked, node)
      case 'ObjectPattern':
        for (const property of node.properties) this.#noteKey(property)
        break
      case 'MemberExpression':
        this.#enterObject(node.object, lastName(node), at)
        if (node.computed) this.use(node.property, at)
        return
      case 'CallExpression':
        return walkCall(this, node, at)
      case 'TaggedTemplateExpression':
        if (this.values.of(node.tag, at.scope)?.kind === 'builder') this.enter(node.tag, at)
        else this.use(node.tag, at)
        return this.use(node.quasi, at)
      case 'ImportExpression':
        this.noteLoad(node, at)
        return this.use(node.source, at)
      case 'AwaitExpression':
        return this.pass(node.argument, at)
      case 'SequenceExpression':
        for (const item of node.expressions.slice(0, -1)) this.check(item, at)
        return this.pass(node.expressions.at(-1) ?? node, at)
      case 'ConditionalExpression':
        this.check(node.test, at)
        for (const side of [node.consequent, node.alternate]) {
          if (this.values.of(node, at.scope)) this.enter(side, at)
          else this.use(side, at)
        }
        return
      case 'LogicalExpression':
        if (node.operator === '&&') this.check(node.left, at)
        else this.use(node.left, at)
        return this.use(node.right, at)
      case 'ExpressionStatement':
      case 'UnaryExpression':
      case 'BinaryExpression':
      case 'IfStatement':
        for (const child of childrenOf(node)) this.check(child, at)
        return
      case 'ReturnStatement':
        if (node.argument) this.#enterResult(node.argument, at)
        return
      case 'AssignmentExpression':
        return this.#enterAssignment(node, at)
      case 'VariableDeclarator':
        return this.#enterDeclarator(node, at)
      case 'ArrowFunctionExpression':
      case 'FunctionDeclaration':
      case 'FunctionExpression':
        return this.enterFunction(node, { scope: at.scope, place: FLOATING })
      case 'TSImportEqualsDeclaration':
        if (node.moduleReference.type !== 'TSExternalModuleReference') break
        this.loads.push({ specifier: node.moduleReference.expression.value, kind: 'require' })
        return
      case 'MethodDefinition':
      case 'PropertyDefinition':
        if (lastName(node.key) === 'handleTestEvent') this.escapes.name(node.key)
        break
      case 'WithStatement':
        throw new DoubtError('has a with statement', node)
      default:
    }
    const inside = positionInside(node, at)
    for (const child of childrenOf(node)) {
      if (node.type === 'CatchClause' && child === node.param) this.#enterPattern(child, inside)
      else
        this.use(
          child,
          node.type === 'SwitchStatement' && child === node.discriminant ? at : inside,
        )
    }
  }

  /** Walks an expression whose value, if it is part of the API, the caller follows. */
  pass(node: Node, at: Position): void {
    if (this.values.of(node, at.scope)) this.enter(node, at)
    else this.use(node, at)
  }

  enterFunction(node: AnyFunction, { scope, place }: Position, testParameter?: string): void {
    const named = new Scope(scope)
    if (node.type === 'FunctionExpression' && node.id) named.declare(node.id.name)
    if (node.type !== 'ArrowFunctionExpression') named.declare('arguments')
    // A function with a name can call itself, or hand itself to code that calls it elsewhere.
    const at = { scope: new Scope(named), place: node.id ? FLOATING : place }
    for (const parameter of node.params) {
      if (parameter.type === 'Identifier' && parameter.name === testParameter) {
        at.scope.declare(testParameter, { kind: 'suite-argument' })
      } else at.scope.declarePattern(parameter)
    }
    for (const parameter of node.params) this.#enterPattern(parameter, at)
    if (node.body?.type === 'BlockStatement') {
      const inside = { scope: new Scope(at.scope), place: at.place }
      inside.scope.declareVars(node.body.body)
      inside.scope.declareBlock(node.body.body)
      for (const statement of node.body.body) this.use(statement, inside)
    } else if (node.body) this.#enterResult(node.body, at)
  }

  noteLoad(node: Node, at: Position): void {
    const load = dynamicLoad(node, at.scope)
    if (!load) return
    const isHoisted = load.mock === 'hoisted' && this.#topLevel.has(node)
    this.loads.push(load.mock === 'hoisted' && !isHoisted ? { ...load, mock: 'factory' } : load)
  }

  #enterObject(object: Node, property: string | undefined, at: Position): void {
    const isClassName = property === 'name' && lastName(object) === 'constructor'
    if (isClassName || INERT_PROPERTIES.has(property ?? '')) this.enter(object, at)
    else this.pass(object, at)
  }

  /** A function may end in `describe(…)` without meaning to return it. */
  #enterResult(node: Node, at: Position): void {
    if (this.values.of(node, at.scope)?.kind === 'collector') this.enter(node, at)
    else this.use(node, at)
  }

  #enterAssignment({ left, right }: AssignmentExpression, at: Position): void {
    const target = unwrap(left)
    const owner =
      target.type === 'MemberExpression' ? this.values.of(target.object, at.scope) : null
    if (owner && this.values.of(target, at.scope)?.kind === 'unknown-global') this.enter(target, at)
    else this.use(target, at)
    this.use(right, at)
  }

  #enterDeclarator({ id, init }: VariableDeclarator, at: Position): void {
    this.#enterPattern(id, at)
    if (!init) return
    const isOwnRequire =
      isRequireName(lastName(id)) && OWN_REQUIRE.test(this.source.slice(init.start, init.end))
    if (isOwnRequire) return
    const isTracked = plainParts(id)?.every(({ name }) => {
      const binding = at.scope.lookUp(name)
      return binding?.kind === 'value' && binding.init === init
    })
    if (isTracked) this.pass(init, at)
    else this.use(init, at)
  }

  /** A pattern reads a property. A variable that keeps the name is judged where it is used. */
  #noteKey(property: Node): void {
    const key = keyOf(property)
    if (property.type !== 'Property' || key === undefined) return
    this.escapes.key(key)
    if (key !== lastName(property.value) || LOADERS.has(key)) this.escapes.name(property, key)
  }

  /** Walks the defaults, computed keys and decorators of a pattern that declares names. */
  #enterPattern(pattern: Node, at: Position): void {
    this.#noteKey(pattern)
    for (const child of childrenOf(pattern)) {
      const isCode =
        child.type === 'Decorator' ||
        (pattern.type === 'AssignmentPattern' && child === pattern.right) ||
        (pattern.type === 'Property' && child === pattern.key && pattern.computed)
      if (isCode) this.use(child, at)
      else this.#enterPattern(child, at)
    }
  }
}

/** The name under which an import was exported, so that renaming it hides nothing. */
function originalName(name: string, scope: Scope): string {
  const binding = scope.lookUp(name)
  return binding?.kind === 'import' && binding.name !== 'default' ? (binding.name ?? name) : name
}

function positionInside(node: Node, at: Position): Position {
  const scope = scopeInside(node, at.scope)
  if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression')
    return { scope, place: FLOATING }
  return scope === at.scope ? at : { scope, place: at.place }
}
