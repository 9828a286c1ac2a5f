import { groupBy, type Doubt, type ScanOptions } from '#core'
import { CleanPackages } from '../cache/clean-packages.js'
import { isDoubt } from '../doubt.js'
import type { ModuleFacts, FactsOrDoubt } from '../facts.js'
import type { ScanEnvironment } from '../host.js'
import { DependencyFinder, type Dependencies } from './dependencies.js'
import type { ModuleReader } from './reader.js'

const NO_DEPENDENCIES: Dependencies = { list: [], mocked: [], isCacheable: true }
const NO_MOCKS: ReadonlySet<string> = new Set()

/**
 * Follows imports to any depth, to learn whether an imported module can declare a test. A search
 * ends at the first doubt, unless `allDoubts` is set.
 */
export class ImportGraph {
  readonly #modules = new Map<string, Dependencies | Doubt>()
  /** Modules from which no doubt can be reached. */
  readonly #clean = new Set<string>()
  /** Modules from which a doubt can be reached, unless a mock is in the way. */
  readonly #doubts = new Map<string, Doubt>()
  readonly #packages: CleanPackages | undefined
  readonly #finder: DependencyFinder

  constructor(
    private readonly environment: ScanEnvironment,
    conditions: ModuleFacts['conditions'],
    private readonly reader: ModuleReader,
    private readonly options: ScanOptions,
  ) {
    const { trust } = options
    const resolver = environment.resolverFor(conditions)
    // Under Plug'n'Play, no folder shows where a package is found.
    const cache = process.versions.pnp ? undefined : reader.cache
    this.#packages = cache && new CleanPackages(cache, resolver.settings, trust)
    this.#finder = new DependencyFinder(environment, resolver, reader, this.#packages, trust)
  }

  /** The doubts about files that run before each test file, and all that they import. */
  async doubtsAboutSetup(files: readonly string[]): Promise<Doubt[]> {
    const doubts: Doubt[] = []
    for (const file of files) {
      if (this.#packages?.has(file)) continue
      const module = await this.#add(file, await this.reader.setupFile(file))
      doubts.push(...(isDoubt(module) ? [module] : await this.#searchWithMocks(module, [])))
    }
    return doubts
  }

  /** The doubts about a test file's imports, under its own mocks and those of the setup files. */
  async doubtsAboutImports(file: string, facts: ModuleFacts): Promise<Doubt[]> {
    const start = await this.#finder.dependenciesOf(file, facts)
    return this.#searchWithMocks(start, this.environment.setupFiles)
  }

  /** The export conditions in these modules and all that they import, as far as they were read. */
  async conditionsIn(files: readonly string[]): Promise<ModuleFacts['conditions']> {
    const all = new Set(files)
    for (const file of all) for (const next of this.#importedBy(file)) all.add(next)
    const read = [...all].filter((file) => this.#modules.has(file))
    const facts = await Promise.all(read.map((file) => this.reader.importedModule(file)))
    return facts.flatMap((each) => (isDoubt(each) ? [] : each.conditions))
  }

  /** Lets later runs skip each installed module that is clean, with all that it imports. */
  cacheCleanPackages(): void {
    const clean = new Set<string>()
    for (const [file, module] of this.#modules) {
      if (!isDoubt(module) && module.isCacheable) clean.add(file)
    }
    const edges = [...clean].flatMap((from) => this.#importedBy(from).map((to) => ({ from, to })))
    const edgesTo = groupBy(edges, ({ to }) => to)
    // Whatever imports a module that is not known to be clean is left out too.
    const others = [...edgesTo.keys()].filter((to) => !clean.has(to) && !this.#packages?.has(to))
    for (const other of others) {
      for (const { from } of edgesTo.get(other) ?? []) if (clean.delete(from)) others.push(from)
    }
    this.#packages?.add([...clean])
  }

  #importedBy(file: string): string[] {
    const module = this.#modules.get(file)
    return module && !isDoubt(module) ? module.list.flatMap(({ files }) => files) : []
  }

  /** Searches without mocks first, since all test files can share the result of that. */
  async #searchWithMocks(start: Dependencies, setup: readonly string[]): Promise<Doubt[]> {
    const doubts = await this.#search(start, NO_MOCKS)
    if (doubts.length === 0) return doubts
    const mockers = [start, ...setup.flatMap((file) => this.#modules.get(file) ?? [])]
    const mocked = mockers.flatMap((module) => (isDoubt(module) ? [] : module.mocked))
    return mocked.length === 0 ? doubts : this.#search(start, new Set(mocked))
  }

  /** Searches breadth first. `importers` is the queue, and also leads back to the start. */
  async #search(start: Dependencies, mocked: ReadonlySet<string>): Promise<Doubt[]> {
    const doubts: Doubt[] = []
    const importers = new Map<string, string | undefined>()
    const enqueue = ({ list }: Dependencies, importer?: string): void => {
      for (const { files, doubt, mockedAs } of list) {
        if (mockedAs.length > 0 && mockedAs.every((name) => mocked.has(name))) continue
        if (doubt) doubts.push(doubt)
        for (const file of doubt ? [] : files) {
          if (!importers.has(file) && !this.#clean.has(file)) importers.set(file, importer)
        }
      }
    }
    enqueue(start)
    if (doubts.length > 0 && !this.options.allDoubts) return doubts
    const isShared = mocked === NO_MOCKS
    for (const file of importers.keys()) {
      const module = (isShared ? this.#doubts.get(file) : undefined) ?? (await this.#moduleAt(file))
      if (isDoubt(module)) doubts.push(module)
      else enqueue(module, file)
      if (!doubts[0] || this.options.allDoubts) continue
      for (let at: string | undefined = file; at; at = importers.get(at))
        this.#doubts.set(at, doubts[0])
      break
    }
    // Modules are clean only if the whole search is: in a cycle, each depends on all the others.
    if (isShared && doubts.length === 0) for (const file of importers.keys()) this.#clean.add(file)
    return doubts
  }

  async #moduleAt(file: string): Promise<Dependencies | Doubt> {
    if (this.#packages?.has(file)) return NO_DEPENDENCIES
    return this.#modules.get(file) ?? this.#add(file, await this.reader.importedModule(file))
  }

  async #add(file: string, facts: FactsOrDoubt): Promise<Dependencies | Doubt> {
    const module = isDoubt(facts) ? facts : await this.#finder.dependenciesOf(file, facts)
    this.#modules.set(file, module)
    return module
  }
}
