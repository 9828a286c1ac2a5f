import type { CallExpression, Node } from 'oxc-parser'
import { DECLARERS, DECLARING_CODE, EVALUATORS, LOADERS } from './names.js'
import type { ApiValue } from './values.js'
import { DoubtError } from '../doubt.js'
import type { ModuleRole } from '../facts.js'
import { isRequireName, loadedSpecifier } from './loads.js'
import { followConstants, type Scope } from '../syntax/scope.js'
import { keyOf, lastName } from '../syntax/nodes.js'
import { exactString } from '../syntax/strings.js'

/**
 * Judges the ways in which the test API can leave the scan's sight.
 *
 * Outside test and setup files, the global object and `new Function` are doubts only in a module
 * that also spells the name of a declarer.
 */
export class Escapes {
  #looseGlobals: Node | undefined
  #ownExports: Node | undefined
  #codeInString: Node | undefined
  #spellsDeclarer = false
  #spellsConstructor = false

  constructor(
    private readonly role: ModuleRole,
    private readonly source: string,
  ) {}

  /** A value is stored, passed on or called in a way that the scan does not follow. */
  value(value: ApiValue | undefined, node: Node): void {
    if (!value || value.kind === 'hook') return
    if (
      this.role === 'project' &&
      (value.kind === 'global-object' || value.kind === 'any-global')
    ) {
      this.#looseGlobals ??= node
      return
    }
    const text = this.source.slice(node.start, node.end).split('\n', 1)[0]?.slice(0, 60)
    if (value.kind === 'unknown-global')
      throw new DoubtError(`uses the unknown global ${text}`, node)
    throw new DoubtError(`uses ${text} in a way that may declare tests`, node)
  }

  /** An identifier or member is used other than by a call that the scan has understood. */
  name(node: Node, name = lastName(node) ?? ''): void {
    const isLoader =
      isRequireName(name) &&
      (node.type !== 'MemberExpression' || lastName(node.object) === 'module')
    // A variable of such a name, like a mock factory's parameter, was judged where it got its value.
    const isRunnersLoader = LOADERS.has(name) && node.type !== 'Identifier'
    if (isLoader || isRunnersLoader || name === 'createRequire') {
      throw new DoubtError(`uses ${name} in a way that may load any module`, node)
    }
    if (node.type === 'MemberExpression') this.key(name)
    if (name === 'exports' || name === 'module') this.#ownExports ??= node
    if (name === 'handleTestEvent') throw new DoubtError(`changes the runner through ${name}`, node)
    // The `constructor` of any function is `Function`, or its async or generator form.
    if (!EVALUATORS.has(name) && !(name === 'constructor' && this.role === 'test-file')) return
    if (this.role === 'test-file' || name !== 'Function') {
      throw new DoubtError(`may run generated code through ${name}`, node)
    }
    this.#looseGlobals ??= node
  }

  /** A name is read from an object, or is in a string that may serve for that. */
  key(name: unknown): void {
    if (name === 'constructor') this.#spellsConstructor = true
    if (typeof name === 'string' && DECLARERS.has(name)) this.#spellsDeclarer = true
  }

  /** A string that may end up as code. */
  text(text: unknown, node: Node): void {
    if (typeof text === 'string' && DECLARING_CODE.test(text)) this.#codeInString ??= node
  }

  /**
   * Refuses `x.it(title, body)`, also through a variable, as `x` may be the global object. Outside
   * test files that holds only for an imported `x`, since any schema may have a method `test`.
   */
  call(call: CallExpression, scope: Scope): void {
    const [first, second] = call.arguments
    const owner = (second || first?.type === 'SpreadElement') && declarerOwner(call.callee, scope)
    if (owner && (this.role === 'test-file' || owner === 'import'))
      throw new DoubtError('calls what looks like the test API', call)
  }

  finish(exportsApi: boolean): void {
    if (exportsApi && this.#ownExports) {
      throw new DoubtError('may reach the test API through its own exports', this.#ownExports)
    }
    if (this.#spellsConstructor && this.#codeInString) {
      throw new DoubtError('may run generated code through constructor', this.#codeInString)
    }
    if (this.#looseGlobals && (this.#spellsDeclarer || this.#codeInString)) {
      throw new DoubtError('may reach the test API through the global object', this.#looseGlobals)
    }
  }
}

/** What a callee is read from, if that is under the name of a declarer. */
function declarerOwner(callee: Node, outer: Scope): 'import' | 'other' | undefined {
  const { node, scope } = followConstants(callee, outer)
  const binding = node.type === 'Identifier' ? scope.lookUp(node.name) : undefined
  const [object, key = ''] =
    node.type === 'MemberExpression'
      ? [node.object, lastName(node)]
      : binding?.kind === 'value'
        ? [binding.init, binding.key]
        : []
  if (!object || !DECLARERS.has(key)) return undefined
  const source = followConstants(object, scope).node
  const isImport = source.type === 'Identifier' && scope.lookUp(source.name)?.kind === 'import'
  return isImport || loadedSpecifier(source) ? 'import' : 'other'
}

/**
 * Whether a call touches only named properties of its first argument, none of them a declarer, as
 * `Object.defineProperty(window, 'matchMedia', …)` and `vi.spyOn(globalThis, 'fetch')` do.
 */
export function touchesOtherProperties(call: CallExpression, scope: Scope): boolean {
  const [, second, ...rest] = call.arguments
  const name = lastName(call.callee) ?? ''
  if (/^(?:defineProperty|spyOn|replaceProperty|getOwnPropertyDescriptor)$/.test(name)) {
    return !DECLARERS.has(exactString(second, scope) ?? 'test')
  }
  if (name !== 'assign' && name !== 'defineProperties') return false
  return (
    rest.length === 0 &&
    second?.type === 'ObjectExpression' &&
    second.properties.every((property) => !DECLARERS.has(keyOf(property) ?? 'test'))
  )
}
