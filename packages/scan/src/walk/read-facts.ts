import { findComputedConditions, readExportConditions } from '../api/conditions.js'
import { staticImports } from '../api/imports.js'
import { DoubtError } from '../doubt.js'
import { API_NAME, IMPORT_NAME, matchesIn, OWN_CODE_NAME } from '../api/text.js'
import { EMPTY_FACTS, type ModuleFacts, type ModuleRole } from '../facts.js'
import { parseModule } from '../syntax/parse.js'
import { COMPONENT, scriptsIn, type Script } from '../syntax/scripts.js'
import { Walker } from './walker.js'

/**
 * Reads the tests, imports and exports of one of the project's own modules. Throws a `DoubtError`
 * if it uses the test API in a way that the scan does not follow.
 */
export function readFacts(file: string, source: string, role: ModuleRole): ModuleFacts {
  if (role === 'test-file' && COMPONENT.test(file)) {
    throw new DoubtError('is not JavaScript or TypeScript')
  }
  const start = role === 'test-file' ? undefined : findComputedConditions(source)
  if (start !== undefined) throw new DoubtError('computes export conditions', { start })
  const parts = scriptsIn(file, source).map((script) => readScript(file, script, role))
  return {
    tests: parts.flatMap(({ tests }) => tests),
    imports: parts.flatMap(({ imports }) => imports),
    assumed: parts.flatMap(({ assumed }) => assumed),
    exports: parts.flatMap(({ exports }) => exports),
    conditions: readExportConditions(source),
  }
}

function readScript(file: string, { code, language, src }: Script, role: ModuleRole): ModuleFacts {
  const isTestFile = role === 'test-file'
  const parsed = parseModule(file, code, language)
  const imports = staticImports(parsed, code, isTestFile)
  if (src !== undefined) imports.unshift({ specifier: src, kind: 'import' })
  const lacks = (names: RegExp): boolean => matchesIn(code, names, parsed.comments).length === 0
  if (role === 'imported' && [API_NAME, IMPORT_NAME, OWN_CODE_NAME].every(lacks))
    return { ...EMPTY_FACTS, imports }
  const walker = new Walker(code, role)
  walker.walk(parsed.program)
  const exports = walker.exports.result()
  walker.escapes.finish(exports.length > 0)
  if (!isTestFile && !walker.declared.isEmpty) throw new DoubtError('declares tests')
  // A file that shows no test may get its tests from a plugin, as stories and doctests do.
  if (isTestFile && walker.declared.isEmpty) throw new DoubtError('shows no test')
  return {
    ...EMPTY_FACTS,
    tests: walker.declared.possibleTests(),
    imports: [...imports, ...walker.imports],
    assumed: [...walker.values.assumed].map(([specifier, names]) => [specifier, [...names]]),
    exports,
  }
}
