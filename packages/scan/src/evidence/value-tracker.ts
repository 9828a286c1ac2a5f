import type { AssignmentExpression, CallExpression, MemberExpression, Node } from 'oxc-parser'
import {
  BUILDERS,
  TEST_FUNCTIONS,
  GLOBAL_OBJECTS,
  HOOKS,
  HARMLESS_API,
  MODIFIERS,
  type TestOrSuite,
} from '../api/names.js'
import { isRegExpTest, keyOf, lastName, unwrap, type AnyFunction } from '../syntax/nodes.js'
import {
  callOf,
  wrapperAround,
  functionOf,
  invocationOf,
  isExported,
  referencesTo,
} from './functions.js'
import type { ModuleIndex } from './module-index.js'

/** What an expression may evaluate to. */
export type TrackedValue =
  | TestOrSuite
  /** The name of a test function, or a list that holds one. */
  | `${TestOrSuite}-name`
  /** The global object, a module of the API, or `require`. */
  | 'global'
  | 'api'
  | 'require'
  /** A property such as `x.it` of an unknown object. */
  | 'lookalike'

const KINDS: readonly TestOrSuite[] = ['test', 'suite']

/** Nodes whose value is that of a part. */
const YIELDS_A_PART =
  /^(?:Chain|Await|Conditional|Logical|Sequence|TS(?:As|Satisfies|NonNull|Instantiation))Expression$|^TSTypeAssertion$/
/** Nodes that only drop, compare or print a part. */
const ONLY_INSPECTS =
  /^(?:Expression|If|While|DoWhile|For|ForIn|Switch)Statement$|^(?:Unary|Binary)Expression$|^(?:TemplateLiteral|SwitchCase)$/
/** Helpers, also of bundlers, that return their first argument or a copy of it. */
const RETURNS_ARGUMENT = /^(?:Object|assign|create)$|interop|toESM|import(?:Star|Default)/i

/**
 * Follows values through a module's variables, parameters and return values, in any order of
 * execution, to find where a test function is called or leaves the module.
 *
 * A wrapper that passes its first argument on to a test function counts as that function. So one
 * that keeps titles is no evidence, as long as it only replaces what it wraps.
 */
export class ValueTracker {
  /** Whether the global object goes somewhere that is not followed, such as into a property. */
  globalEscapes = false
  readonly #values = new Map<Node, Set<TrackedValue>>()
  readonly #pending: [Node, TrackedValue][] = []
  /** Assignments to or of a test function. Each is evidence unless both sides are that function. */
  readonly #assignments: [AssignmentExpression, TestOrSuite][] = []
  #evidence: Node | undefined

  constructor(private readonly index: ModuleIndex) {}

  /** Records that a node may have a value, for `run` to follow. */
  add(node: Node, value: TrackedValue): void {
    const values = this.#values.get(node) ?? new Set<TrackedValue>()
    if (values.has(value)) return
    this.#values.set(node, values.add(value))
    this.#pending.push([node, value])
  }

  /** The same for many nodes, apart from the variables among them that are assigned to. */
  addAll(nodes: readonly Node[], value: TrackedValue): void {
    for (const node of nodes) {
      const isVariable = node.type === 'Identifier' && this.index.ownerOf(node.name, node)
      if (!isVariable || !this.index.isAssigned(node)) this.add(node, value)
    }
  }

  /** Gives a value to what a pattern declares or assigns. */
  bind(pattern: Node, value: TrackedValue): void {
    switch (pattern.type) {
      case 'Identifier': {
        const uses = this.index.usesOf(pattern.name, pattern)
        // Bound but never read: assume that it escapes.
        if (isTestFunction(value) && uses.every((use) => this.index.isAssigned(use))) {
          this.#escape(pattern, value)
        }
        return this.addAll(uses, value)
      }
      case 'AssignmentPattern':
        return this.bind(pattern.left, value)
      case 'ObjectPattern':
        for (const property of pattern.properties) {
          const part = this.member(value, keyOf(property), property)
          if (part && property.type === 'Property') this.bind(property.value, part)
        }
        return
      case 'ArrayPattern':
        for (const element of pattern.elements) if (element) this.bind(element, value)
        return
      default:
        this.#escape(pattern, value)
    }
  }

