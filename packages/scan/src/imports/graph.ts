import { groupBy, type Doubt } from '#core'
import type { ClearedPackages } from '../cache/cleared-packages.js'
import { isDoubt } from '../doubt.js'
import type { ModuleFacts } from '../facts.js'
import type { Linker, Links } from './links.js'
import type { ModuleReader } from './reader.js'

const NO_LINKS: Links = { links: [], replaced: [], isForgettable: true }
const NO_MOCKS: ReadonlySet<string> = new Set()

/** Follows imports to learn whether any module behind them can declare a test. */
export class ImportGraph {
  readonly #linker: Linker
  readonly #reader: ModuleReader
  readonly #packages: ClearedPackages
  readonly #links = new Map<string, Links | Doubt>()
  /** Modules from which nothing doubtful can be reached. */
  readonly #cleared = new Set<string>()
  /** Modules from which a doubt can be reached, unless a mock stands in the way. */
  readonly #doubts = new Map<string, Doubt>()
  #rememberedSize = 0

  constructor(linker: Linker, reader: ModuleReader, packages: ClearedPackages) {
    this.#packages = packages
    this.#linker = linker
    this.#reader = reader
  }

  /** The first doubt about a setup file and all that it loads. */
  async doubtAbout(file: string): Promise<Doubt | undefined> {
    const links = await this.#linksOf(file)
    return isDoubt(links) ? links : this.#doubtBehind(links, [])
  }

  /** The first doubt about the imports of a test file, under its own mocks and those of `setup`. */
  async doubtBehind(
    file: string,
    facts: ModuleFacts,
    setup: readonly string[],
  ): Promise<Doubt | undefined> {
    return this.#doubtBehind(await this.#linker.link(file, facts), setup)
  }

  /** Those of these modules, and of all behind them, that were read. They must have no doubt. */
  modulesBehind(files: readonly string[]): string[] {
    const all = new Set(files)
    for (const file of all) {
      const own = this.#links.get(file)
      if (own && !isDoubt(own))
        for (const link of own.links) link.files.forEach((next) => all.add(next))
    }
    return [...all].filter((file) => this.#links.has(file))
  }

  /** Notes for later runs the installed modules that lead to nothing but others like them. */
  remember(): void {
    if (this.#rememberedSize === this.#links.size) return
    this.#rememberedSize = this.#links.size
    const linked = [...this.#links].flatMap(([file, own]) =>
      !isDoubt(own) && own.isForgettable && own.links.every(({ doubt }) => !doubt)
        ? { file, own }
        : [],
    )
    const kept = new Set(linked.map(({ file }) => file))
    const edges = linked.flatMap(({ file, own }) =>
      own.links.flatMap(({ files }) => files.map((target) => ({ file, target }))),
    )
    const importers = groupBy(edges, ({ target }) => target)
    const others = [...importers.keys()].filter(
      (file) => !kept.has(file) && !this.#packages.has(file),
    )
    for (const other of others) {
      for (const { file } of importers.get(other) ?? []) if (kept.delete(file)) others.push(file)
    }
    this.#packages.add([...kept])
  }

  /** The search without mocks comes first, since all test files share what it learns. */
  async #doubtBehind(start: Links, setup: readonly string[]): Promise<Doubt | undefined> {
    const doubt = await this.#search(start, NO_MOCKS)
    if (!doubt) return undefined
    const mocked = [start, ...setup.flatMap((file) => this.#links.get(file) ?? [])].flatMap(
      (links) => (isDoubt(links) ? [] : links.replaced),
    )
    return mocked.length === 0 ? doubt : this.#search(start, new Set(mocked))
  }

  async #search(start: Links, mocked: ReadonlySet<string>): Promise<Doubt | undefined> {
    const importers = new Map<string, string | undefined>()
    const enter = ({ links }: Links, importer?: string): Doubt | undefined => {
      for (const { files, doubt, mockedAs } of links) {
        if (mockedAs.length > 0 && mockedAs.every((name) => mocked.has(name))) continue
        if (doubt) return doubt
        for (const file of files) {
          if (!importers.has(file) && !this.#cleared.has(file)) importers.set(file, importer)
        }
      }
      return undefined
    }
    const first = enter(start)
    if (first) return first
    const isShared = mocked === NO_MOCKS
    for (const file of importers.keys()) {
      const links = (isShared ? this.#doubts.get(file) : undefined) ?? (await this.#linksOf(file))
      const doubt = isDoubt(links) ? links : enter(links, file)
      if (!doubt) continue
      for (let at: string | undefined = file; at; at = importers.get(at))
        this.#doubts.set(at, doubt)
      return doubt
    }
    // Only a finished search clears a module: in a cycle, each depends on all the others.
    if (isShared) for (const file of importers.keys()) this.#cleared.add(file)
    return undefined
  }

  async #linksOf(file: string): Promise<Links | Doubt> {
    let links = this.#packages.has(file) ? NO_LINKS : this.#links.get(file)
    if (links) return links
    const facts = await this.#reader.dependency(file)
    links = isDoubt(facts) ? facts : await this.#linker.link(file, facts)
    this.#links.set(file, links)
    return links
  }
}
