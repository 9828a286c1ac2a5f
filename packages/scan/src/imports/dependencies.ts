import { isBuiltin } from 'node:module'
import type { Doubt } from '#core'
import { API_MODULES, TEST_FUNCTIONS, isAsset, MACRO, RUNNER_INTERNALS } from '../api/names.js'
import type { CleanPackages } from '../cache/clean-packages.js'
import { isDoubt } from '../doubt.js'
import { EMPTY_FACTS, type ModuleFacts, type ModuleImport } from '../facts.js'
import type { Resolution, Resolver, ScanEnvironment } from '../host.js'
import { manualMocks } from './mocks.js'
import { isTrusted, packageOf } from '../installed.js'
import type { ModuleReader } from './reader.js'
import { cachedResolver } from './cached-resolver.js'
import { globFiles, tsconfigPaths } from './find-files.js'

/** Where one import leads. */
export interface Dependency {
  /** The modules that may run for it. */
  readonly files: readonly string[]
  readonly doubt?: Doubt
  /** It loads nothing if all these files or names are mocked. Empty if no mock applies. */
  readonly mockedAs: readonly string[]
}

/** Where all the imports of one module lead. */
export interface Dependencies {
  readonly list: readonly Dependency[]
  /** The files or names that the module's own hoisted mocks replace. */
  readonly mocked: readonly string[]
  /** It is installed and has no doubt, so later runs may skip it if its imports are clean. */
  readonly isCacheable: boolean
}

const IN_API_PACKAGE = /[\\/]node_modules[\\/](?:vitest|@jest[\\/]globals)[\\/]/
/** What Vitest offers to environments and configs. */
const VITEST_TOOLS = /^vitest\/(?:environments|runtime|config)$/

/** Resolves a module's imports to files, and finds the doubts about the imports themselves. */
export class DependencyFinder {
  readonly #tsconfigs = new Map<string, unknown>()
  readonly #resolveOnce: Resolver['resolve']

  constructor(
    private readonly environment: ScanEnvironment,
    resolver: Resolver,
    private readonly reader: ModuleReader,
    private readonly cleanPackages: CleanPackages | undefined,
    private readonly trust: readonly string[],
  ) {
    this.#resolveOnce = cachedResolver(resolver)
  }

