import type { CallExpression, EcmaScriptModule, Node } from 'oxc-parser'
import { computedLoad, globLoad, isGlobImport } from './globs.js'
import { API_MODULES, DECLARERS, LOADERS, MOCKERS, UNMOCKERS } from './names.js'
import { DoubtError } from '../doubt.js'
import type { Scope } from '../syntax/scope.js'
import { childrenOf, isFunction, lastName, unwrap } from '../syntax/nodes.js'
import { exactString } from '../syntax/strings.js'
import type { ModuleLoad } from '../facts.js'

/** `require`, also as bundlers rename it. */
export function isRequireName(name: string | undefined): boolean {
  return name !== undefined && /^_*require(?:\$?\d+)?$/.test(name)
}

/** The `import` and `export from` statements that are left once types are erased. */
export function staticLoads(
  record: EcmaScriptModule,
  source: string,
  isTestFile: boolean,
): ModuleLoad[] {
  const loads: ModuleLoad[] = []
  for (const { start, moduleRequest, entries } of record.staticImports) {
    const values = entries.filter((entry) => !entry.isType)
    // `import { type A } from` still loads the module under `verbatimModuleSyntax`.
    if (values.length === 0 && /^import\s+type\b/.test(source.slice(start, start + 40))) continue
    const isWhole = values.some(({ importName }) => `${importName.kind}` !== 'Name')
    loads.push({
      specifier: moduleRequest.value,
      kind: 'import',
      names: isWhole ? undefined : values.map(({ importName }) => importName.name ?? ''),
      tracksDeclarers: API_MODULES.has(moduleRequest.value) || (isTestFile && !isWhole),
    })
  }
  for (const { start, entries } of record.staticExports) {
    if (/^(?:im|ex)port\s+type\b/.test(source.slice(start, start + 40))) continue
    for (const specifier of new Set(entries.map((entry) => entry.moduleRequest?.value))) {
      if (specifier === undefined) continue
      const names = entries.map(({ importName }) => importName.name)
      loads.push({
        specifier,
        kind: 'import',
        names: names.every((name) => name !== null) ? names : undefined,
        tracksDeclarers: API_MODULES.has(specifier),
      })
    }
  }
  // The record leaves out a re-export of nothing.
  for (const [, specifier = ''] of source.matchAll(/\bexport\s*\{\s*\}\s*from\s*['"](.*?)['"]/g)) {
    loads.push({ specifier, kind: 'import', names: [] })
  }
  return loads
}

/** The specifier of `import()`, `require()`, `vi.importActual()` and their like. */
export function loadedSpecifier(node: Node): Node | undefined {
  if (node.type === 'ImportExpression') return node.source
  if (node.type !== 'CallExpression') return undefined
  const name = lastName(node.callee)
  return isRequireName(name) || LOADERS.has(name ?? '') ? node.arguments[0] : undefined
}

/** The module that an expression loads or mocks, if it does. */
export function dynamicLoad(node: Node, scope: Scope): ModuleLoad | undefined {
  const argument = loadedSpecifier(node)
  if (!argument) {
    if (node.type !== 'CallExpression') return undefined
    return isGlobImport(node) ? globLoad(node, scope) : mockedModule(node, scope)
  }
  const name = node.type === 'CallExpression' ? (lastName(node.callee) ?? '') : 'import'
  const kind = name.startsWith('import') ? 'import' : 'require'
  const specifier = exactString(argument, scope)
  if (specifier === undefined) return computedLoad(argument, kind, scope)
  return {
    specifier,
    kind,
    tracksDeclarers: API_MODULES.has(specifier),
    mock: name.endsWith('Mock') ? 'automatic' : undefined,
    isActual: LOADERS.has(name),
  }
}

function mockedModule(call: CallExpression, scope: Scope): ModuleLoad | undefined {
  const name = lastName(call.callee) ?? ''
  const [first, factory] = call.arguments
  if (name === 'stubGlobal' && DECLARERS.has(exactString(first, scope) ?? 'test')) {
    throw new DoubtError('may replace the test API', call)
  }
  if (!first || !(MOCKERS.has(name) || UNMOCKERS.has(name))) return undefined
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
  // Vitest hands a factory the means to import the original.
  if (!isFunction(body) || body.params.length > 0) {
    return { specifier, kind, mock: UNMOCKERS.has(name) ? undefined : 'automatic', isActual: true }
  }
  // What a factory imports gets the original, should it import the mocked module in turn.
  const isHoisted = name === 'mock' && (owner === 'jest' || (owner === 'vi' && !hasImport(body)))
  return { specifier, kind, mock: isHoisted ? 'hoisted' : 'factory' }
}

function hasImport(node: Node): boolean {
  return node.type === 'ImportExpression' || childrenOf(node).some(hasImport)
}
