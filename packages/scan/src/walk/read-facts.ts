import { staticLoads } from '../api/loads.js'
import { DoubtError } from '../doubt.js'
import type { ModuleFacts, ModuleRole } from '../facts.js'
import { parseModule } from '../syntax/parse.js'
import { Walker } from './walker.js'

/** Throws a `DoubtError` unless the facts account for every use of the test API in the module. */
export function readFacts(file: string, source: string, role: ModuleRole): ModuleFacts {
  const parsed = parseModule(file, source)
  const isTestFile = role === 'test-file'
  const walker = new Walker(source, role)
  walker.walk(parsed.program)
  const exports = walker.exports.result()
  walker.escapes.finish(exports.size > 0)
  if (!isTestFile && !walker.outline.isEmpty) throw new DoubtError('declares tests')
  // A file that shows no test may get its tests from a plugin, as stories and doctests do.
  if (isTestFile && walker.outline.isEmpty) throw new DoubtError('shows no test')
  return {
    tests: walker.outline.possibleTests(),
    loads: [...staticLoads(parsed.module, source, isTestFile), ...walker.loads],
    assumed: walker.values.assumed,
    exports,
  }
}
