// Finds the modules that a file of the project imports, requires or mocks.
import type { CallExpression, Node, ParseResult } from 'oxc-parser'
import { computedImport, globImport, isGlobImport } from './globs.js'
import {
  API_MODULES,
  TEST_FUNCTIONS,
  IMPORT_METHODS,
  MOCK_METHODS,
  UNMOCK_METHODS,
} from './names.js'
import { DoubtError } from '../doubt.js'
import type { Scope } from '../syntax/scope.js'
import { childrenOf, isFunction, lastName, unwrap } from '../syntax/nodes.js'
import { exactString } from '../syntax/strings.js'
import type { ModuleImport } from '../facts.js'

/** Whether a name is `require`, also as bundlers rename it. */
export function isRequireName(name: string | undefined): boolean {
  return name !== undefined && /^_*require(?:\$?\d+)?$/.test(name)
}

/** The `import` and `export from` statements that are left once types are erased. */
export function staticImports(parsed: ParseResult, code: string, isTest = false): ModuleImport[] {
  const { staticImports: statements, staticExports } = parsed.module
  const imports: ModuleImport[] = []
  for (const { start, moduleRequest, entries } of statements) {
    const values = entries.filter((entry) => !entry.isType)
    // `import { type A } from` still loads the module under `verbatimModuleSyntax`.
    if (values.length === 0 && /^import\s+type\b/.test(code.slice(start, start + 40))) continue
    const importsAll = values.some(({ importName }) => `${importName.kind}` !== 'Name')
    imports.push({
      specifier: moduleRequest.value,
      kind: 'import',
      names: importsAll ? undefined : values.map(({ importName }) => importName.name ?? ''),
      tracksTestFunctions: API_MODULES.has(moduleRequest.value) || (isTest && !importsAll),
    })
  }
  for (const { start, entries } of staticExports) {
    if (/^(?:im|ex)port\s+type\b/.test(code.slice(start, start + 40))) continue
    for (const specifier of new Set(entries.map((entry) => entry.moduleRequest?.value))) {
      if (specifier === undefined) continue
      const names = entries.map(({ importName }) => importName.name)
      imports.push({
        specifier,
        kind: 'import',
        names: names.every((name) => name !== null) ? names : undefined,
        tracksTestFunctions: API_MODULES.has(specifier),
      })
    }
  }
  // The parser does not list `export {} from`, which still loads the module.
  for (const [, specifier = ''] of code.matchAll(/\bexport\s*\{\s*\}\s*from\s*['"](.*?)['"]/g)) {
    imports.push({ specifier, kind: 'import', names: [] })
  }
  return imports
}

/** The first argument of `import()`, `require()`, `vi.importActual()` and the like. */
export function importedSpecifier(node: Node): Node | undefined {
  if (node.type === 'ImportExpression') return node.source
  if (node.type !== 'CallExpression') return undefined
  const name = lastName(node.callee)
  return isRequireName(name) || IMPORT_METHODS.has(name ?? '') ? node.arguments[0] : undefined
}

/** The module that an expression imports or mocks, if any. */
export function dynamicImport(node: Node, scope: Scope): ModuleImport | undefined {
  const argument = importedSpecifier(node)
  if (!argument) {
    if (node.type !== 'CallExpression') return undefined
    return isGlobImport(node) ? globImport(node, scope) : mockedModule(node, scope)
  }
  const name = node.type === 'CallExpression' ? (lastName(node.callee) ?? '') : 'import'
  const kind = name.startsWith('import') ? 'import' : 'require'
  const specifier = exactString(argument, scope)
  if (specifier === undefined) return computedImport(argument, kind, scope)
  return {
    specifier,
    kind,
    tracksTestFunctions: API_MODULES.has(specifier),
    mock: name.endsWith('Mock') ? 'automatic' : undefined,
    isActual: IMPORT_METHODS.has(name),
  }
}

function mockedModule(call: CallExpression, scope: Scope): ModuleImport | undefined {
  const name = lastName(call.callee) ?? ''
  const [first, factory] = call.arguments
  if (name === 'stubGlobal' && TEST_FUNCTIONS.has(exactString(first, scope) ?? 'test')) {
    throw new DoubtError('may replace the test API', call)
  }
  if (!first || !(MOCK_METHODS.has(name) || UNMOCK_METHODS.has(name))) return undefined
  const target = unwrap(first)
  const specifier = exactString(target.type === 'ImportExpression' ? target.source : target, scope)
  const callee = unwrap(call.callee)
  const owner = callee.type === 'MemberExpression' ? lastName(callee.object) : undefined
  if (specifier === undefined) {
    if (name === 'mock' && !/^(?:vi|vitest|jest)$/.test(owner ?? '')) return undefined
    throw new DoubtError('mocks a module by a computed name', call)
  }
  if (API_MODULES.has(specifier)) throw new DoubtError('mocks the test API', call)
  const kind = owner === 'jest' && name !== 'unstable_mockModule' ? 'require' : 'import'
  const body = factory && unwrap(factory)
  // A factory with a parameter may call it, as `importOriginal`.
  if (!isFunction(body) || body.params.length > 0) {
    return {
      specifier,
      kind,
      mock: UNMOCK_METHODS.has(name) ? undefined : 'automatic',
      isActual: true,
    }
  }
  // A module that the factory imports gets the original, if it imports the mocked one.
  const isHoisted = name === 'mock' && (owner === 'jest' || (owner === 'vi' && !hasImport(body)))
  return { specifier, kind, mock: isHoisted ? 'hoisted' : 'factory' }
}

function hasImport(node: Node): boolean {
  return node.type === 'ImportExpression' || childrenOf(node).some(hasImport)
}
