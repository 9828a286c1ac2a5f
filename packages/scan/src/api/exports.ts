import type { ExportedApi } from '../facts.js'
import { TEST_FUNCTIONS, type TestOrSuite } from './names.js'
import { isTestFunction, type ApiValue } from './values.js'

/** Collects the test functions that a module exports, as a file of fixtures or a shim does. */
export class ApiExports {
  readonly #named = new Map<string, TestOrSuite | 'unknown-api' | 'other'>()
  readonly #reexported = new Map<string, TestOrSuite | 'unknown-api'>()
  #exportsUnknown = false

  /** Records an export. Returns true for a plain test function, which importers can track. */
  add(name: string, value: ApiValue | undefined): boolean {
    const isUnmodified =
      isTestFunction(value) && !value.table && !value.inAnySuite && !value.hasUnknownTags
    const kind = isUnmodified ? value.kind : 'other'
    this.#named.set(name, (this.#named.get(name) ?? kind) === kind ? kind : 'unknown-api')
    return isUnmodified
  }

  /** Records `export * from 'vitest'`. */
  addAll(specifier: string | undefined): void {
    for (const [name, kind] of TEST_FUNCTIONS) this.#reexported.set(name, kind)
    if (specifier !== '@jest/globals') this.#reexported.set('TestRunner', 'unknown-api')
  }

  /** Records a spread or a computed key, which may replace any other export. */
  addUnknown(): void {
    this.#exportsUnknown = true
  }

  result(): ExportedApi {
    const all = new Map(this.#reexported)
    for (const [name, kind] of this.#named) {
      if (kind !== 'other') all.set(name, kind)
      else if (all.has(name)) all.set(name, 'unknown-api')
    }
    if (this.#exportsUnknown) for (const name of all.keys()) all.set(name, 'unknown-api')
    return [...all]
  }
}
