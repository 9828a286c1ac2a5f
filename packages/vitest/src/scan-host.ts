import { existsSync, readdirSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, isAbsolute, join, parse, resolve } from 'node:path'
import type { TestProject } from 'vitest/node'
import type { Scanner, ScanOptions } from '#core'
import { createScanner, type ScanEnvironment, type ScanHost } from '#scan'
import { SETTINGS, type Settings } from './channel.js'

/** The Vite environment that resolves imports for each of Vitest's own test environments. */
const VITE_ENVIRONMENTS: ReadonlyMap<string, string> = new Map([
  ['node', 'ssr'],
  ['edge-runtime', 'ssr'],
  ['jsdom', 'client'],
  ['happy-dom', 'client'],
])
const EITHER_ENVIRONMENT = ['ssr', 'client']

const IN_PACKAGE = /[\\/]node_modules[\\/]/

const BUILT_IN_POOLS = new Set(['forks', 'threads', 'vmForks', 'vmThreads'])

const SETTINGS_BY_GLOB = ['environmentMatchGlobs', 'poolMatchGlobs', 'testTransformMode']

const OWN_PLUGIN = /^(?:alias$|vite:|vitest:|builtin:)/

/** Plugins that add imports or tests which the source does not show. */
const REWRITING_PLUGIN = /auto-?import|unimport|^inject$|^nuxt:imports|doctest|macro|storybook/i

/** Vitest looks for this anywhere in a file, not only in its docblock. */
const ENVIRONMENT_PRAGMA = /@(?:vitest|jest)-environment\s+([\w-]+)\b/

export function scannerFor(project: TestProject, options: ScanOptions): Scanner {
  return createScanner(hostOf(project), options)
}

export function createScanHost(
  project: TestProject,
  options: ScanOptions = { trust: [] },
): Scanner {
  return scannerFor(project, options)
}

/** Gives the scan a project's own resolution. It asks Vite to resolve, and never to transform. */
function hostOf(project: TestProject): ScanHost {
  const doubt = doubtAboutProject(project)
  const environments = new Map<string, Promise<ScanEnvironment | string>>()
  return {
    cacheRoot: project.vitest.config.cache ? project.vitest.config.root : undefined,
    async environmentOf(source: string): Promise<ScanEnvironment | string> {
      if (doubt !== undefined) return doubt
      const name = ENVIRONMENT_PRAGMA.exec(source)?.[1] ?? project.config.environment
      const environment = environments.get(name) ?? createEnvironment(project, name)
      environments.set(name, environment)
      return environment
    },
  }
}

function doubtAboutProject(project: TestProject): string | undefined {
  const { config, vite } = project
  // Once our runner has taken its place, the user's own is in the settings.
  const settings: Settings | undefined = Reflect.get(project.getProvidedContext(), SETTINGS)
  const { runner } = settings ?? config
  if (runner) return `is run by ${runner}`
  if (config.browser.enabled) return 'runs in a browser'
  if (!BUILT_IN_POOLS.has(config.pool)) return `runs in the pool ${config.pool}`
  // Vitest 3 has no `experimental`, and later versions lack the settings by glob.
  if (config.experimental?.viteModuleRunner === false) return 'is loaded by Node, not by Vite'
  const setting = SETTINGS_BY_GLOB.find((key) => Object.keys(Reflect.get(config, key) ?? {}).length)
  if (setting !== undefined) return `may be loaded in another way by ${setting}`
  const plugin = vite.config.plugins.find(({ name }) => REWRITING_PLUGIN.test(name))
  return plugin && `may be rewritten by the plugin ${plugin.name}`
}

