import type { AssignmentExpression, Node } from 'oxc-parser'
import type { ExportedApi } from '../facts.js'
import { DECLARERS, type DeclarerKind } from './names.js'
import { isDeclarer, type ApiValue } from './values.js'
import { lastName, spelledName, unwrap } from '../syntax/nodes.js'

/** Collects the API that a module passes on, as a file of fixtures or a shim does. */
export class ApiExports {
  readonly #named = new Map<string, DeclarerKind | 'opaque' | 'other'>()
  readonly #fromAll = new Map<string, DeclarerKind | 'opaque'>()
  #exportsUnknown = false

  /** Returns whether the value is accounted for; if not, it leaves the scan's sight. */
  add(name: string, value: ApiValue | undefined): boolean {
    const isPlain = isDeclarer(value) && !value.table && !value.floats && !value.hasUnknownTags
    const kind = isPlain ? value.kind : 'other'
    this.#named.set(name, (this.#named.get(name) ?? kind) === kind ? kind : 'opaque')
    return isPlain
  }

  /** For `export * from 'vitest'`. */
  addAll(specifier: string | undefined): void {
    for (const [name, kind] of DECLARERS) this.#fromAll.set(name, kind)
    if (specifier !== '@jest/globals') this.#fromAll.set('TestRunner', 'opaque')
  }

  /** For a spread or a computed key, which may replace any other export. */
  addUnknown(): void {
    this.#exportsUnknown = true
  }

  result(): ExportedApi {
    const all = new Map(this.#fromAll)
    for (const [name, kind] of this.#named) {
      if (kind !== 'other') all.set(name, kind)
      else if (all.has(name)) all.set(name, 'opaque')
    }
    if (this.#exportsUnknown) for (const name of all.keys()) all.set(name, 'opaque')
    return [...all]
  }
}

/** What a CommonJS assignment exports: one name, or with `name: undefined` the whole module. */
export function commonJsTarget({
  left,
  operator,
}: AssignmentExpression): { name: string | undefined } | undefined {
  if (operator !== '=' || left.type !== 'MemberExpression') return undefined
  if (isModuleExports(left)) return { name: undefined }
  const object = unwrap(left.object)
  const isExports = isModuleExports(object) || spelledName(object) === 'exports'
  const name = lastName(left)
  return isExports && name !== undefined ? { name } : undefined
}

function isModuleExports(node: Node): boolean {
  const isOfModule = node.type === 'MemberExpression' && spelledName(node.object) === 'module'
  return isOfModule && lastName(node) === 'exports'
}
