// Reads a module of an installed package. Unlike the project's own code, it is a doubt only where
// it shows evidence that it can declare a test.
import type { Node } from 'oxc-parser'
import { readExportConditions } from '../api/conditions.js'
import { staticImports } from '../api/imports.js'
import { API_MODULES, TEST_CODE } from '../api/names.js'
import { API_NAME, IMPORT_NAME, matchesIn } from '../api/text.js'
import { DoubtError, unlessDoubt } from '../doubt.js'
import { EMPTY_FACTS, type ModuleFacts, type ModuleImport } from '../facts.js'
import { parseModule } from '../syntax/parse.js'
import { scriptsIn, type Script } from '../syntax/scripts.js'
import { readFacts } from '../walk/read-facts.js'
import { findEvidence } from './find.js'
import { dynamicImports } from './imports.js'
import { ModuleIndex } from './module-index.js'

interface Findings {
  readonly imports: readonly ModuleImport[]
  /** Where the module shows that it can declare a test. */
  readonly evidence?: Pick<Node, 'start'>
}

/** Gives a module's imports. Throws a `DoubtError` on evidence, unless it is only a shim. */
export function readPackage(file: string, source: string): ModuleFacts {
  const parts = unlessDoubt(() =>
    scriptsIn(file, source).map((script) => readParsed(file, script)),
  ) ?? [readAsText(source)]
  const imports = new Map<string, ModuleImport>()
  for (const { kind, specifier } of parts.flatMap((part) => part.imports)) {
    // `findEvidence` has followed all that is imported from the API.
    const tracksTestFunctions = API_MODULES.has(specifier) || undefined
    imports.set(`${kind} ${specifier}`, { specifier, kind, tracksTestFunctions })
  }
  const facts = {
    ...EMPTY_FACTS,
    imports: [...imports.values()],
    conditions: readExportConditions(source),
  }
  const evidence = parts.find((part) => part.evidence)?.evidence
  if (!evidence) return facts
  // It may be a shim that only re-exports the API. The stricter rules for own code can tell.
  const shim = facts.imports.some(({ tracksTestFunctions }) => tracksTestFunctions)
    ? unlessDoubt(() => readFacts(file, source, 'setup-file'))
    : undefined
  if (!shim?.exports.length) throw new DoubtError('can declare tests', evidence)
  return { ...facts, exports: shim.exports, assumed: shim.assumed }
}

function readParsed(file: string, { code, language }: Script): Findings {
  const parsed = parseModule(file, code, language)
  const mayDeclare = matchesIn(code, API_NAME, parsed.comments).length > 0
  const required = matchesIn(code, IMPORT_NAME, parsed.comments).map((match) => match[2])
  // A `require('name')` in a string is followed too, which costs less than reading the tree.
  const areLiteral = required.every((name) => name !== undefined)
  let index: ModuleIndex | undefined
  const tree = (): ModuleIndex => (index ??= new ModuleIndex(parsed.program, code))
  const called = areLiteral
    ? required.map((specifier) => ({ specifier, kind: 'require' }) as const)
    : dynamicImports(tree())
  return {
    imports: [...staticImports(parsed, code), ...called],
    evidence: mayDeclare ? findEvidence(tree()) : undefined,
  }
}

const EVIDENCE = new RegExp(`${TEST_CODE.source}|['"](?:vitest|@jest/globals)['"]|handleTestEvent`)
const IMPORT = /\b(from|import|require\w*)\s*(\([^)]*\)|'[^'\n]*'|"[^"\n]*")/g
const WHOLE_LINE_COMMENT = /^[ \t]*(?:\/\/.*|\/\*[^]*?\*\/)/gm

/** Searches the text of a module that cannot be parsed, such as React Native's Flow code. */
function readAsText(source: string): Findings {
  const code = source.replaceAll(WHOLE_LINE_COMMENT, (comment) => ' '.repeat(comment.length))
  const imports = [...code.matchAll(IMPORT)].flatMap(([, word = '', rest = '']) =>
    [...rest.matchAll(/(['"`])(.+?)\1/g)].map(
      ([, , specifier = '']) =>
        ({ specifier, kind: word.startsWith('require') ? 'require' : 'import' }) as const,
    ),
  )
  const start = code.search(EVIDENCE)
  return { imports, evidence: start < 0 ? undefined : { start } }
}
