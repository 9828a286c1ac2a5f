import type { MemberExpression, Node } from 'oxc-parser'
import {
  API_MODULES,
  BUILDERS,
  DECLARERS,
  GLOBAL_OBJECTS,
  HOOKS,
  INERT_API,
  isInertGlobal,
  MODIFIERS,
  type DeclarerKind,
} from './names.js'
import { loadedSpecifier } from './loads.js'
import { followConstants, type Binding, type Scope } from '../syntax/scope.js'
import { lastName, spelledName, unwrap } from '../syntax/nodes.js'
import { readTable, UNKNOWN_TABLE, type Table } from '../titles/table.js'
import { exactString } from '../syntax/strings.js'

/** `test` or `describe`, after any modifiers. */
export interface Declarer {
  readonly kind: DeclarerKind
  readonly table?: Table
  /** It is tied to a suite that need not be the one around the call. */
  readonly floats?: boolean
  readonly hasUnknownTags?: boolean
}

/** A value through which a test could be declared. */
export type ApiValue =
  | Declarer
  | { readonly kind: 'builder'; readonly of: Declarer; readonly name: string }
  | { readonly kind: 'module'; readonly specifier?: string }
  | { readonly kind: 'hook' | 'import-meta' | 'global-object' }
  /** A global under a computed name. */
  | { readonly kind: 'any-global' }
  /** A global that a test file uses, and that neither the platform nor the runner defines. */
  | { readonly kind: 'unknown-global' }
  /** What `describe()` returns, which in Vitest can take more tests. */
  | { readonly kind: 'collector' }
  /** A part of the API that the scan does not model. */
  | { readonly kind: 'opaque' }

const OPAQUE: ApiValue = { kind: 'opaque' }

/** Tells which expressions of one module stand for the test API. */
export class ApiValues {
  /**
   * By specifier, the imports that were taken for declarers because of their names. The import
   * graph must confirm each before the result counts.
   */
  readonly assumed = new Map<string, Set<string>>()
  readonly #bindings = new Map<Binding, ApiValue | undefined>()

  constructor(
    private readonly source: string,
    private readonly isTestFile: boolean,
  ) {}

  of(expression: Node, scope: Scope): ApiValue | undefined {
    const node = unwrap(expression)
    switch (node.type) {
      case 'Identifier':
        return this.ofName(node.name, scope)
      case 'MetaProperty':
        return node.meta.name === 'import' ? { kind: 'import-meta' } : undefined
      case 'MemberExpression':
        return this.#ofMemberExpression(node, scope)
      case 'AwaitExpression':
        return this.of(node.argument, scope)
      case 'SequenceExpression':
        return this.of(node.expressions.at(-1) ?? node, scope)
      case 'ConditionalExpression':
        return either(this.of(node.consequent, scope), this.of(node.alternate, scope))
      case 'TaggedTemplateExpression':
        return this.#ofCall(node, node.tag, scope)
      case 'CallExpression':
        return this.#ofLoad(node, scope) ?? this.#ofCall(node, node.callee, scope)
      case 'ImportExpression':
        return this.#ofLoad(node, scope)
      default:
        return undefined
    }
  }

  ofName(name: string, scope: Scope): ApiValue | undefined {
    const binding = scope.lookUp(name)
    return binding ? this.#ofBinding(binding) : this.#ofGlobal(name)
  }

  /** Takes a module for the API as a whole, which must then give the common declarers. */
  assumeAll(specifier: string): void {
    for (const name of ['test', 'it', 'describe']) this.#assume(specifier, name)
  }

  /** `name` is `undefined` when it is computed. */
  member(object: ApiValue, name: string | undefined): ApiValue | undefined {
    switch (object.kind) {
      case 'test':
      case 'suite':
        if (name === undefined || object.table) return OPAQUE
        if (MODIFIERS.has(name)) return object
        if (BUILDERS.has(name)) return { kind: 'builder', of: object, name }
        if (HOOKS.has(name)) return { kind: 'hook' }
        return name === 'describe' || name === 'suite' ? { ...object, kind: 'suite' } : OPAQUE
      case 'module':
        if (name === undefined) return OPAQUE
        if (HOOKS.has(name)) return { kind: 'hook' }
        return INERT_API.has(name) ? undefined : (this.#assume(object.specifier, name) ?? OPAQUE)
      case 'global-object':
        return name === undefined ? { kind: 'any-global' } : this.#ofGlobal(name)
      case 'import-meta':
        if (name === 'vitest') return { kind: 'module' }
        return name === undefined || name.startsWith('glob') ? OPAQUE : undefined
      case 'hook':
        return undefined
      case 'any-global':
      case 'unknown-global':
        return object
      default:
        return OPAQUE
    }
  }

  #ofGlobal(name: string): ApiValue | undefined {
    const kind = DECLARERS.get(name)
    if (kind) return { kind }
    if (HOOKS.has(name)) return { kind: 'hook' }
    if (GLOBAL_OBJECTS.has(name)) return { kind: 'global-object' }
    if (name === '__vitest_index__') return { kind: 'module' }
    // Outside a function, these are the arguments of the module's wrapper, `require` among them.
    if (name === 'arguments') return OPAQUE
    return this.isTestFile && !isInertGlobal(name) ? { kind: 'unknown-global' } : undefined
  }