  async dependenciesOf(file: string, facts: ModuleFacts): Promise<Dependencies> {
    const { hoistedKind, replacedKinds } = this.environment.mocking
    const isOwn = packageOf(file) === undefined
    const list: Dependency[] = []
    const mocked: string[] = []
    let isCacheable = !isOwn && facts.exports.length === 0 && facts.conditions.length === 0
    for (const imported of facts.imports) {
      const { specifier, kind, mock } = imported
      const assumed = facts.assumed.find(([from]) => from === specifier)?.[1] ?? []
      if (mock === 'factory' || (assumed.length === 0 && this.#declaresNothing(specifier))) continue
      const found = await this.#resolve(imported, file, isOwn)
      isCacheable &&= this.cleanPackages?.watchImport(file, specifier, found) === true
      const names = typeof found !== 'string' ? found : specifier.startsWith('.') ? [] : [specifier]
      if (mock === 'hoisted') {
        if (kind === hoistedKind) mocked.push(...names)
        continue
      }
      const { files, text } = await this.#filesToRun(file, imported, found, assumed)
      // Vitest leaves packages to Node, where no mock applies.
      const isMockable =
        isOwn && !imported.isActual && replacedKinds.includes(kind) && assumed.length === 0
      const doubt = text === undefined ? undefined : { file, text }
      list.push({ files, doubt, mockedAs: isMockable ? names : [] })
    }
    return { list, mocked, isCacheable: isCacheable && list.every(({ doubt }) => !doubt) }
  }

  /** The modules that may run for an import, and the text of any doubt about the import. */
  async #filesToRun(
    importer: string,
    imported: ModuleImport,
    found: Resolution,
    assumed: readonly string[],
  ): Promise<{ files: readonly string[]; text?: string }> {
    const { specifier, mock, tracksTestFunctions } = imported
    const targets = typeof found === 'string' ? [] : found
    const mocks = manualMocks(this.environment.mocking, specifier, targets, mock === 'automatic')
    if (API_MODULES.has(specifier) && targets.every((file) => IN_API_PACKAGE.test(file))) {
      const isUnderstood = tracksTestFunctions && mocks.length === 0
      return { files: [], text: isUnderstood ? undefined : `loads ${specifier} in an unusual way` }
    }
    const files = [...targets, ...mocks]
    const text = this.#importDoubt(importer, specifier, found)
    return { files, text: text ?? (await this.#exportDoubt(imported, assumed, files)) }
  }

  #declaresNothing(specifier: string): boolean {
    if (API_MODULES.has(specifier)) return false
    return VITEST_TOOLS.test(specifier) || isTrusted(this.trust, specifier)
  }

  async #resolve(imported: ModuleImport, importer: string, isOwn: boolean): Promise<Resolution> {
    const { specifier, kind, patterns } = imported
    if (!isOwn) return this.#resolveOnce(specifier, importer, kind)
    if (patterns) return globFiles(patterns, importer, this.environment.root)
    if (specifier.includes('?') && isAsset(specifier)) return []
    const found = await this.#resolveOnce(specifier, importer, kind)
    if (found !== 'missing' || specifier.startsWith('.') || isBuiltin(specifier)) return found
    for (const path of await tsconfigPaths(specifier, importer, this.#tsconfigs)) {
      // In TypeScript, `./a.js` may mean `./a.ts`.
      for (const candidate of new Set([path, path.replace(/\.js$/, '')])) {
        const mapped = await this.#resolveOnce(candidate, importer, kind)
        if (mapped !== 'missing') return mapped
      }
    }
    return found
  }

  #importDoubt(importer: string, specifier: string, found: Resolution): string | undefined {
    const isInRunner = typeof found !== 'string' && found.some((file) => IN_API_PACKAGE.test(file))
    if (isInRunner || RUNNER_INTERNALS.test(specifier)) return `imports ${specifier}`
    // The runners load these without asking their resolvers.
    const scheme = /^(?:data|file):/i.exec(specifier)?.[0]
    if (scheme !== undefined) return `imports a ${scheme} URL`
    // In a package, an import that cannot be resolved is no evidence of a test.
    if (packageOf(importer) !== undefined) return undefined
    if (MACRO.test(specifier)) return `imports ${specifier}`
    if (typeof found !== 'string' || isBuiltin(specifier) || isAsset(specifier)) return undefined
    if (found === 'virtual') return `imports ${specifier}, which a plugin makes`
    // A runner may find the file once it has taken off a URL's query or fragment.
    const isUnknown = /.[?#]/.test(specifier) || this.environment.mayRewriteImports(importer)
    return isUnknown ? `imports ${specifier}, which cannot be resolved` : undefined
  }

  /** Checks that the importer assumed the right test functions among the module's exports. */
  async #exportDoubt(
    { specifier, names, tracksTestFunctions }: ModuleImport,
    assumed: readonly string[],
    files: readonly string[],
  ): Promise<string | undefined> {
    const isImported = (name: string): boolean =>
      !names || names.includes(name) || names.includes('default')
    const describe = (name: string): string =>
      `imports ${name} from ${specifier}, which may declare tests`
    if (files.length === 0 && assumed[0] !== undefined) return describe(assumed[0])
    for (const file of files) {
      const isClean = this.cleanPackages?.has(file)
      const target = isClean ? EMPTY_FACTS : await this.reader.importedModule(file)
      // The import graph reports that doubt when it reaches the module.
      if (isDoubt(target)) continue
      const usual = target.exports.filter(([name, kind]) => kind === TEST_FUNCTIONS.get(name))
      const tracked = tracksTestFunctions ? usual : []
      const wrong =
        assumed.find((name) => !usual.some(([each]) => each === name)) ??
        target.exports.find((each) => isImported(each[0]) && !tracked.includes(each))?.[0]
      if (wrong !== undefined) return describe(wrong)
    }
    return undefined
  }
}