  /** The value of a property. `key` is `undefined` when it is computed. */
  member(object: TrackedValue, key: string | undefined, at: Node): TrackedValue | undefined {
    const name = key ?? ''
    if (isTestFunction(object)) {
      const isHarmless = HOOKS.has(name) || /^(?:name|length|toString)$/.test(name)
      return isHarmless ? undefined : (TEST_FUNCTIONS.get(name) ?? object)
    }
    if (object === 'lookalike')
      return MODIFIERS.has(name) || BUILDERS.has(name) ? object : undefined
    if (object !== 'global' && object !== 'api') return key === undefined ? object : undefined
    if (key === 'default' || GLOBAL_OBJECTS.has(name)) return object
    if (key === '__vitest_index__') return 'api'
    const kind = TEST_FUNCTIONS.get(name)
    const isHarmless =
      object === 'global' ? key !== undefined : HARMLESS_API.has(name) || HOOKS.has(name)
    if (!kind && !isHarmless) this.#escape(at, object)
    return kind
  }

  /** Follows all added values. Returns the first evidence that the module can declare a test. */
  run(): Node | undefined {
    for (const [node, value] of this.#pending) {
      this.#follow(node, value)
      if (this.#evidence) return this.#evidence
    }
    const mismatch = this.#assignments.find(
      ([{ left, right }, kind]) => !this.has(left, kind) || !this.has(right, kind),
    )
    return this.#evidence ?? mismatch?.[0]
  }

  has(node: Node | undefined, value: TrackedValue): boolean {
    return node !== undefined && this.#values.get(node)?.has(value) === true
  }

