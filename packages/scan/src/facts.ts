// What is known of one module once it is read. The cache stores these values.
import type { Doubt, PossibleTest } from '#core'
import type { DeclarerKind } from './api/names.js'
import type { ImportKind } from './host.js'

/** A test file, another module of the project, or a module in `node_modules`. */
export type ModuleRole = 'test-file' | 'project' | 'package'

/** One place where a module asks for another. */
export interface ModuleLoad {
  readonly specifier: string
  readonly kind: ImportKind
  /** The exports that it takes; `undefined` for all of them. */
  readonly names?: readonly string[]
  /** The importer's own analysis follows what is imported under a declarer's name. */
  readonly tracksDeclarers?: boolean
  /** A mock with a factory need not exist; one without may be found in `__mocks__`. */
  readonly mock?: 'factory' | 'automatic'
}

/** By name, the exports that can declare tests. An `opaque` one does so in an unknown way. */
export type ExportedApi = ReadonlyMap<string, DeclarerKind | 'opaque'>

/** What one module's source says, before any import is followed. */
export interface ModuleFacts {
  readonly tests: readonly PossibleTest[]
  readonly loads: readonly ModuleLoad[]
  /** By specifier, the imports that were taken for declarers. */
  readonly assumed: ReadonlyMap<string, ReadonlySet<string>>
  readonly exports: ExportedApi
}

/** A module's facts, or else a doubt about it. */
export type Reading = ModuleFacts | Doubt
