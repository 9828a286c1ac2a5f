import type { AssignmentExpression, CallExpression, MemberExpression, Node } from 'oxc-parser'
import {
  BUILDERS,
  DECLARERS,
  GLOBAL_OBJECTS,
  HOOKS,
  INERT_API,
  MODIFIERS,
  type DeclarerKind,
} from '../api/names.js'
import { isFunction, keyOf, lastName, unwrap, type AnyFunction } from '../syntax/nodes.js'
import {
  callOf,
  forwarderOf,
  functionOf,
  invocationOf,
  isExported,
  mentionsOf,
} from './functions.js'
import type { References } from './references.js'

/** What an expression may be. */
export type Traced =
  | DeclarerKind
  /** The name of a declarer, or a list that holds one. */
  | `${DeclarerKind}-name`
  /** The global object, a module of the API, or `require`. */
  | 'global'
  | 'api'
  | 'require'
  /** What any object holds under a declarer's name. */
  | 'lookalike'

const KINDS: readonly DeclarerKind[] = ['test', 'suite']

/** Nodes whose value is that of a part. */
const PASSES_ON =
  /^(?:Chain|Await|Conditional|Logical|Sequence|TS(?:As|Satisfies|NonNull|Instantiation))Expression$|^TSTypeAssertion$/
/** Nodes that only drop, compare or print a part. */
const ONLY_LOOKS =
  /^(?:Expression|If|While|DoWhile|For|ForIn|Switch)Statement$|^(?:Unary|Binary)Expression$|^(?:TemplateLiteral|SwitchCase)$/
/** Helpers that give back their first argument, or a copy. */
const GIVES_BACK = /^(?:Object|assign|create)$|interop|toESM|import(?:Star|Default)/i

/**
 * Follows values through a module's variables, parameters and results, in whatever order its code
 * runs, to find where a declarer is called or leaves the module.
 *
 * A function that passes its first argument on to a declarer is taken for that declarer. So a
 * wrapper that keeps titles is no evidence, as long as it only takes the place of what it wraps.
 */
export class Flow {
  /** Whether the global object goes somewhere that is not followed, such as into a property. */
  losesGlobal = false
  readonly #values = new Map<Node, Set<Traced>>()
  readonly #pending: [Node, Traced][] = []
  /** Assignments that replace or store a declarer. Both sides must turn out to be that declarer. */
  readonly #assignments: [AssignmentExpression, DeclarerKind][] = []
  #evidence: Node | undefined

  constructor(private readonly index: References) {}

  add(node: Node, value: Traced): void {
    const values = this.#values.get(node) ?? new Set<Traced>()
    if (values.has(value)) return
    this.#values.set(node, values.add(value))
    this.#pending.push([node, value])
  }

  /** Gives a value to what a pattern declares or assigns. */
  bind(pattern: Node, value: Traced): void {
    switch (pattern.type) {
      case 'Identifier': {
        const uses = this.index.usesOf(pattern.name, pattern)
        // Bound but never read: assume that it escapes.
        if (isDeclarer(value) && uses.every((use) => this.index.isTarget(use))) {
          this.#escape(pattern, value)
        }
        return this.#addAll(uses, value)
      }
      case 'AssignmentPattern':
        return this.bind(pattern.left, value)
      case 'ObjectPattern':
        for (const property of pattern.properties) {
          const key = property.type === 'Property' ? keyOf(property) : undefined
          const part = this.member(value, key, property)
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
  member(object: Traced, key: string | undefined, at: Node): Traced | undefined {
    if (isDeclarer(object)) {
      return HOOKS.has(key ?? '') || /^(?:name|length|toString)$/.test(key ?? '')
        ? undefined
        : (DECLARERS.get(key ?? '') ?? object)
    }
    if (object === 'lookalike')
      return MODIFIERS.has(key ?? '') || BUILDERS.has(key ?? '') ? object : undefined
    if (object !== 'global' && object !== 'api') return key === undefined ? object : undefined
    if (key === 'default' || GLOBAL_OBJECTS.has(key ?? '')) return object
    if (key === '__vitest_index__') return 'api'
    const kind = DECLARERS.get(key ?? '')
    const isInert =
      object === 'global' ? key !== undefined : INERT_API.has(key ?? '') || HOOKS.has(key ?? '')
    if (!kind && !isInert) this.#escape(at, object)
    return kind
  }

  /** The first place that shows that the module can declare a test. */
  findEvidence(): Node | undefined {
    for (const [node, value] of this.#pending) {
      this.#follow(node, value)
      if (this.#evidence) return this.#evidence
    }
    const odd = this.#assignments.find(
      ([{ left, right }, kind]) => !this.has(left, kind) || !this.has(right, kind),
    )
    return this.#evidence ?? odd?.[0]
  }

  #addAll(nodes: readonly Node[], value: Traced): void {
    for (const node of nodes) {
      const isVariable = node.type === 'Identifier' && this.index.ownerOf(node.name, node)
      if (!isVariable || !this.index.isTarget(node)) this.add(node, value)
    }
  }

  has(node: Node | undefined, value: Traced): boolean {
    return node !== undefined && this.#values.get(node)?.has(value) === true
  }

  /** A value goes where it is not followed. That is evidence only for a declarer or the API. */
  #escape(node: Node, value: Traced): void {
    if (isDeclarer(value) || value === 'api') this.#evidence ??= node
    // `options.global` is seldom the global object.
    const isGuess = node.type === 'MemberExpression' && node.object.type !== 'ThisExpression'
    this.losesGlobal ||= value === 'global' && !isGuess
  }

  #follow(node: Node, value: Traced): void {
    const parent = node.parent
    if (!parent || ONLY_LOOKS.test(parent.type) || isOnlyTested(node, parent)) return
    if (PASSES_ON.test(parent.type)) return this.add(parent, value)
    switch (parent.type) {
      case 'MemberExpression':
        return this.#followMember(parent, node, value)
      case 'CallExpression':
        if (parent.callee !== node) return this.#followArgument(parent, node, value)
        if (isDeclarer(value)) return this.#followCall(parent, value)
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

  #followMember(member: MemberExpression, node: Node, value: Traced): void {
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
    if (value === 'global' && !isGlobal && call && isPatternTest(call)) return
    const part = this.member(value, key, member)
    if (part) this.add(member, part)
  }

  #followCall(call: CallExpression, kind: DeclarerKind): void {
    if (lastName(call.callee) === 'bind' && call.arguments.length < 2) return this.add(call, kind)
    const wrapper = forwarderOf(call, this.index)
    if (!wrapper) return this.#escape(call, kind)
    this.#addAll(mentionsOf(wrapper, this.index), kind)
    // What `each` returns declares too.
    this.add(call, kind)
  }

