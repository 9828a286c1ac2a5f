// What is known of one module once it is read. The cache stores these values as JSON.
import type { Doubt, PossibleTest } from '#core'
import type { TestOrSuite } from './api/names.js'
import type { ImportKind } from './host.js'

/** How the project's own module is used. A custom environment counts as a setup file. */
export type ModuleRole = 'test-file' | 'setup-file' | 'imported'

/** One `import`, `require` or mock of another module. */
export interface ModuleImport {
  readonly specifier: string
  readonly kind: ImportKind
  /** The imported names; `undefined` for the whole module. */
  readonly names?: readonly string[]
  /** The importer was checked for its uses of names such as `test` from this module. */
  readonly tracksTestFunctions?: boolean
  /**
   * A mock with a `factory` loads nothing. A `hoisted` one is a factory that also applies to the
   * module's imports. An `automatic` one loads the module, or else its manual mock.
   */
  readonly mock?: 'factory' | 'hoisted' | 'automatic'
  /** It gets the real module even if that is mocked, as `requireActual` does. */
  readonly isActual?: boolean
  /** For a glob import, the patterns to match in place of the specifier. */
  readonly patterns?: readonly string[]
}

/** The exports that can declare tests. An `unknown-api` does so in a way that is not known. */
export type ExportedApi = readonly (readonly [name: string, kind: TestOrSuite | 'unknown-api'])[]

/** What one module's source says, before any import is followed. */
export interface ModuleFacts {
  readonly tests: readonly PossibleTest[]
  readonly imports: readonly ModuleImport[]
  /** By specifier, the imported names that were assumed to be test functions. */
  readonly assumed: readonly (readonly [specifier: string, names: readonly string[]])[]
  readonly exports: ExportedApi
  /** The lists of export conditions in its source, as a Jest environment may have. */
  readonly conditions: readonly (readonly string[])[]
}

export type FactsOrDoubt = ModuleFacts | Doubt

/** The facts of a module that imports and declares nothing. */
export const EMPTY_FACTS: ModuleFacts = {
  tests: [],
  imports: [],
  assumed: [],
  exports: [],
  conditions: [],
}
