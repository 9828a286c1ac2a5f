// Tells the scan how Vitest loads a project's modules.
import { existsSync, statSync } from 'node:fs'
import { createRequire, isBuiltin } from 'node:module'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import type { TestProject } from 'vitest/node'
import { cached, type Scanner, type ScanOptions } from '#core'
import {
  createScanner,
  packageOf,
  type Resolution,
  type Resolver,
  type ScanEnvironment,
} from '#scan'
import { SETTINGS, type Settings } from './channel.js'

/** The Vite environment that resolves imports for each of Vitest's own test environments. */
const VITE_ENVIRONMENTS: ReadonlyMap<string, string> = new Map([
  ['node', 'ssr'],
  ['edge-runtime', 'ssr'],
  ['jsdom', 'client'],
  ['happy-dom', 'client'],
])
const EITHER_ENVIRONMENT = ['ssr', 'client']

const BUILT_IN_POOLS = new Set(['forks', 'threads', 'vmForks', 'vmThreads'])

const SETTINGS_BY_GLOB = ['environmentMatchGlobs', 'poolMatchGlobs', 'testTransformMode']

const BUILT_IN_PLUGIN = /^(?:alias$|vite:|vitest:|builtin:)/

/** Plugins that add imports or tests which the source does not show. */
const REWRITING_PLUGIN = /auto-?import|unimport|^inject$|^nuxt:imports|doctest|macro|storybook/i

/** Vitest looks for this anywhere in a file, not only in its docblock. */
const ENVIRONMENT_PRAGMA = /@(?:vitest|jest)-environment\s+([\w-]+)\b/

