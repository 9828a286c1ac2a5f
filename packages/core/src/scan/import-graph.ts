import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { basename, dirname, isAbsolute, join, parse } from 'node:path'
import { API_MODULES, DECLARERS, RUNNER_INTERNALS } from './api-names.js'
import { explainDoubt } from './doubt.js'
import { INERT_MODULE, readFacts } from './module-facts.js'
import type { ModuleFacts } from './module-facts.js'
import type { ModuleLoad } from './module-loads.js'
import type { ScanHost } from './types.js'

/** The files that a module loads, or else a doubt about it. */
type Links = readonly string[] | string

const DATA_FILE =
  /\.(?:json5?|css|scss|sass|less|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|ttf|otf|eot|mp[34]|txt|wasm|node)$/i
const IN_PACKAGE = /[\\/]node_modules[\\/]/
const IN_API_PACKAGE = /[\\/]node_modules[\\/](?:vitest|@jest[\\/]globals)[\\/]/
/** Parts of the runners that setup files and environments build on, and that declare nothing. */
const IN_TRUSTED_PACKAGE =
  /[\\/]node_modules[\\/](?:jest-environment-(?:node|jsdom)|@jest[\\/]environment[\w-]*|expect|@vitest[\\/](?:expect|spy|utils|snapshot))[\\/]/

/** Follows imports to learn whether any module behind them can declare a test. */
export class ImportGraph {
  readonly #host: ScanHost
  readonly #facts = new Map<string, ModuleFacts | string>()
  readonly #links = new Map<string, Promise<Links>>()
  /** Modules from which nothing doubtful can be reached. */
  readonly #cleared = new Set<string>()

  constructor(host: ScanHost) {
    this.#host = host
  }

  /** The first doubt about the imports of a test file, however far behind them. */
  async doubtBehind(file: string, facts: ModuleFacts): Promise<string | undefined> {
    const links = await this.#link(file, facts)
    return typeof links === 'string' ? links : this.doubtAbout(links)
  }

  /** The first doubt about these modules and all that they load. */
  async doubtAbout(files: readonly string[]): Promise<string | undefined> {
    const seen = new Set(files)
    for (const file of seen) {
      if (this.#cleared.has(file)) continue
      const links = await this.#linksOf(file)
      if (typeof links === 'string') return links
      for (const next of links) seen.add(next)
    }
    // Only a finished search clears a module: in a cycle, each depends on all the others.
    for (const file of seen) this.#cleared.add(file)
    return undefined
  }

  #linksOf(file: string): Promise<Links> {
    let links = this.#links.get(file)
    if (!links) {
      const facts = this.#factsOf(file)
      links = typeof facts === 'string' ? Promise.resolve(facts) : this.#link(file, facts)
      this.#links.set(file, links)
    }
    return links
  }

  #factsOf(file: string): ModuleFacts | string {
    const facts = this.#facts.get(file) ?? readDependency(file)
    this.#facts.set(file, facts)
    return facts
  }

  async #link(file: string, facts: ModuleFacts): Promise<Links> {
    const all = await Promise.all(facts.loads.map((load) => this.#follow(file, facts, load)))
    return all.find((links) => typeof links === 'string') ?? all.flat()
  }

  async #follow(importer: string, facts: ModuleFacts, load: ModuleLoad): Promise<Links> {
    const { specifier } = load
    if (RUNNER_INTERNALS.test(specifier)) return `${importer}: imports ${specifier}`
    const assumed = facts.assumed.get(specifier) ?? new Set<string>()
    const resolved = specifier.startsWith('node:')
      ? undefined
      : await this.#host.resolve(specifier, importer, load.kind)
    const target = resolved !== undefined && isAbsolute(resolved) ? resolved : undefined
    const mocks = [
      ...(this.#host.mocksOf?.(specifier, importer, load.mock === 'automatic') ?? []),
      ...(target !== undefined && load.mock === 'automatic' ? siblingMocks(target) : []),
    ]
    const files = target === undefined ? mocks : [target, ...mocks]

    if (API_MODULES.has(specifier) && (target === undefined || IN_API_PACKAGE.test(target))) {
      const isUnderstood = load.tracksDeclarers === true && mocks.length === 0
      return isUnderstood ? [] : `${importer}: loads ${specifier} in an unusual way`
    }
    if (target === undefined) {
      const isKnown = isBuiltin(specifier) || load.mock === 'factory'
      if (!isKnown || assumed.size > 0) return `${importer}: cannot resolve ${specifier}`
    }
    for (const file of files) {
      if (IN_API_PACKAGE.test(file)) return `${importer}: imports ${specifier}`
      const imported = this.#factsOf(file)
      if (typeof imported === 'string') return imported
      const name = misreadExport(load, assumed, imported)
      if (name !== undefined) return `${importer}: cannot tell what ${name} from ${specifier} does`
    }
    return files
  }
}

function readDependency(file: string): ModuleFacts | string {
  if (DATA_FILE.test(file) || IN_TRUSTED_PACKAGE.test(file)) return INERT_MODULE
  let source: string | undefined
  try {
    source = readFileSync(file, 'utf8')
    return readFacts(file, source, IN_PACKAGE.test(file) ? 'package' : 'project')
  } catch (error) {
    return explainDoubt(error, file, source)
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
    .filter((entry) => entry === basename(file) || parse(entry).name === name)
    .map((entry) => join(folder, entry))
}
