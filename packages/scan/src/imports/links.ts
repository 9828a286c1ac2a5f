import { isBuiltin } from 'node:module'
import type { Doubt } from '#core'
import { API_MODULES, DECLARERS, isAsset, MACRO, RUNNER_INTERNALS } from '../api/names.js'
import type { ClearedPackages } from '../cache/cleared-packages.js'
import { isDoubt } from '../doubt.js'
import { INERT, type ModuleFacts, type ModuleLoad } from '../facts.js'
import type { Resolution, ScanEnvironment } from '../host.js'
import { manualMocks } from './mocks.js'
import { isTrusted, packageOf } from '../installed.js'
import type { ModuleReader } from './reader.js'
import type { Resolutions } from './resolutions.js'
import { globFiles, tsconfigPaths } from './search.js'

/** Where one import leads. */
export interface Link {
  /** The modules that may run for it. */
  readonly files: readonly string[]
  readonly doubt?: Doubt
  /** What a mock with a factory must name to stand in for it. Empty if none can. */
  readonly mockedAs: readonly string[]
}

export interface Links {
  readonly links: readonly Link[]
  /** What the module's own mocks replace, in the terms of `mockedAs`. */
  readonly replaced: readonly string[]
  /** It is installed, and once all behind it is cleared, a later run need not read or follow it. */
  readonly isCacheable: boolean
}

const IN_API_PACKAGE = /[\\/]node_modules[\\/](?:vitest|@jest[\\/]globals)[\\/]/
/** What Vitest offers to environments and configs. */
const VITEST_TOOLS = /^vitest\/(?:environments|runtime|config)$/

/** Turns the imports of a module into the files behind them, as one environment loads them. */
export class Linker {
  readonly #tsconfigs = new Map<string, unknown>()

  constructor(
    private readonly environment: ScanEnvironment,
    private readonly resolutions: Resolutions,
    private readonly reader: ModuleReader,
    private readonly cleared: ClearedPackages,
    private readonly trust: readonly string[],
  ) {}

  async link(file: string, facts: ModuleFacts): Promise<Links> {
    const { hoists, replaces } = this.environment.mocking
    const isOwn = packageOf(file) === undefined
    const links: Link[] = []
    const replaced: string[] = []
    let isCacheable = !isOwn && facts.exports.length === 0 && facts.conditions.length === 0
    for (const load of facts.loads) {
      const { specifier, kind, mock } = load
      const assumed = facts.assumed.find(([from]) => from === specifier)?.[1] ?? []
      if (mock === 'factory' || (assumed.length === 0 && this.#declaresNothing(specifier))) continue
      const found = await (isOwn
        ? this.#find(load, file)
        : this.resolutions.of(specifier, file, kind))
      isCacheable &&= this.cleared.noteImport(file, specifier, found)
      const names = typeof found !== 'string' ? found : specifier.startsWith('.') ? [] : [specifier]
      if (mock === 'hoisted') {
        if (kind === hoists) replaced.push(...names)
        continue
      }
      const { files, text } = await this.#follow(file, load, found, assumed)
      // Vitest leaves packages to Node, where no mock applies.
      const isMockable = isOwn && !load.isActual && replaces.includes(kind) && assumed.length === 0
      const doubt = text === undefined ? undefined : { file, text }
      links.push({ files, doubt, mockedAs: isMockable ? names : [] })
    }
    return { links, replaced, isCacheable }
  }

  /** The modules that may run for an import, and the text of the importer's doubt, if it has one. */
  async #follow(
    importer: string,
    load: ModuleLoad,
    found: Resolution,
    assumed: readonly string[],
  ): Promise<{ files: readonly string[]; text?: string }> {
    const { specifier, mock, tracksDeclarers } = load
    const targets = typeof found === 'string' ? [] : found
    const mocks = manualMocks(this.environment.mocking, specifier, targets, mock === 'automatic')
    if (API_MODULES.has(specifier) && targets.every((file) => IN_API_PACKAGE.test(file))) {
      const isUnderstood = tracksDeclarers && mocks.length === 0
      return { files: [], text: isUnderstood ? undefined : `loads ${specifier} in an unusual way` }
    }
    const files = [...targets, ...mocks]
    const text = this.#importDoubt(importer, specifier, found)
    return { files, text: text ?? (await this.#exportDoubt(load, assumed, files)) }
  }

  #declaresNothing(specifier: string): boolean {
    if (API_MODULES.has(specifier)) return false
    return VITEST_TOOLS.test(specifier) || isTrusted(this.trust, specifier)
  }

  async #find({ specifier, kind, patterns }: ModuleLoad, importer: string): Promise<Resolution> {
    if (patterns) return globFiles(patterns, importer, this.environment.root)
    if (specifier.includes('?') && isAsset(specifier)) return []
    const found = await this.resolutions.of(specifier, importer, kind)
    if (found !== 'missing' || specifier.startsWith('.') || isBuiltin(specifier)) return found
    for (const path of await tsconfigPaths(specifier, importer, this.#tsconfigs)) {
      // TypeScript lets an import name a source by what it will be compiled to.
      for (const candidate of new Set([path, path.replace(/\.js$/, '')])) {
        const mapped = await this.resolutions.of(candidate, importer, kind)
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
    // In a package, what cannot be followed shows nothing.
    if (packageOf(importer) !== undefined) return undefined
    if (MACRO.test(specifier)) return `imports ${specifier}`
    if (typeof found !== 'string' || isBuiltin(specifier) || isAsset(specifier)) return undefined
    if (found === 'virtual') return `imports ${specifier}, which a plugin makes`
    // A runner may find the file once it has taken off a URL's query or fragment.
    const isUnknown = /.[?#]/.test(specifier) || this.environment.mayRewriteImports(importer)
    return isUnknown ? `imports ${specifier}, which cannot be resolved` : undefined
  }

  /** Checks the importer's guess: each name that it took for a declarer must be one, and no other. */
  async #exportDoubt(
    { specifier, names, tracksDeclarers }: ModuleLoad,
    assumed: readonly string[],
    files: readonly string[],
  ): Promise<string | undefined> {
    const isTaken = (name: string): boolean =>
      names === undefined || names.includes(name) || names.includes('default')
    const fault = (name: string): string =>
      `imports ${name} from ${specifier}, which may declare tests`
    if (files.length === 0 && assumed[0] !== undefined) return fault(assumed[0])
    for (const file of files) {
      const imported = this.cleared.has(file) ? INERT : await this.reader.dependency(file)
      // The search comes to that module, and gives its own doubt.
      if (isDoubt(imported)) continue
      const { exports } = imported
      const name =
        assumed.find(
          (each) => !exports.some(([as, kind]) => as === each && kind === DECLARERS.get(each)),
        ) ??
        exports.find(
          ([as, kind]) => isTaken(as) && (!tracksDeclarers || kind !== DECLARERS.get(as)),
        )?.[0]
      if (name !== undefined) return fault(name)
    }
    return undefined
  }
}
