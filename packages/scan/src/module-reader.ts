import { readFileSync } from 'node:fs'
import { Doubt, explainDoubt } from './doubt.js'
import type { ModuleRole } from './escapes.js'
import type { FactsCache } from './facts-cache.js'
import type { ModuleFacts, Reading } from './module-facts.js'

const DATA_FILE =
  /\.(?:json5?|css|scss|sass|less|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|ttf|otf|eot|mp[34]|wasm|node)$/i
const PACKAGE_NAME = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\//
/** Packages that declare no test and load no project code, and are too large or dynamic to prove it. */
const TRUSTED_PACKAGE =
  /^(?:jest-environment-(?:node|jsdom)|@jest\/environment[\w-]*|expect|@vitest\/(?:expect|spy|utils|snapshot)|react|react-dom|@testing-library\/(?:dom|jest-dom|react|user-event))$/

const INERT: ModuleFacts = { tests: [], loads: [], assumed: new Map(), exports: new Map() }

/** Reads test files, and once each the modules that they load. */
export class ModuleReader {
  readonly #cache: FactsCache | undefined
  readonly #dependencies = new Map<string, Reading>()
  /** Loaded at the first miss: a run that finds everything in the cache needs no parser. */
  #analysis: Promise<typeof import('./module-facts.js')> | undefined

  constructor(cache: FactsCache | undefined) {
    this.#cache = cache
  }

  testFile(file: string, source: string): Promise<Reading> {
    return this.#read(file, source, 'test-file')
  }

  async dependency(file: string): Promise<Reading> {
    const reading = this.#dependencies.get(file) ?? (await this.#readDependency(file))
    this.#dependencies.set(file, reading)
    return reading
  }

  async #readDependency(file: string): Promise<Reading> {
    const packageName = PACKAGE_NAME.exec(file.replaceAll('\\', '/'))?.[1]
    if (DATA_FILE.test(file) || TRUSTED_PACKAGE.test(packageName ?? '')) return INERT
    const role = packageName === undefined ? 'project' : 'package'
    try {
      return await this.#read(file, readFileSync(file, 'utf8'), role)
    } catch (error) {
      return explainDoubt(error, file)
    }
  }

  async #read(file: string, source: string, role: ModuleRole): Promise<Reading> {
    const key = `${role} ${file}`
    let reading = this.#cache?.get(key, source)
    if (reading !== undefined) return reading
    const { readFacts } = await (this.#analysis ??= import('./module-facts.js'))
    try {
      reading = readFacts(file, source, role)
    } catch (error) {
      // Only a doubt follows from the source alone, and so may be kept.
      if (!(error instanceof Doubt)) throw error
      reading = explainDoubt(error, file, source)
    }
    this.#cache?.set(key, source, reading)
    return reading
  }
}
