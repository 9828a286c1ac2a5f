import { computedConditions, spelledConditions } from '../api/conditions.js'
import { staticLoads } from '../api/loads.js'
import { DoubtError } from '../doubt.js'
import { API_NAME, LOADER_NAME, matchesIn, STRICT_NAME } from '../api/text.js'
import { INERT, type ModuleFacts, type ModuleLoad, type ModuleRole } from '../facts.js'
import { parseModule } from '../syntax/parse.js'
import { COMPONENT, scriptsOf, type Script } from '../syntax/scripts.js'
import { Walker } from './walker.js'

/** Throws a `DoubtError` unless the facts account for every use of the test API in the module. */
export function readFacts(file: string, source: string, role: ModuleRole): ModuleFacts {
  if (role === 'test-file' && COMPONENT.test(file)) {
    throw new DoubtError('is not JavaScript or TypeScript')
  }
  const start = role === 'test-file' ? undefined : computedConditions(source)
  if (start !== undefined) throw new DoubtError('computes export conditions', { start })
  const parts = scriptsOf(file, source).map((script) => readScript(file, script, role))
  return {
    tests: parts.flatMap(({ tests }) => tests),
    loads: parts.flatMap(({ loads }) => loads),
    assumed: parts.flatMap(({ assumed }) => assumed),
    exports: parts.flatMap(({ exports }) => exports),
    conditions: spelledConditions(source),
  }
}

function readScript(file: string, { code, language, src }: Script, role: ModuleRole): ModuleFacts {
  const isTestFile = role === 'test-file'
  const parsed = parseModule(file, code, language)
  const loads = staticLoads(parsed.module, code, isTestFile)
  if (src !== undefined) loads.unshift({ specifier: src, kind: 'import' })
  const lacks = (names: RegExp): boolean => matchesIn(code, names, parsed.comments).length === 0
  if (role === 'project' && [API_NAME, LOADER_NAME, STRICT_NAME].every(lacks))
    return { ...INERT, loads }
  const walker = new Walker(code, role)
  walker.walk(parsed.program)
  const exports = walker.exports.result()
  walker.escapes.finish(exports.length > 0)
  if (!isTestFile && !walker.outline.isEmpty) throw new DoubtError('declares tests')
  // A file that shows no test may get its tests from a plugin, as stories and doctests do.
  if (isTestFile && walker.outline.isEmpty) throw new DoubtError('shows no test')
  return {
    ...INERT,
    tests: walker.outline.possibleTests(),
    loads: [...loads, ...beforeMocks(walker.loads)],
    assumed: [...walker.values.assumed].map(([specifier, names]) => [specifier, [...names]]),
    exports,
  }
}

/** Without a transform Jest hoists nothing, so a mock that follows a `require` may come too late. */
function beforeMocks(loads: readonly ModuleLoad[]): ModuleLoad[] {
  const first = loads.findIndex(({ kind, mock }) => kind === 'require' && mock === undefined)
  return loads.map((load, index) => {
    const isLate = load.mock === 'hoisted' && load.kind === 'require' && first >= 0 && index > first
    return isLate ? { ...load, mock: 'factory' } : load
  })
}
