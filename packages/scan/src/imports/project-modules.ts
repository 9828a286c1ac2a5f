import type { Doubt } from '#core'
import { ClearedPackages } from '../cache/cleared-packages.js'
import { FileStamps } from '../cache/stamps.js'
import type { Store } from '../cache/store.js'
import { isDoubt } from '../doubt.js'
import type { ModuleFacts } from '../facts.js'
import type { ScanEnvironment } from '../host.js'
import { ImportGraph } from './graph.js'
import { Linker } from './links.js'
import { ModuleReader } from './reader.js'
import { Resolutions } from './resolutions.js'

/** The first doubt behind a test file's imports. */
type ImportCheck = (file: string, facts: ModuleFacts) => Promise<Doubt | undefined>

/** The modules of one project, as each of its test environments loads them. */
export class ProjectModules {
  readonly reader: ModuleReader
  readonly #store: Store | undefined
  readonly #trust: readonly string[]
  readonly #stamps = new FileStamps()
  readonly #checks = new Map<ScanEnvironment, ImportCheck | Doubt>()
  readonly #graphs: ImportGraph[] = []

  constructor(store: Store | undefined, trust: readonly string[]) {
    this.reader = new ModuleReader(store, this.#stamps, trust)
    this.#store = store
    this.#trust = trust
  }

  /** Gives a doubt instead if there is one in what runs before every test file. */
  async checkFor(environment: ScanEnvironment): Promise<ImportCheck | Doubt> {
    const check = this.#checks.get(environment) ?? (await this.#createCheck(environment))
    this.#checks.set(environment, check)
    return check
  }

  save(): void {
    if (!this.#store) return
    for (const graph of this.#graphs) graph.remember()
    this.#store.save()
  }

  async #createCheck(environment: ScanEnvironment): Promise<ImportCheck | Doubt> {
    const { modules, setupFiles } = environment
    const plain = this.#createGraph(environment, [])
    const ownDoubt = await firstDoubt(plain, modules)
    if (ownDoubt) return ownDoubt
    const conditions = []
    for (const file of plain.modulesBehind(modules)) {
      const facts = await this.reader.dependency(file)
      if (!isDoubt(facts)) conditions.push(...facts.conditions)
    }
    const graph = conditions.length === 0 ? plain : this.#createGraph(environment, conditions)
    const setupDoubt = await firstDoubt(graph, setupFiles)
    return setupDoubt ?? ((file, facts) => graph.doubtBehind(file, facts, setupFiles))
  }

  #createGraph(environment: ScanEnvironment, conditions: ModuleFacts['conditions']): ImportGraph {
    const resolver = environment.resolverFor(conditions)
    const { text, files } = resolver.settings
    const settings = JSON.stringify([text, this.#stamps.ofAll(files), this.#trust])
    const packages = new ClearedPackages(this.#store, this.#stamps, settings)
    const resolutions = new Resolutions(resolver)
    const linker = new Linker(environment, resolutions, this.reader, packages, this.#trust)
    const graph = new ImportGraph(linker, this.reader, packages)
    this.#graphs.push(graph)
    return graph
  }
}

async function firstDoubt(
  graph: ImportGraph,
  files: readonly string[],
): Promise<Doubt | undefined> {
  for (const file of files) {
    const doubt = await graph.doubtAbout(file)
    if (doubt) return doubt
  }
  return undefined
}
