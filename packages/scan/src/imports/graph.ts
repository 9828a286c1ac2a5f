import { groupBy, type Doubt } from '#core'
import type { ClearedPackages } from '../cache/cleared-packages.js'
import { isDoubt } from '../doubt.js'
import type { ModuleFacts, Reading } from '../facts.js'
import type { Linker, Links } from './links.js'
import type { ModuleReader } from './reader.js'

const NO_LINKS: Links = { links: [], replaced: [], isCacheable: true }
const NO_MOCKS: ReadonlySet<string> = new Set()

/**
 * Follows imports to learn whether any module behind them can declare a test. A search ends at the
 * first module with a doubt, unless `allDoubts` is set.
 */
export class ImportGraph {
  readonly #links = new Map<string, Links | Doubt>()
  /** Modules from which nothing doubtful can be reached. */
  readonly #cleared = new Set<string>()
  /** Modules from which a doubt can be reached, unless a mock stands in the way. */
  readonly #doubts = new Map<string, Doubt>()
  #rememberedSize = 0

  constructor(
    private readonly linker: Linker,
    private readonly reader: ModuleReader,
    private readonly packages: ClearedPackages,
    private readonly allDoubts: boolean,
  ) {}

  /** The doubts about a setup file and all that it loads. */
  async doubtsAbout(file: string): Promise<Doubt[]> {
    if (this.packages.has(file)) return []
    const links = await this.#link(file, await this.reader.setupFile(file))
    return isDoubt(links) ? [links] : this.#doubtsBehind(links, [])
  }

  /** The doubts about the imports of a test file, under its own mocks and those of `setup`. */
  async doubtsBehind(file: string, facts: ModuleFacts, setup: readonly string[]): Promise<Doubt[]> {
    return this.#doubtsBehind(await this.linker.link(file, facts), setup)
  }

  /** These modules and all behind them, as far as they were read. */
  modulesBehind(files: readonly string[]): string[] {
    const all = new Set(files)
    for (const file of all) {
      const own = this.#links.get(file)
      if (own && !isDoubt(own))
        for (const link of own.links) link.files.forEach((next) => all.add(next))
    }
    return [...all].filter((file) => this.#links.has(file))
  }

  /** Saves later runs from reading the installed modules that are clean, with all that they load. */
  remember(): void {
    if (this.#rememberedSize === this.#links.size) return
    this.#rememberedSize = this.#links.size
    const linked = [...this.#links].flatMap(([file, own]) =>
      !isDoubt(own) && own.isCacheable && own.links.every(({ doubt }) => !doubt)
        ? { file, own }
        : [],
    )
    const kept = new Set(linked.map(({ file }) => file))
    const edges = linked.flatMap(({ file, own }) =>
      own.links.flatMap(({ files }) => files.map((target) => ({ file, target }))),
    )
    const importers = groupBy(edges, ({ target }) => target)
    const others = [...importers.keys()].filter(
      (file) => !kept.has(file) && !this.packages.has(file),
    )
    for (const other of others) {
      for (const { file } of importers.get(other) ?? []) if (kept.delete(file)) others.push(file)
    }
    this.packages.add([...kept])
  }

  /** The search without mocks comes first, since all test files share what it learns. */
  async #doubtsBehind(start: Links, setup: readonly string[]): Promise<Doubt[]> {
    const doubts = await this.#search(start, NO_MOCKS)
    if (doubts.length === 0) return doubts
    const mocked = [start, ...setup.flatMap((file) => this.#links.get(file) ?? [])].flatMap(
      (links) => (isDoubt(links) ? [] : links.replaced),
    )
    return mocked.length === 0 ? doubts : this.#search(start, new Set(mocked))
  }

  async #search(start: Links, mocked: ReadonlySet<string>): Promise<Doubt[]> {
    const doubts: Doubt[] = []
    const importers = new Map<string, string | undefined>()
    const enter = ({ links }: Links, importer?: string): void => {
      for (const { files, doubt, mockedAs } of links) {
        if (mockedAs.length > 0 && mockedAs.every((name) => mocked.has(name))) continue
        if (doubt) doubts.push(doubt)
        else
          for (const file of files) {
            if (!importers.has(file) && !this.#cleared.has(file)) importers.set(file, importer)
          }
      }
    }
    enter(start)
    if (doubts.length > 0 && !this.allDoubts) return doubts
    const isShared = mocked === NO_MOCKS
    for (const file of importers.keys()) {
      const links = (isShared ? this.#doubts.get(file) : undefined) ?? (await this.#linksOf(file))
      if (isDoubt(links)) doubts.push(links)
      else enter(links, file)
      if (!doubts[0] || this.allDoubts) continue
      for (let at: string | undefined = file; at; at = importers.get(at))
        this.#doubts.set(at, doubts[0])
      break
    }
    // Only a search that finds nothing clears a module: in a cycle, each depends on all the others.
    if (isShared && doubts.length === 0)
      for (const file of importers.keys()) this.#cleared.add(file)
    return doubts
  }

  async #linksOf(file: string): Promise<Links | Doubt> {
    if (this.packages.has(file)) return NO_LINKS
    return this.#links.get(file) ?? this.#link(file, await this.reader.dependency(file))
  }

  async #link(file: string, facts: Reading): Promise<Links | Doubt> {
    const links = isDoubt(facts) ? facts : await this.linker.link(file, facts)
    this.#links.set(file, links)
    return links
  }
}
