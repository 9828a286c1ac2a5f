// Tells the scan how Jest loads a project's modules.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, isAbsolute, join } from 'node:path'
import vm from 'node:vm'
import type { TestContext } from '@jest/test-result'
import { cached, type Scanner, type ScanOptions } from '#core'
import {
  findComputedConditions,
  createScanner,
  packageOf,
  readExportConditions,
  type Resolution,
  type Resolver,
  type ScanEnvironment,
} from '#scan'

type Conditions = readonly string[]
type Config = TestContext['config']

const NODE: Conditions = ['node', 'node-addons']
const BROWSER: Conditions = ['browser']

/** Jest 29 asks for `require` alone. Jest 30 adds `node`, and `module-sync` on a recent Node. */
const REQUIRE: readonly Conditions[] = [
  ['require'],
  ['require', 'node'],
  ['require', 'module-sync', 'node'],
]
const IMPORT: readonly Conditions[] = [['import'], ['import', 'module-sync']]

/** An `import` is compiled to `require`, unless Node was started with support for modules in a vm. */
const HAS_NATIVE_MODULES = 'SourceTextModule' in vm

const BUILT_IN_ENVIRONMENT =
  /(?:^|[\\/]node_modules[\\/]jest-environment-|^jest-environment-)(node|jsdom)(?:$|[\\/])/
/** Any other runner, such as one that lints, may make tests that the source does not declare. */
const KNOWN_RUNNER = /(?:^|[\\/])jest-(?:runner|runner-groups|circus)(?:$|[\\/])/
const LEADING_DOCBLOCK = /^\s*\/\*[^]*?\*\//

/** Creates the scanner for one Jest project. */
export function scannerFor(context: TestContext, options: ScanOptions): Scanner {
  const { cache, displayName, rootDir, runner, testRunner, testEnvironment } = context.config
  const otherRunner = [runner, testRunner].find((path) => !KNOWN_RUNNER.test(path))
  const environments = new Map<string, ScanEnvironment | string>()

  async function environmentOf(source: string): Promise<ScanEnvironment | string> {
    if (otherRunner !== undefined) return `is run by ${otherRunner}`
    const docblock = LEADING_DOCBLOCK.exec(source)?.[0] ?? ''
    if (findComputedConditions(docblock) !== undefined)
      return 'has export conditions that cannot be read'
    const name = /@jest-environment\s+([^\s*]+)/.exec(docblock)?.[1] ?? testEnvironment
    const [conditions] = readExportConditions(docblock)
    const id = JSON.stringify([name, conditions])
    return cached(environments, id, () => createEnvironment(context, name, conditions))
  }

  const key = `jest ${displayName?.name ?? ''}`
  return createScanner(
    { cache: cache ? { root: rootDir, key } : undefined, environmentOf },
    options,
  )
}

function createEnvironment(
  context: TestContext,
  name: string,
  fromDocblock: Conditions | undefined,
): ScanEnvironment | string {
  const { config, moduleMap } = context
  const builtIn = BUILT_IN_ENVIRONMENT.exec(name)?.[1]
  const environmentFiles = builtIn === undefined ? findCustomEnvironment(context, name) : []
  if (!environmentFiles) return `has the environment ${name}, which cannot be found`

  const custom = fromDocblock ?? config.testEnvironmentOptions.customExportConditions
  // A custom environment may extend either of Jest's own.
  const usual = builtIn === undefined ? [NODE, BROWSER] : [builtIn === 'node' ? NODE : BROWSER]
  const platforms = Array.isArray(custom) ? [custom.map(String)] : usual
  return {
    root: config.rootDir,
    environmentFiles,
    setupFiles: [...config.setupFiles, ...config.setupFilesAfterEnv, ...config.snapshotSerializers],
    mocking: {
      hoistedKind: 'require',
      replacedKinds: HAS_NATIVE_MODULES ? ['require'] : ['require', 'import'],
      isAutomatic: config.automock,
      manualMockFor: (module) => moduleMap.getMockModule(module),
    },
    resolverFor(ownLists) {
      // An environment's own list may replace the one that it inherits, or add to it.
      const added = ownLists.flatMap((own) => platforms.map((inherited) => [...inherited, ...own]))
      return createResolver(context, [...platforms, ...ownLists, ...added])
    },
    mayRewriteImports: (file) => mayRewriteImports(config, file),
  }
}

function createResolver(context: TestContext, platforms: readonly Conditions[]): Resolver {
  const { config } = context
  const { moduleNameMapper: mapper, modulePaths } = config
  const { automock, haste, moduleDirectories, moduleFileExtensions, resolver } = config
  const required = combine(REQUIRE, platforms)
  const imported = HAS_NATIVE_MODULES ? combine(IMPORT, platforms) : []
  const mocks = [...context.moduleMap.getRawModuleMap().mocks.keys()].toSorted()
  const search = [haste, moduleDirectories, moduleFileExtensions, modulePaths]
  return {
    dependsOn: (specifier) => dependsOn(config, specifier),
    settings: {
      text: JSON.stringify([search, mapper, resolver, required, imported, automock, mocks]),
      files: resolver ? [resolver] : [],
    },
    resolve(specifier, importer, kind) {
      // Jest's own environments declare no test, also when a custom one extends them.
      if (/^jest-environment-(?:node|jsdom)$/.test(specifier)) return []
      const byRequire = resolveRequire(context, specifier, importer, required)
      if (kind === 'require' || !HAS_NATIVE_MODULES) return resolutionOf(byRequire)
      return resolveImport(context, specifier, importer, imported).then((byImport) =>
        resolutionOf([...byRequire, ...byImport]),
      )
    },
  }
}