/** A type test is not run, so Vitest takes each title as it is written, and fills in no table. */
const COMPUTED_TITLE =
  /(?<![\w$.])(?:test|it|describe|suite)(?:\.\w+)*(?:`|\((?!\s*(?:'[^'\\]*'|"[^"\\]*")\s*[,)]))/

/** Creates the scanner for one Vitest project. It asks Vite to resolve, never to transform. */
export function scannerFor(project: TestProject, options: ScanOptions): Scanner {
  const { cache, root } = project.vitest.config
  const doubt = doubtAboutProject(project)
  const environments = new Map<string, Promise<ScanEnvironment | string>>()

  async function environmentOf(source: string, file: string): Promise<ScanEnvironment | string> {
    if (doubt !== undefined) return doubt
    if (COMPUTED_TITLE.test(source) && isTypeTest(project, file)) {
      return 'is a type test with a title that is not plain text'
    }
    const name = ENVIRONMENT_PRAGMA.exec(source)?.[1] ?? project.config.environment
    return cached(environments, name, () => createEnvironment(project, name))
  }

  const key = `vitest ${project.name}`
  return createScanner({ cache: cache ? { root, key } : undefined, environmentOf }, options)
}

function isTypeTest(project: TestProject, file: string): boolean {
  const files: readonly string[] | null | undefined = Reflect.get(project, 'typecheckFilesList')
  return project.config.typecheck.enabled && (files?.includes(file) ?? true)
}

/** Why no file of the project can be ruled out by its source, if that is so. */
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
  const files = builtIn === undefined ? await findCustomEnvironment(project, name) : []
  if (typeof files === 'string') return `has the environment ${name}, which cannot be found`
  // A custom environment names its Vite environment only once it is loaded.
  const resolver = createResolver(project, builtIn === undefined ? EITHER_ENVIRONMENT : [builtIn])
  // Vite's own transforms leave imports alone. The plugins that run Babel or SWC are named like them.
  const mayRewrite = project.vite.config.plugins.some(
    (plugin) =>
      plugin.transform && (!BUILT_IN_PLUGIN.test(plugin.name) || /babel|swc/.test(plugin.name)),
  )
  return {
    root,
    environmentFiles: files,
    setupFiles: [...setupFiles, ...snapshotSerializers],
    mocking: { hoistedKind: 'import', replacedKinds: ['import'], root },
    resolverFor: () => resolver,
    mayRewriteImports: () => mayRewrite,
  }
}

function createResolver(project: TestProject, viteEnvironments: readonly string[]): Resolver {
  const { configFileDependencies, plugins, resolve: options, ssr } = project.vite.config
  const byFolder = resolvesByFolder(project)
  const settings = [viteEnvironments, options, ssr.resolve, plugins.map(({ name }) => name)]
  return {
    dependsOn: (specifier) => (byFolder ? dependsOn(options, specifier) : 'file'),
    settings: {
      text: JSON.stringify(settings, (_, value) => (value instanceof RegExp ? `${value}` : value)),
      files: configFileDependencies,
    },
    async resolve(specifier, importer, kind) {
      if (kind === 'require') return resolveRequire(specifier, importer)
      const isOwn = packageOf(importer) === undefined
      // Vitest leaves most packages to Node, which follows no alias and no browser condition.
      const path = join(dirname(importer), specifier)
      if (!isOwn && specifier.startsWith('.') && existsSync(path) && statSync(path).isFile())
        return [path]
      const found = await Promise.all(
        viteEnvironments.map((each) => resolveImport(project, each, specifier, importer)),
      )
      const byVite = merge(found)
      if (isOwn) return byVite === 'missing' ? fallBack(project, specifier, importer) : byVite
      const files = typeof byVite === 'string' ? [] : byVite
      if (files.length === 0 || files.some((file) => packageOf(file) === undefined)) {
        return merge([byVite, resolveRequire(specifier, importer)])
      }
      if (viteEnvironments.includes('ssr')) return byVite
      return merge([byVite, await resolveImport(project, 'ssr', specifier, importer)])
    },
  }
}

function dependsOn(
  { alias, extensions, preserveSymlinks }: TestProject['vite']['config']['resolve'],
  specifier: string,
): ReturnType<Resolver['dependsOn']> {
  const aliases = alias.filter(({ find }) =>
    typeof find === 'string' ? specifier.startsWith(find) : specifier.search(find) >= 0,
  )
  if (aliases.some(({ replacement }) => /^[.$]|^$/.test(replacement))) return 'folder'
  if (!specifier.startsWith('.')) return 'package'
  const hasUsualExtensions = extensions.every((each) => /^\.(?:[cm]?[jt]sx?|json)$/.test(each))
  return aliases.length === 0 && hasUsualExtensions && !preserveSymlinks ? 'path' : 'folder'
}

/** Vitest may still load what Vite cannot find: through Node, or as a path from the root. */
async function fallBack(
  project: TestProject,
  specifier: string,
  importer: string,
): Promise<Resolution> {
  const path = join(project.config.root, specifier)
  const fromRoot = await resolveImport(project, 'ssr', path, importer)
  return merge([resolveRequire(specifier, importer), fromRoot])
}

function merge(resolutions: readonly Resolution[]): Resolution {
  if (resolutions.includes('virtual')) return 'virtual'
  const lists = resolutions.filter((each) => typeof each !== 'string')
  return lists.length === 0 ? 'missing' : [...new Set(lists.flat())]
}

/** Whether all files in a folder resolve alike. A plugin or a `tsconfig.json` may prevent it. */
function resolvesByFolder({ vite: { config } }: TestProject): boolean {
  return (
    !Reflect.get(config.resolve, 'tsconfigPaths') &&
    config.resolve.alias.every((alias) => !Reflect.get(alias, 'customResolver')) &&
    config.plugins.every(({ name, resolveId }) => !resolveId || BUILT_IN_PLUGIN.test(name))
  )
}

function findCustomEnvironment(project: TestProject, name: string): Promise<Resolution> {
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
): Promise<Resolution> {
  // The server's own container is the one way that Vite 5, which has no environments, also offers.
  const resolved = await vite.pluginContainer
    .resolveId(specifier, importer, { ssr: environment === 'ssr' })
    .catch(() => null)
  // An alias is applied even where it leads to nothing.
  if (!resolved || resolved.meta?.['vite-alias']?.noResolved) return 'missing'
  const [file = '', query = ''] = resolved.id.split('?')
  if (isBuiltin(file) || file.startsWith('__vite-')) return []
  if (isAbsolute(file) && hasFileAsParent(file)) return 'missing'
  // Any other query than a version asks a plugin for something else than the file's text.
  return isAbsolute(file) && /^(?:v=\w+|inline)?$/.test(query) ? [file] : 'virtual'
}

/** Whether a path is like `index.ts/part`, which a file's alias makes of `name/part`. */
function hasFileAsParent(path: string): boolean {
  const above = dirname(path)
  if (existsSync(path) || above === path) return false
  return existsSync(above) ? statSync(above).isFile() : hasFileAsParent(above)
}

/** Vitest leaves `require` to Node, so no alias applies. */
function resolveRequire(specifier: string, importer: string): Resolution {
  try {
    return isBuiltin(specifier) ? [] : [createRequire(importer).resolve(specifier)]
  } catch {
    // Node fails in the same way when the module runs.
    return 'missing'
  }
}