  #followArgument(call: CallExpression, node: Node, value: Traced): void {
    const { target, values } = invocationOf(call)
    const position = values.indexOf(node)
    const callee = functionOf(target, this.index)
    const isHolder = value === 'global' || value === 'api'
    if (isHolder && position === 0 && GIVES_BACK.test(lastName(target) ?? '')) this.add(call, value)
    else if (callee && position >= 0) this.#passTo(callee, position, node, value)
    else this.#escape(node, value)
    // As in `Reflect.get(globalThis, 'test')` and `Object.assign(globalThis, { it })`.
    const [first, second] = values
    if (callee || !this.has(first, 'global') || lastName(target)?.startsWith('has')) return
    const isNamed =
      second?.type === 'ObjectExpression'
        ? second.properties.some((property) => DECLARERS.has(keyOf(property) ?? ''))
        : KINDS.some((kind) => this.has(second, `${kind}-name`))
    if (isNamed) this.#evidence ??= call
  }

  #passTo(callee: AnyFunction, position: number, node: Node, value: Traced): void {
    const parameter = callee.params[position]
    const readsArguments =
      callee.body && isDeclarer(value) && this.index.usesOf('arguments', callee.body).length > 0
    if (!parameter || readsArguments) this.#escape(node, value)
    if (parameter) this.bind(parameter, value)
  }

  #followAssignment(assignment: AssignmentExpression, node: Node, value: Traced): void {
    const left = unwrap(assignment.left)
    if (node === assignment.left) {
      if (isDeclarer(value) && isCallable(left)) this.#assignments.push([assignment, value])
      // As in `const spec = (globalThis.it ??= …)`.
      return assignment.operator === '=' ? undefined : this.add(assignment, value)
    }
    this.add(assignment, value)
    const isVariable = left.type === 'Identifier' && this.index.ownerOf(left.name, left)
    if (isVariable || left.type.endsWith('Pattern')) this.bind(left, value)
    else if (isDeclarer(value)) this.#assignments.push([assignment, value])
    else this.#escape(node, value)
  }

  #followResult(node: Node, value: Traced): void {
    const around = this.index.functionAround(node)
    for (const mention of around ? mentionsOf(around, this.index) : [node]) {
      const call = callOf(mention)
      if (call) this.add(call, value)
      else if (!this.has(mention, value)) this.#escape(node, value)
    }
  }
}

function isDeclarer(value: Traced): value is DeclarerKind {
  return value === 'test' || value === 'suite'
}

function isOnlyTested(node: Node, parent: Node): boolean {
  if (parent.type === 'ConditionalExpression') return parent.test === node
  if (parent.type === 'SequenceExpression') return parent.expressions.at(-1) !== node
  return parent.type === 'LogicalExpression' && parent.operator === '&&' && parent.left === node
}

function isPatternTest({ callee, arguments: [first, second] }: CallExpression): boolean {
  const isPlain = first && first.type !== 'Literal' && first.type !== 'SpreadElement'
  return lastName(callee) === 'test' && isPlain === true && !second && !isFunction(first)
}

/** Whether a test file could declare through this name without raising a doubt of its own. */
function isCallable(target: Node): boolean {
  const name = lastName(target)
  return name === undefined || [DECLARERS, MODIFIERS, BUILDERS].some((names) => names.has(name))
}
