// What is known of one module once it is read. The cache stores these values as JSON.
import type { Doubt, PossibleTest } from '#core'
import type { DeclarerKind } from './api/names.js'
import type { ImportKind } from './host.js'

/** What a module of the project's own is. A custom environment counts as a setup file. */
export type ModuleRole = 'test-file' | 'setup-file' | 'project'

/** One place where a module asks for another. */
export interface ModuleLoad {
  readonly specifier: string
  readonly kind: ImportKind
  /** The exports that it takes; `undefined` for all of them. */
  readonly names?: readonly string[]
  /** The importer's own analysis follows what is imported under a declarer's name. */
  readonly tracksDeclarers?: boolean
  /**
   * A mock with a `factory` loads nothing, and a `hoisted` one also comes before the module's
   * imports. An `automatic` one loads the module, or else its manual mock.
   */
  readonly mock?: 'factory' | 'hoisted' | 'automatic'
  /** It gets the real module, whatever is mocked. */
  readonly isActual?: boolean
  /** The globs that it stands for, in place of its specifier. */
  readonly patterns?: readonly string[]
}

/** The exports that can declare tests. An `opaque` one does so in an unknown way. */
export type ExportedApi = readonly (readonly [name: string, kind: DeclarerKind | 'opaque'])[]

/** What one module's source says, before any import is followed. */
export interface ModuleFacts {
  readonly tests: readonly PossibleTest[]
  readonly loads: readonly ModuleLoad[]
  /** By specifier, the imports that were taken for declarers. */
  readonly assumed: readonly (readonly [specifier: string, names: readonly string[]])[]
  readonly exports: ExportedApi
  /** The lists of export conditions that it spells, as a Jest environment may. */
  readonly conditions: readonly (readonly string[])[]
}

/** A module's facts, or else a doubt about it. */
export type Reading = ModuleFacts | Doubt

/** The facts of a module that loads and declares nothing. */
export const INERT: ModuleFacts = { tests: [], loads: [], assumed: [], exports: [], conditions: [] }
