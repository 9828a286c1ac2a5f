import { cached, type Doubt, type ScanOptions } from '#core'
import { CleanPackages } from '../cache/clean-packages.js'
import { FileFingerprints } from '../cache/fingerprints.js'
import type { ScanCache } from '../cache/scan-cache.js'
import { isDoubt } from '../doubt.js'
import type { ModuleFacts, FactsOrDoubt } from '../facts.js'
import type { ScanEnvironment } from '../host.js'
import { ImportGraph } from './graph.js'
import { DependencyFinder } from './dependencies.js'
import { ModuleReader } from './reader.js'
import { CachedResolver } from './cached-resolver.js'

/** An environment's import graph, and the doubts about what runs before every test file. */
interface PreparedEnvironment {
  readonly graph: ImportGraph
  readonly doubts: readonly Doubt[]
}

/** Checks a project's test files, with one import graph for each test environment. */
export class ProjectModules {
  readonly reader: ModuleReader
  readonly #fingerprints = new FileFingerprints()
  readonly #prepared = new Map<ScanEnvironment, Promise<PreparedEnvironment>>()
  readonly #graphs: ImportGraph[] = []

  constructor(
    private readonly cache: ScanCache | undefined,
    private readonly options: ScanOptions,
  ) {
    this.reader = new ModuleReader(cache, this.#fingerprints, options.trust)
  }

  /** The doubts about a test file, its imports, and what runs before it. */
  async doubtsAbout(
    file: string,
    facts: FactsOrDoubt,
    environment: ScanEnvironment,
  ): Promise<readonly Doubt[]> {
    const prepared = cached(this.#prepared, environment, () => this.#prepare(environment))
    const { graph, doubts } = await prepared
    if (isDoubt(facts)) return [...doubts, facts]
    if (doubts.length > 0 && !this.options.allDoubts) return doubts
    return [...doubts, ...(await graph.doubtsAboutImports(file, facts, environment.setupFiles))]
  }

  save(): void {
    if (!this.cache) return
    for (const graph of this.#graphs) graph.cacheCleanPackages()
    this.cache.save()
  }

  async #prepare(environment: ScanEnvironment): Promise<PreparedEnvironment> {
    const { environmentFiles, setupFiles } = environment
    const plain = this.#createGraph(environment, [])
    const doubts: Doubt[] = []
    for (const file of environmentFiles) doubts.push(...(await plain.doubtsAboutSetupFile(file)))
    // A custom environment's export conditions change how all other imports resolve.
    const conditions = []
    for (const file of plain.reachableFrom(environmentFiles)) {
      const facts = await this.reader.importedModule(file)
      if (!isDoubt(facts)) conditions.push(...facts.conditions)
    }
    const graph = conditions.length === 0 ? plain : this.#createGraph(environment, conditions)
    for (const file of setupFiles) doubts.push(...(await graph.doubtsAboutSetupFile(file)))
    return { graph, doubts }
  }

  #createGraph(environment: ScanEnvironment, conditions: ModuleFacts['conditions']): ImportGraph {
    const { trust, allDoubts = false } = this.options
    const resolver = environment.resolverFor(conditions)
    const { text, files } = resolver.settings
    const settings = JSON.stringify([text, this.#fingerprints.ofAll(files), trust])
    const packages = new CleanPackages(this.cache, this.#fingerprints, settings)
    const cachedResolver = new CachedResolver(resolver)
    const finder = new DependencyFinder(environment, cachedResolver, this.reader, packages, trust)
    const graph = new ImportGraph(finder, this.reader, packages, allDoubts)
    this.#graphs.push(graph)
    return graph
  }
}