function dependsOn(config: Config, specifier: string): ReturnType<Resolver['dependsOn']> {
  const { haste, moduleDirectories, moduleFileExtensions, moduleNameMapper, resolver } = config
  if (resolver) return 'folder'
  const [pattern = '', mapped] =
    moduleNameMapper.find(([each]) => new RegExp(each).test(specifier)) ?? []
  const groups = new RegExp(pattern).exec(specifier) ?? []
  const names = [mapped ?? specifier]
    .flat()
    .map((name) => name.replaceAll(/\$(\d+)/g, (_, n) => groups[n] ?? ''))
  if (!names.some((name) => name.startsWith('.'))) {
    const isUsual = moduleDirectories.every((name) => name === 'node_modules' || isAbsolute(name))
    return isUsual ? 'package' : 'folder'
  }
  // A mapper often does no more than take `.js` off, and TypeScript's file is found in either case.
  const isSame = names.every((name) => name === specifier || `${name}.js` === specifier)
  const isUsual = moduleFileExtensions.every((each) => /^(?:[cm]?[jt]sx?|json|node)$/.test(each))
  return isSame && isUsual && !haste.defaultPlatform && !haste.platforms ? 'path' : 'folder'
}

/** Each distinct set of export conditions that one module format and one platform make. */
function combine(formats: readonly Conditions[], platforms: readonly Conditions[]): Conditions[] {
  const all = formats.flatMap((format) =>
    platforms.map((platform) => [...new Set([...format, ...platform, 'default'])].toSorted()),
  )
  return [...new Map(all.map((conditions) => [conditions.join(), conditions])).values()]
}

function findCustomEnvironment(context: TestContext, name: string): string[] | undefined {
  const { rootDir } = context.config
  const path = name.replace(/^<rootDir>/, () => rootDir)
  if (isAbsolute(path) && existsSync(path) && /\.[cm]?[jt]s$/.test(path)) return [path]
  const from = join(rootDir, 'package.json')
  return [`jest-environment-${path}`, path]
    .map((specifier) => resolveRequire(context, specifier, from, combine([['require']], [NODE])))
    .find((files) => files.length > 0)
}

function resolveRequire(
  { resolver }: TestContext,
  specifier: string,
  importer: string,
  conditionSets: readonly Conditions[],
): string[] {
  const files: string[] = []
  for (const conditions of conditionSets) {
    try {
      const file = resolver.resolveModule(importer, specifier, { conditions: [...conditions] })
      // Conditions have no say in a path, unless it is mapped to another package.
      if (specifier.startsWith('.') && packageOf(file) === packageOf(importer)) return [file]
      files.push(file)
    } catch {
      // Jest would fail in the same way, or it resolves under another of the sets.
    }
  }
  return files
}

/** Native modules go through a custom resolver's `async` function, if it has one. */
async function resolveImport(
  { resolver }: TestContext,
  specifier: string,
  importer: string,
  conditionSets: readonly Conditions[],
): Promise<string[]> {
  const results = await Promise.allSettled(
    conditionSets.map((conditions) =>
      resolver.resolveModuleAsync(importer, specifier, { conditions: [...conditions] }),
    ),
  )
  return results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []))
}

/** Drops Node's own modules, which resolve to their names. */
function resolutionOf(results: readonly string[]): Resolution {
  return results.length === 0 ? 'missing' : [...new Set(results)].filter((file) => isAbsolute(file))
}

/** Whether a file's transformer may change its imports. The common ones do so only by options. */
function mayRewriteImports({ transform, globals, cwd }: Config, file: string): boolean {
  const [, transformer, options] =
    transform.find(([pattern]) => new RegExp(pattern).test(file)) ?? []
  if (transformer === undefined) return false
  const settings = JSON.stringify([options, globals['ts-jest']])
  switch (packageOf(transformer)) {
    case 'babel-jest':
      return Object.keys(options ?? {}).length > 0 || [dirname(file), cwd].some(hasBabelConfig)
    case '@swc/jest':
      return /paths|baseUrl|plugins/.test(settings + textOf(join(cwd, '.swcrc')))
    case 'ts-jest':
      return /astTransformers|babelConfig|"compiler"/.test(settings)
    default:
      return true
  }
}

function hasBabelConfig(folder: string): boolean {
  return (
    readdirSync(folder).some((name) => /^(?:\.babelrc|babel\.config\.)/.test(name)) ||
    /"babel"\s*:\s*\{/.test(textOf(join(folder, 'package.json'))) ||
    (dirname(folder) !== folder && hasBabelConfig(dirname(folder)))
  )
}

function textOf(file: string): string {
  return existsSync(file) ? readFileSync(file, 'utf8') : ''
}
