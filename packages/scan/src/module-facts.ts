import type { PossibleTest } from '#core'
import type { ExportedApi } from './api-exports.js'
import { Doubt } from './doubt.js'
import type { ModuleRole } from './escapes.js'
import { staticLoads, type ModuleLoad } from './module-loads.js'
import { parseModule } from './syntax.js'
import { Walker } from './walker.js'

/** What one module's source says, before any import is followed. */
export interface ModuleFacts {
  readonly tests: readonly PossibleTest[]
  readonly loads: readonly ModuleLoad[]
  /** By specifier, the imports that were taken for declarers. */
  readonly assumed: ReadonlyMap<string, ReadonlySet<string>>
  readonly exports: ExportedApi
}

/** A module's facts, or else a doubt about it. */
export type Reading = ModuleFacts | string

/** Throws a `Doubt` unless the facts account for every use of the test API in the module. */
export function readFacts(file: string, source: string, role: ModuleRole): ModuleFacts {
  const parsed = parseModule(file, source)
  const isTestFile = role === 'test-file'
  const walker = new Walker(source, role)
  walker.walk(parsed.program)
  const exports = walker.exports.result()
  walker.escapes.finish(exports.size > 0)
  if (!isTestFile && !walker.outline.isEmpty) throw new Doubt('declares tests')
  // A file that shows no test may get its tests from a plugin, as stories and doctests do.
  if (isTestFile && walker.outline.isEmpty) throw new Doubt('shows no test')
  return {
    tests: walker.outline.possibleTests(),
    loads: [...staticLoads(parsed.module, source, isTestFile), ...walker.loads],
    assumed: walker.values.assumed,
    exports,
  }
}
