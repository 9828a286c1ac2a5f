import type { MemberExpression, Node } from 'oxc-parser'
import { cached } from '#core'
import {
  API_MODULES,
  BUILDERS,
  TEST_FUNCTIONS,
  GLOBAL_OBJECTS,
  HOOKS,
  HARMLESS_API,
  isHarmlessGlobal,
  MODIFIERS,
  type TestOrSuite,
} from './names.js'
import { importedSpecifier } from './imports.js'
import { followConstants, type Binding, type Scope } from '../syntax/scope.js'
import { lastName, nameOf, unwrap } from '../syntax/nodes.js'
import { readTable, UNKNOWN_TABLE, type Table } from '../titles/table.js'
import { exactString } from '../syntax/strings.js'

/** `test` or `describe`, after any modifiers. */
export interface TestFunction {
  readonly kind: TestOrSuite
  readonly table?: Table
  /** Its tests may go into another suite than the one around the call. */
  readonly inAnySuite?: boolean
  readonly hasUnknownTags?: boolean
}

/** A value through which a test could be declared. */
export type ApiValue =
  | TestFunction
  /** A method such as `test.each`, not yet called. */
  | { readonly kind: 'builder'; readonly of: TestFunction; readonly name: string }
  | { readonly kind: 'module'; readonly specifier?: string }
  | { readonly kind: 'hook' | 'import-meta' | 'global-object' }
  /** A global under a computed name. */
  | { readonly kind: 'any-global' }
  /** A global that a test file uses, and that neither the platform nor the runner defines. */
  | { readonly kind: 'unknown-global' }
  /** What `describe()` returns, which in Vitest can take more tests. */
  | { readonly kind: 'collector' }
  /** A part of the API that the scan does not know, such as `test.prop`. */
  | { readonly kind: 'unknown-api' }

const UNKNOWN_API: ApiValue = { kind: 'unknown-api' }

/** Tells which expressions of one module stand for the test API. */
export class ApiValues {
  /** By specifier, the imports assumed to be test functions. The import graph confirms each. */
  readonly assumed = new Map<string, Set<string>>()
  readonly #bindings = new Map<Binding, ApiValue | undefined>()

  constructor(
    private readonly source: string,
    private readonly isTestFile: boolean,
  ) {}

  /** The part of the test API that an expression evaluates to, if any. */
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
        return commonValue(this.of(node.consequent, scope), this.of(node.alternate, scope))
      case 'TaggedTemplateExpression':
        return this.#ofCall(node, node.tag, scope)
      case 'CallExpression':
        return this.#ofImport(node, scope) ?? this.#ofCall(node, node.callee, scope)
      case 'ImportExpression':
        return this.#ofImport(node, scope)
      default:
        return undefined
    }
  }

  ofName(name: string, scope: Scope): ApiValue | undefined {
    const binding = scope.lookUp(name)
    return binding ? this.#ofBinding(binding) : this.#ofGlobal(name)
  }

  /** Assumes that a module exports the common test functions. */
  assumeAll(specifier: string): void {
    for (const name of ['test', 'it', 'describe']) this.#assume(specifier, name)
  }

  /** The value of `object[name]`. `name` is `undefined` when it is computed. */
  member(object: ApiValue, name: string | undefined): ApiValue | undefined {
    switch (object.kind) {
      case 'test':
      case 'suite':
        if (name === undefined || object.table) return UNKNOWN_API
        if (MODIFIERS.has(name)) return object
        if (BUILDERS.has(name)) return { kind: 'builder', of: object, name }
        if (HOOKS.has(name)) return { kind: 'hook' }
        return name === 'describe' || name === 'suite' ? { ...object, kind: 'suite' } : UNKNOWN_API
      case 'module':
        if (name === undefined) return UNKNOWN_API
        if (HOOKS.has(name)) return { kind: 'hook' }
        return HARMLESS_API.has(name)
          ? undefined
          : (this.#assume(object.specifier, name) ?? UNKNOWN_API)
      case 'global-object':
        return name === undefined ? { kind: 'any-global' } : this.#ofGlobal(name)
      case 'import-meta':
        if (name === 'vitest') return { kind: 'module' }
        return name === undefined || name.startsWith('glob') ? UNKNOWN_API : undefined
      case 'hook':
        return undefined
      case 'any-global':
      case 'unknown-global':
        return object
      default:
        return UNKNOWN_API
    }
  }

  #ofGlobal(name: string): ApiValue | undefined {
    const kind = TEST_FUNCTIONS.get(name)
    if (kind) return { kind }
    if (HOOKS.has(name)) return { kind: 'hook' }
    if (GLOBAL_OBJECTS.has(name)) return { kind: 'global-object' }
    if (name === '__vitest_index__') return { kind: 'module' }
    // Outside a function, these are the arguments of the module's wrapper, `require` among them.
    if (name === 'arguments') return UNKNOWN_API
    return this.isTestFile && !isHarmlessGlobal(name) ? { kind: 'unknown-global' } : undefined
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
    if (binding.kind === 'suite-argument') return { kind: 'test', inAnySuite: true }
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

  #assume(specifier: string | undefined, name: string): TestFunction | undefined {
    const kind = TEST_FUNCTIONS.get(name)
    if (kind && specifier !== undefined) cached(this.assumed, specifier, () => new Set()).add(name)
    return kind && { kind }
  }

  #ofMemberExpression(node: MemberExpression, scope: Scope): ApiValue | undefined {
    // How a Jest environment reaches the globals of its tests.
    if (node.object.type === 'ThisExpression' && lastName(node) === 'global') {
      return { kind: 'global-object' }
    }
    const object = this.of(node.object, scope)
    if (!object) return undefined
    if (!node.computed) return this.member(object, nameOf(node.property))
    if (object.kind === 'global-object' && isSymbol(node.property, scope)) return undefined
    return this.member(object, exactString(node.property, scope))
  }

  #ofImport(node: Node, scope: Scope): ApiValue | undefined {
    const specifier = exactString(importedSpecifier(node), scope)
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

/** Whether calling the value declares a test or a suite. */
export function isTestFunction(value: ApiValue | undefined): value is TestFunction {
  return value?.kind === 'test' || value?.kind === 'suite'
}

/** The value of `c ? a : b`, if both sides are of the same kind. */
function commonValue(a: ApiValue | undefined, b: ApiValue | undefined): ApiValue | undefined {
  if (a?.kind === 'global-object' && b?.kind === 'global-object') return a
  if (!isTestFunction(a) || !isTestFunction(b) || a.kind !== b.kind || !a.table !== !b.table) {
    return undefined
  }
  return {
    kind: a.kind,
    table: a.table && UNKNOWN_TABLE,
    inAnySuite: a.inAnySuite === true || b.inAnySuite,
    hasUnknownTags: a.hasUnknownTags === true || b.hasUnknownTags,
  }
}

function isSymbol(key: Node, scope: Scope): boolean {
  const { node } = followConstants(key, scope)
  const maker = node.type === 'CallExpression' ? node.callee : node
  return lastName(maker.type === 'MemberExpression' ? maker.object : maker) === 'Symbol'
}
