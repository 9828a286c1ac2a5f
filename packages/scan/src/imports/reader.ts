import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { firstLine, type Doubt } from '#core'
import { DoubtError, doubtFrom, isDoubt } from '../doubt.js'
import type { ModuleFacts, ModuleRole, Reading } from '../facts.js'
import type { FactsCache } from './cache.js'
import { isTrusted, packageOf } from './packages.js'

const DATA_FILE =
  /\.(?:json5?|css|scss|sass|less|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|ttf|otf|eot|mp[34]|wasm|node)$/i
/** Packages that declare no test and load no project code, and are too large or dynamic to prove it. */
const TRUSTED_PACKAGE =
  /^(?:jest-environment-(?:node|jsdom)|@jest\/environment[\w-]*|expect|@vitest\/(?:expect|spy|utils|snapshot)|react|react-dom|@testing-library\/(?:dom|jest-dom|react|user-event))$/

const INERT: ModuleFacts = { tests: [], loads: [], assumed: new Map(), exports: new Map() }

/** Reads test files, and once each the modules that they load. */
export class ModuleReader {
  readonly #cache: FactsCache | undefined
  readonly #dependencies = new Map<string, Reading>()
  readonly #trust: readonly string[]
  #parsing: Promise<typeof import('../parsing.js') | Doubt> | undefined

  constructor(cache: FactsCache | undefined, trust: readonly string[]) {
    this.#cache = cache
    this.#trust = trust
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
    const packageName = packageOf(file)
    if (isTrusted(this.#trust, file)) return INERT
    if (DATA_FILE.test(file) || TRUSTED_PACKAGE.test(packageName ?? '')) return INERT
    const role = packageName === undefined ? 'project' : 'package'
    try {
      return await this.#read(file, readFileSync(file, 'utf8'), role)
    } catch (error) {
      return doubtFrom(error, file)
    }
  }

  async #read(file: string, source: string, role: ModuleRole): Promise<Reading> {
    const key = `${role} ${file}`
    let reading = this.#cache?.get(key, source)
    if (reading !== undefined) return reading
    const parsing = await (this.#parsing ??= import('../parsing.js').catch(noParser))
    if (isDoubt(parsing)) return parsing
    try {
      reading = parsing.readFacts(file, source, role)
    } catch (error) {
      // Only a doubt follows from the source alone, and so may be kept.
      if (!(error instanceof DoubtError)) throw error
      reading = doubtFrom(error, file, source)
    }
    this.#cache?.set(key, source, reading)
    return reading
  }
}

/** The same doubt for every file, so that the summary names it. */
function noParser(error: unknown): Doubt {
  const cause = firstLine(error instanceof Error ? error.message : String(error)).split('. ', 1)[0]
  return {
    file: parserFile(),
    package: 'oxc-parser',
    text: `cannot be loaded, so the scan reads nothing; reinstall with optional dependencies (${cause})`,
  }
}

function parserFile(): string {
  try {
    return createRequire(import.meta.url).resolve('oxc-parser')
  } catch {
    // It is not installed at all, so the module that asks for it stands in.
    return fileURLToPath(import.meta.url)
  }
}