  /** Gives up following a value. For a test function or the API, that is evidence. */
  #escape(node: Node, value: TrackedValue): void {
    if (isTestFunction(value) || value === 'api') this.#evidence ??= node
    // `options.global` is seldom the global object.
    const isGuess = node.type === 'MemberExpression' && node.object.type !== 'ThisExpression'
    this.globalEscapes ||= value === 'global' && !isGuess
  }

  #follow(node: Node, value: TrackedValue): void {
    const parent = node.parent
    if (!parent || ONLY_INSPECTS.test(parent.type) || isOnlyTested(node, parent)) return
    if (YIELDS_A_PART.test(parent.type)) return this.add(parent, value)
    switch (parent.type) {
      case 'MemberExpression':
        return this.#followMember(parent, node, value)
      case 'CallExpression':
        if (parent.callee !== node) return this.#followArgument(parent, node, value)
        if (isTestFunction(value)) return this.#followCall(parent, value)
        if (value === 'lookalike' && BUILDERS.has(lastName(node) ?? '')) this.add(parent, value)
        return value === 'api' ? this.#escape(node, value) : undefined
      case 'VariableDeclarator':
        if (isExported(parent)) this.#escape(node, value)
        return this.bind(parent.id, value)
      case 'AssignmentPattern':
        return parent.right === node ? this.bind(parent.left, value) : undefined
      case 'AssignmentExpression':
        return this.#followAssignment(parent, node, value)
      case 'ReturnStatement':
      case 'ArrowFunctionExpression':
        return this.#followResult(node, value)
      case 'ArrayExpression':
      case 'SpreadElement':
        return value.endsWith('-name') ? this.add(parent, value) : this.#escape(node, value)
      case 'ForOfStatement': {
        const { left } = parent
        const target = left.type === 'VariableDeclaration' ? left.declarations[0]?.id : left
        return target && this.bind(target, value)
      }
      default:
        this.#escape(node, value)
    }
  }

  #followMember(member: MemberExpression, node: Node, value: TrackedValue): void {
    for (const kind of member.computed ? KINDS : []) {
      const isNamed = this.has(member.property, `${kind}-name`)
      if (isNamed && this.has(member.object, 'global')) this.add(member, kind)
    }
    if (member.object !== node) return
    const key = lastName(member)
    const call = callOf(member)
    if (value.endsWith('-name') && call && /^(?:forEach|map|flatMap)$/.test(key ?? '')) {
      const [parameter] = functionOf(call.arguments[0], this.index)?.params ?? []
      if (parameter) this.bind(parameter, value)
    }
    // A variable that holds the global object in one call may hold a pattern in another.
    const isGlobal = node.type === 'Identifier' && GLOBAL_OBJECTS.has(node.name)
    if (value === 'global' && !isGlobal && call && isRegExpTest(call)) return
    const part = this.member(value, key, member)
    if (part) this.add(member, part)
  }

  #followCall(call: CallExpression, kind: TestOrSuite): void {
    if (lastName(call.callee) === 'bind' && call.arguments.length < 2) return this.add(call, kind)
    const wrapper = wrapperAround(call, this.index)
    if (!wrapper) return this.#escape(call, kind)
    this.addAll(referencesTo(wrapper, this.index), kind)
    // What `each` returns is a test function too.
    this.add(call, kind)
  }

  #followArgument(call: CallExpression, node: Node, value: TrackedValue): void {
    const { target, values } = invocationOf(call)
    const position = values.indexOf(node)
    const callee = functionOf(target, this.index)
    const holdsApi = value === 'global' || value === 'api'
    if (holdsApi && position === 0 && RETURNS_ARGUMENT.test(lastName(target) ?? ''))
      this.add(call, value)
    else if (callee && position >= 0) this.#passTo(callee, position, node, value)
    else this.#escape(node, value)
    // As in `Reflect.get(globalThis, 'test')` and `Object.assign(globalThis, { it })`.
    const [first, second] = values
    if (callee || !this.has(first, 'global') || lastName(target)?.startsWith('has')) return
    const isNamed =
      second?.type === 'ObjectExpression'
        ? second.properties.some((property) => TEST_FUNCTIONS.has(keyOf(property) ?? ''))
        : KINDS.some((kind) => this.has(second, `${kind}-name`))
    if (isNamed) this.#evidence ??= call
  }

  #passTo(callee: AnyFunction, position: number, node: Node, value: TrackedValue): void {
    const parameter = callee.params[position]
    const readsArguments =
      callee.body && isTestFunction(value) && this.index.usesOf('arguments', callee.body).length > 0
    if (!parameter || readsArguments) this.#escape(node, value)
    if (parameter) this.bind(parameter, value)
  }

  #followAssignment(assignment: AssignmentExpression, node: Node, value: TrackedValue): void {
    const left = unwrap(assignment.left)
    if (node === assignment.left) {
      if (isTestFunction(value) && isApiName(left)) this.#assignments.push([assignment, value])
      // As in `const spec = (globalThis.it ??= …)`.
      return assignment.operator === '=' ? undefined : this.add(assignment, value)
    }
    this.add(assignment, value)
    const isVariable = left.type === 'Identifier' && this.index.ownerOf(left.name, left)
    if (isVariable || left.type.endsWith('Pattern')) this.bind(left, value)
    else if (isTestFunction(value)) this.#assignments.push([assignment, value])
    else this.#escape(node, value)
  }

  #followResult(node: Node, value: TrackedValue): void {
    const around = this.index.functionAround(node)
    for (const reference of around ? referencesTo(around, this.index) : [node]) {
      const call = callOf(reference)
      if (call) this.add(call, value)
      else if (!this.has(reference, value)) this.#escape(node, value)
    }
  }
}

function isTestFunction(value: TrackedValue): value is TestOrSuite {
  return value === 'test' || value === 'suite'
}

function isOnlyTested(node: Node, parent: Node): boolean {
  if (parent.type === 'ConditionalExpression') return parent.test === node
  if (parent.type === 'SequenceExpression') return parent.expressions.at(-1) !== node
  return parent.type === 'LogicalExpression' && parent.operator === '&&' && parent.left === node
}

/** Whether a name is, or may be, one that test files call with no doubt, such as `it.skip`. */
function isApiName(target: Node): boolean {
  const name = lastName(target) ?? 'test'
  return TEST_FUNCTIONS.has(name) || MODIFIERS.has(name) || BUILDERS.has(name)
}
