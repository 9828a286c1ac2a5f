import { existsSync } from 'node:fs'
import { basename, dirname, isAbsolute, join } from 'node:path'
import vm from 'node:vm'
import type { TestContext } from '@jest/test-result'
import type { Scanner, ScanOptions } from '#core'
import { createScanner, type ScanEnvironment, type ScanHost } from '#scan'

type Conditions = readonly string[]

const NODE: Conditions = ['node', 'node-addons']
const BROWSER: Conditions = ['browser']

/** Jest 29 asks for `require` alone. Jest 30 adds `node`, and `module-sync` on a recent Node. */
const REQUIRE: readonly Conditions[] = [
  ['require'],
  ['require', 'node'],
  ['require', 'module-sync', 'node'],
]
const IMPORT: readonly Conditions[] = [['import'], ['import', 'module-sync']]

const BUILT_IN_ENVIRONMENT =
  /(?:^|[\\/]node_modules[\\/]jest-environment-|^jest-environment-)(node|jsdom)(?:$|[\\/])/
/** Other runners, such as one that lints, make tests out of something else than declarations. */
const KNOWN_RUNNER = /(?:^|[\\/])jest-(?:runner|runner-groups|circus)(?:$|[\\/])/
const LEADING_DOCBLOCK = /^\s*\/\*[^]*?\*\//

export function scannerFor(context: TestContext, options: ScanOptions): Scanner {
  return createScanner(hostOf(context), options)
}

export function createScanHost(
  context: TestContext,
  options: ScanOptions = { trust: [] },
): Scanner {
  return scannerFor(context, options)
}

/** Gives the scan a project's own resolution, with `moduleNameMapper` and manual mocks. */
function hostOf(context: TestContext): ScanHost {
  const { cache, rootDir, runner, testRunner, testEnvironment } = context.config
  const otherRunner = [runner, testRunner].find((path) => !KNOWN_RUNNER.test(path))
  const environments = new Map<string, ScanEnvironment | string>()

  function environmentOf(source: string): ScanEnvironment | string {
    if (otherRunner !== undefined) return `is run by ${otherRunner}`
    const docblock = LEADING_DOCBLOCK.exec(source)?.[0] ?? ''
    if (docblock.includes('customExportConditions')) return 'has export conditions of its own'
    const name = /@jest-environment\s+([^\s*]+)/.exec(docblock)?.[1] ?? testEnvironment
    const environment = environments.get(name) ?? createEnvironment(context, name)
    environments.set(name, environment)
    return environment
  }

  return {
    cacheRoot: cache ? rootDir : undefined,
    environmentOf: (source) => Promise.resolve(environmentOf(source)),
  }
}

function createEnvironment(context: TestContext, name: string): ScanEnvironment | string {
  const { config } = context
  const builtIn = BUILT_IN_ENVIRONMENT.exec(name)?.[1]
  const modules = builtIn === undefined ? findCustomEnvironment(context, name) : []
  if (!modules) return `has the environment ${name}, which cannot be found`

  const platforms = platformConditions(config.testEnvironmentOptions, builtIn)
  const required = combine(REQUIRE, platforms)
  // An `import` is compiled to `require`, unless Node was started with support for modules in a vm.
  const imported = 'SourceTextModule' in vm ? combine(IMPORT, platforms) : []
  return {
    setupFiles: [
      ...modules,
      ...config.setupFiles,
      ...config.setupFilesAfterEnv,
      ...config.snapshotSerializers,
    ],
    resolvesByFolder: true,
    async resolve(specifier, importer, kind) {
      const files = distinctFiles([
        ...resolveRequire(context, specifier, importer, required),
        ...(kind === 'import' ? await resolveImport(context, specifier, importer, imported) : []),
      ])
      return files && config.automock ? files.flatMap(withSiblingMock) : files
    },
    mocksOf: (specifier) => manualMocks(context, specifier),
  }
}

/** A custom environment gives its conditions only once it is loaded, so it may have either kind. */
function platformConditions(
  options: Record<string, unknown>,
  builtIn: string | undefined,
): Conditions[] {
  const { customExportConditions: custom } = options
  if (Array.isArray(custom)) return [custom.map(String)]
  if (builtIn === undefined) return [NODE, BROWSER]
  return [builtIn === 'node' ? NODE : BROWSER]
}

function combine(formats: readonly Conditions[], platforms: readonly Conditions[]): Conditions[] {
  const all = formats.flatMap((format) =>
    platforms.map((platform) => [...new Set([...format, ...platform, 'default'])].toSorted()),
  )
  return [...new Map(all.map((conditions) => [conditions.join(), conditions])).values()]
}

function findCustomEnvironment(context: TestContext, name: string): string[] | undefined {
  const { rootDir } = context.config
  const from = join(rootDir, 'package.json')
  const find = (specifier: string): string[] | undefined =>
    distinctFiles(resolveRequire(context, specifier, from, combine([['require']], [NODE])))
  const path = name.replace(/^<rootDir>/, () => rootDir)
  return isAbsolute(path) && existsSync(path) && /\.[cm]?[jt]s$/.test(path)
    ? [path]
    : (find(`jest-environment-${path}`) ?? find(path))
}

function resolveRequire(
  { resolver }: TestContext,
  specifier: string,
  importer: string,
  conditionSets: readonly Conditions[],
): string[] {
  return conditionSets.flatMap((conditions) => {
    try {
      return resolver.resolveModule(importer, specifier, { conditions: [...conditions] })
    } catch {
      // Jest would fail in the same way, or it resolves under another of the sets.
      return []
    }
  })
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

function distinctFiles(results: readonly string[]): string[] | undefined {
  const found = [...new Set(results)].filter((file) => isAbsolute(file))
  return found.length > 0 ? found : undefined
}

/** Jest may take a file in `__mocks__` for a module of that name with no call to `jest.mock`. */
function manualMocks({ moduleMap }: TestContext, specifier: string): string[] {
  const names = new Set([specifier, specifier.replace(/^node:/, '')])
  return [...names].flatMap((name) => moduleMap.getMockModule(name) ?? [])
}

function withSiblingMock(file: string): string[] {
  const mock = join(dirname(file), '__mocks__', basename(file))
  return existsSync(mock) ? [file, mock] : [file]
}