  #ofBinding(binding: Binding): ApiValue | undefined {
    if (this.#bindings.has(binding)) return this.#bindings.get(binding)
    // Ends the search in `var a = b, b = a`.
    this.#bindings.set(binding, undefined)
    const value = this.#evaluate(binding)
    this.#bindings.set(binding, value)
    return value
  }

  #evaluate(binding: Binding): ApiValue | undefined {
    if (binding.kind === 'suite-argument') return { kind: 'test', floats: true }
    if (binding.kind === 'value') {
      const value = this.of(binding.init, binding.scope)
      return value && binding.key !== undefined ? this.member(value, binding.key) : value
    }
    if (binding.kind !== 'import') return undefined
    const { specifier, name } = binding
    if (!API_MODULES.has(specifier)) {
      return this.isTestFile && name !== undefined ? this.#assume(specifier, name) : undefined
    }
    const module: ApiValue = { kind: 'module', specifier }
    return name === undefined ? module : this.member(module, name)
  }

  #assume(specifier: string | undefined, name: string): Declarer | undefined {
    const kind = DECLARERS.get(name)
    if (kind && specifier !== undefined) {
      this.assumed.set(specifier, (this.assumed.get(specifier) ?? new Set<string>()).add(name))
    }
    return kind && { kind }
  }

  #ofMemberExpression(node: MemberExpression, scope: Scope): ApiValue | undefined {
    // How a Jest environment reaches the globals of its tests.
    if (node.object.type === 'ThisExpression' && lastName(node) === 'global') {
      return { kind: 'global-object' }
    }
    const object = this.of(node.object, scope)
    if (!object) return undefined
    if (!node.computed) return this.member(object, spelledName(node.property))
    if (object.kind === 'global-object' && isSymbol(node.property, scope)) return undefined
    return this.member(object, exactString(node.property, scope))
  }

  #ofLoad(node: Node, scope: Scope): ApiValue | undefined {
    const specifier = exactString(loadedSpecifier(node), scope)
    if (specifier === undefined || !API_MODULES.has(specifier)) return undefined
    return { kind: 'module', specifier }
  }

  #ofCall(call: Node, callee: Node, scope: Scope): ApiValue | undefined {
    const value = this.of(callee, scope)
    if (value?.kind === 'suite') return { kind: 'collector' }
    if (value?.kind !== 'builder') return undefined
    if (value.name === 'each' || value.name === 'for') {
      return { ...value.of, table: readTable(call, scope, this.source) }
    }
    const mentionsTags = /\btags\b/.test(this.source.slice(callee.end, call.end))
    return mentionsTags ? { ...value.of, hasUnknownTags: true } : value.of
  }
}

export function isDeclarer(value: ApiValue | undefined): value is Declarer {
  return value?.kind === 'test' || value?.kind === 'suite'
}

/** The value of `c ? a : b`, where both sides are alike. */
function either(a: ApiValue | undefined, b: ApiValue | undefined): ApiValue | undefined {
  if (a?.kind === 'global-object' && b?.kind === 'global-object') return a
  if (!isDeclarer(a) || !isDeclarer(b) || a.kind !== b.kind || !a.table !== !b.table) {
    return undefined
  }
  return {
    kind: a.kind,
    table: a.table && UNKNOWN_TABLE,
    floats: a.floats === true || b.floats,
    hasUnknownTags: a.hasUnknownTags === true || b.hasUnknownTags,
  }
}

function isSymbol(key: Node, scope: Scope): boolean {
  const { node } = followConstants(key, scope)
  const maker = node.type === 'CallExpression' ? node.callee : node
  return lastName(maker.type === 'MemberExpression' ? maker.object : maker) === 'Symbol'
}
