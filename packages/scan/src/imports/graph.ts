import { existsSync, readdirSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, extname, join, parse } from 'node:path'
import type { Doubt } from '#core'
import { API_MODULES, DECLARERS, MACRO, RUNNER_INTERNALS } from '../api/names.js'
import { isDoubt } from '../doubt.js'
import type { ModuleFacts, ModuleLoad } from '../facts.js'
import { isTrusted } from './packages.js'
import type { ModuleReader } from './reader.js'
import type { ScanEnvironment } from '../host.js'

/** The files that a module loads, or else a doubt about it. */
type Links = readonly string[] | Doubt

type Targets = readonly string[] | undefined

const IN_API_PACKAGE = /[\\/]node_modules[\\/](?:vitest|@jest[\\/]globals)[\\/]/

/** Follows imports to learn whether any module behind them can declare a test. */
export class ImportGraph {
  readonly #environment: ScanEnvironment
  readonly #reader: ModuleReader
  readonly #trust: readonly string[]
  readonly #resolved = new Map<string, Promise<Targets>>()
  /** A module from which a doubt can be reached has that doubt in place of its links. */
  readonly #links = new Map<string, Links>()
  /** Modules from which nothing doubtful can be reached. */
  readonly #cleared = new Set<string>()

  constructor(environment: ScanEnvironment, reader: ModuleReader, trust: readonly string[]) {
    this.#trust = trust
    this.#environment = environment
    this.#reader = reader
  }

  /** The first doubt about the imports of a test file, however far behind them. */
  async doubtBehind(file: string, facts: ModuleFacts): Promise<Doubt | undefined> {
    const links = await this.#link(file, facts)
    return isDoubt(links) ? links : this.doubtAbout(links)
  }

  /** The first doubt about these modules and all that they load. */
  async doubtAbout(files: readonly string[]): Promise<Doubt | undefined> {
    const importers = new Map<string, string | undefined>(files.map((file) => [file, undefined]))
    for (const file of importers.keys()) {
      if (this.#cleared.has(file)) continue
      const links = this.#links.get(file) ?? (await this.#linksOf(file))
      if (isDoubt(links)) {
        for (let at: string | undefined = file; at; at = importers.get(at))
          this.#links.set(at, links)
        return links
      }
      this.#links.set(file, links)
      for (const next of links) if (!importers.has(next)) importers.set(next, file)
    }
    // Only a finished search clears a module: in a cycle, each depends on all the others.
    for (const file of importers.keys()) this.#cleared.add(file)
    return undefined
  }

  async #linksOf(file: string): Promise<Links> {
    const facts = await this.#reader.dependency(file)
    return isDoubt(facts) ? facts : this.#link(file, facts)
  }

  async #link(file: string, facts: ModuleFacts): Promise<Links> {
    const targets = await Promise.all(facts.loads.map((load) => this.#resolve(file, load)))
    const all: string[] = []
    for (const [index, load] of facts.loads.entries()) {
      const links = await this.#follow(file, facts, load, targets[index])
      if (isDoubt(links)) return links
      all.push(...links)
    }
    return all
  }

  #resolve(importer: string, { specifier, kind }: ModuleLoad): Promise<Targets> {
    const environment = this.#environment
    const from = environment.resolvesByFolder ? [dirname(importer), extname(importer)] : [importer]
    const key = [kind, specifier, ...from].join('\0')
    const targets = this.#resolved.get(key) ?? environment.resolve(specifier, importer, kind)
    this.#resolved.set(key, targets)
    return targets
  }

  async #follow(
    importer: string,
    facts: ModuleFacts,
    load: ModuleLoad,
    targets: Targets,
  ): Promise<Links> {
    const { specifier } = load
    const isImportTrusted = isTrusted(this.#trust, specifier) && !API_MODULES.has(specifier)
    if (isImportTrusted && !facts.assumed.has(specifier)) return []
    if (RUNNER_INTERNALS.test(specifier) || MACRO.test(specifier)) {
      return { file: importer, text: `imports ${specifier}` }
    }
    const assumed = facts.assumed.get(specifier) ?? new Set<string>()
    const isMocked = load.mock === 'automatic'
    const mocks = [
      ...this.#environment.mocksOf(specifier, isMocked),
      ...(isMocked && targets ? targets.flatMap(siblingMocks) : []),
    ]

    if (API_MODULES.has(specifier) && (targets ?? []).every((file) => IN_API_PACKAGE.test(file))) {
      const isUnderstood = load.tracksDeclarers === true && mocks.length === 0
      return isUnderstood ? [] : { file: importer, text: `loads ${specifier} in an unusual way` }
    }
    if (!targets) {
      const isKnown = isBuiltin(specifier) || load.mock === 'factory'
      if (!isKnown || assumed.size > 0)
        return { file: importer, text: `imports ${specifier}, which cannot be resolved` }
    }
    const files = [...(targets ?? []), ...mocks]
    for (const file of files) {
      if (IN_API_PACKAGE.test(file)) return { file: importer, text: `imports ${specifier}` }
      const imported = await this.#reader.dependency(file)
      if (isDoubt(imported)) return imported
      const name = misreadExport(load, assumed, imported)
      if (name !== undefined)
        return {
          file: importer,
          text: `imports ${name} from ${specifier}, which may declare tests`,
        }
    }
    return files
  }
}

/** An export that was taken for a declarer and is none, or is one and was not followed. */
function misreadExport(
  { names, tracksDeclarers }: ModuleLoad,
  assumed: ReadonlySet<string>,
  { exports }: ModuleFacts,
): string | undefined {
  for (const name of assumed) if (exports.get(name) !== DECLARERS.get(name)) return name
  for (const [name, kind] of exports) {
    const isTaken = names === undefined || names.includes(name) || names.includes('default')
    if (isTaken && (tracksDeclarers !== true || kind !== DECLARERS.get(name))) return name
  }
  return undefined
}

/** Both runners look for a manual mock in `__mocks__` beside the module. */
function siblingMocks(file: string): string[] {
  const folder = join(dirname(file), '__mocks__')
  if (!existsSync(folder)) return []
  const { name } = parse(file)
  return readdirSync(folder)
    .filter((entry) => parse(entry).name === name)
    .map((entry) => join(folder, entry))
}
