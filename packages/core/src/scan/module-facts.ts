import type { ExportedApi } from './api-exports.js'
import { Doubt } from './doubt.js'
import type { ModuleRole } from './escapes.js'
import { staticLoads } from './module-loads.js'
import type { ModuleLoad } from './module-loads.js'
import { quickLook, withoutComments } from './quick-look.js'
import { parseModule } from './syntax.js'
import type { PossibleTest } from './types.js'
import { Walker } from './walker.js'

/** What one module's source says, before any import is followed. */
export interface ModuleFacts {
  readonly tests: readonly PossibleTest[]
  readonly loads: readonly ModuleLoad[]
  /** By specifier, the imports that were taken for declarers. */
  readonly assumed: ReadonlyMap<string, ReadonlySet<string>>
  readonly exports: ExportedApi
}

export const INERT_MODULE: ModuleFacts = {
  tests: [],
  loads: [],
  assumed: new Map(),
  exports: new Map(),
}

/** Throws a `Doubt` unless the facts account for every use of the test API in the module. */
export function readFacts(file: string, source: string, role: ModuleRole): ModuleFacts {
  const parsed = parseModule(file, source)
  const isTestFile = role === 'test-file'
  const loads = staticLoads(parsed.module, source, isTestFile)
  const code = (): string => withoutComments(source, parsed.comments)
  const plainLoads = isTestFile ? undefined : quickLook(code())
  if (plainLoads) return { ...INERT_MODULE, loads: [...loads, ...plainLoads] }

  const walker = new Walker(source, role)
  walker.walk(parsed.program)
  walker.escapes.finish(code)
  if (!isTestFile && !walker.outline.isEmpty) throw new Doubt('declares tests')
  // A file that shows no test may get its tests from a plugin, as stories and doctests do.
  if (isTestFile && walker.outline.isEmpty) throw new Doubt('shows no test')
  return {
    tests: walker.outline.possibleTests(),
    loads: [...loads, ...walker.loads],
    assumed: walker.values.assumed,
    exports: walker.exports.result(),
  }
}