async function createEnvironment(
  project: TestProject,
  name: string,
): Promise<ScanEnvironment | string> {
  const { root, setupFiles, snapshotSerializers } = project.config
  const builtIn = VITE_ENVIRONMENTS.get(name)
  const modules = builtIn === undefined ? await findCustomEnvironment(project, name) : []
  if (!modules) return `has the environment ${name}, which cannot be found`
  // A custom environment makes its choice only once it is loaded.
  const viteEnvironments = builtIn === undefined ? EITHER_ENVIRONMENT : [builtIn]
  return {
    setupFiles: [...modules, ...setupFiles, ...snapshotSerializers],
    resolvesByFolder: resolvesByFolder(project),
    async resolve(specifier, importer, kind) {
      if (kind === 'require') return resolveRequire(specifier, importer)
      const found = await Promise.all(
        viteEnvironments.map((each) => resolveImport(project, each, specifier, importer)),
      )
      if (!found.every((files) => files !== undefined)) return undefined
      const files = found.flat()
      return [...new Set([...files, ...(await nodeMayLoad(project, specifier, importer, files))])]
    },
    mocksOf: (specifier, isMocked) => (isMocked ? rootMocks(root, specifier) : []),
  }
}

/** A plugin or a `tsconfig.json` may tell one importer from its neighbour. */
function resolvesByFolder({ vite: { config } }: TestProject): boolean {
  return (
    !Reflect.get(config.resolve, 'tsconfigPaths') &&
    config.resolve.alias.every((alias) => !Reflect.get(alias, 'customResolver')) &&
    config.plugins.every(({ name, resolveId }) => !resolveId || OWN_PLUGIN.test(name))
  )
}

/** Vitest leaves most packages to Node, which follows no alias and no browser condition. */
async function nodeMayLoad(
  project: TestProject,
  specifier: string,
  importer: string,
  byVite: readonly string[],
): Promise<string[]> {
  if (!IN_PACKAGE.test(importer) || specifier.startsWith('.')) return []
  const isAliased = byVite.some((file) => !IN_PACKAGE.test(file))
  const files = isAliased
    ? resolveRequire(specifier, importer)
    : await resolveImport(project, 'ssr', specifier, importer)
  return files ?? []
}

function findCustomEnvironment(project: TestProject, name: string): Promise<string[] | undefined> {
  const { root } = project.config
  const isPath = name.startsWith('.') || isAbsolute(name)
  const specifier = isPath ? resolve(root, name) : `vitest-environment-${name}`
  return resolveImport(project, 'ssr', specifier, join(root, 'index.html'))
}

async function resolveImport(
  { vite }: TestProject,
  environment: string,
  specifier: string,
  importer: string,
): Promise<string[] | undefined> {
  // The server's own container is the one way that Vite 5, which has no environments, also offers.
  const resolved = await vite.pluginContainer
    .resolveId(specifier, importer, { ssr: environment === 'ssr' })
    .catch(() => null)
  const [file = '', query = ''] = resolved?.id.split('?') ?? []
  if (!isAbsolute(file)) return undefined
  if (query === 'raw' || query === 'url') return []
  // Any other query than a version asks a plugin for something else than the file's text.
  return /^(?:v=\w+|inline)?$/.test(query) ? [file] : undefined
}

/** Vitest leaves `require` to Node, so no alias applies. */
function resolveRequire(specifier: string, importer: string): string[] | undefined {
  try {
    const file = createRequire(importer).resolve(specifier)
    return isAbsolute(file) ? [file] : undefined
  } catch {
    // The scan takes an import that is not found for a doubt.
    return undefined
  }
}

/** The mock of a package or a built-in module is a file, or a folder's index, in the root's `__mocks__`. */
function rootMocks(root: string, specifier: string): string[] {
  if (specifier.startsWith('.')) return []
  const path = join(root, '__mocks__', specifier.replace(/^node:/, ''))
  return [...filesNamed(dirname(path), basename(path)), ...filesNamed(path, 'index')]
}

function filesNamed(folder: string, name: string): string[] {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) return []
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.isDirectory() && [entry.name, parse(entry.name).name].includes(name))
    .map((entry) => join(folder, entry.name))
}
