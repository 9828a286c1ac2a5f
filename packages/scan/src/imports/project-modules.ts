import type { Doubt, ScanOptions } from '#core'
import { ClearedPackages } from '../cache/cleared-packages.js'
import { FileStamps } from '../cache/stamps.js'
import type { Store } from '../cache/store.js'
import { isDoubt } from '../doubt.js'
import type { ModuleFacts, Reading } from '../facts.js'
import type { ScanEnvironment } from '../host.js'
import { ImportGraph } from './graph.js'
import { Linker } from './links.js'
import { ModuleReader } from './reader.js'
import { Resolutions } from './resolutions.js'

/** An environment's imports, and the doubts about what it runs before every test file. */
interface Prepared {
  readonly graph: ImportGraph
  readonly doubts: readonly Doubt[]
}

/** The modules of one project, as each of its test environments loads them. */
export class ProjectModules {
  readonly reader: ModuleReader
  readonly #stamps = new FileStamps()
  readonly #prepared = new Map<ScanEnvironment, Prepared>()
  readonly #graphs: ImportGraph[] = []

  constructor(
    private readonly store: Store | undefined,
    private readonly options: ScanOptions,
  ) {
    this.reader = new ModuleReader(store, this.#stamps, options.trust)
  }

  /** The doubts about a test file, its imports, and what runs before it. */
  async doubtsAbout(
    file: string,
    facts: Reading,
    environment: ScanEnvironment,
  ): Promise<readonly Doubt[]> {
    const prepared = this.#prepared.get(environment) ?? (await this.#prepare(environment))
    this.#prepared.set(environment, prepared)
    const { graph, doubts } = prepared
    if (isDoubt(facts)) return [...doubts, facts]
    if (doubts.length > 0 && !this.options.allDoubts) return doubts
    return [...doubts, ...(await graph.doubtsBehind(file, facts, environment.setupFiles))]
  }

  save(): void {
    if (!this.store) return
    for (const graph of this.#graphs) graph.remember()
    this.store.save()
  }

  async #prepare(environment: ScanEnvironment): Promise<Prepared> {
    const { modules, setupFiles } = environment
    const plain = this.#createGraph(environment, [])
    const doubts: Doubt[] = []
    for (const file of modules) doubts.push(...(await plain.doubtsAbout(file)))
    const conditions = []
    for (const file of plain.modulesBehind(modules)) {
      const facts = await this.reader.dependency(file)
      if (!isDoubt(facts)) conditions.push(...facts.conditions)
    }
    const graph = conditions.length === 0 ? plain : this.#createGraph(environment, conditions)
    for (const file of setupFiles) doubts.push(...(await graph.doubtsAbout(file)))
    return { graph, doubts }
  }

  #createGraph(environment: ScanEnvironment, conditions: ModuleFacts['conditions']): ImportGraph {
    const { trust, allDoubts = false } = this.options
    const resolver = environment.resolverFor(conditions)
    const { text, files } = resolver.settings
    const settings = JSON.stringify([text, this.#stamps.ofAll(files), trust])
    const packages = new ClearedPackages(this.store, this.#stamps, settings)
    const resolutions = new Resolutions(resolver)
    const linker = new Linker(environment, resolutions, this.reader, packages, trust)
    const graph = new ImportGraph(linker, this.reader, packages, allDoubts)
    this.#graphs.push(graph)
    return graph
  }
}
