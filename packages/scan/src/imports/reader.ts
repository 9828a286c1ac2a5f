import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { firstLine, type Doubt } from '#core'
import { spelledConditions } from '../api/conditions.js'
import { isAsset } from '../api/names.js'
import { textStamp, type FileStamps } from '../cache/stamps.js'
import type { Store } from '../cache/store.js'
import { DoubtError, doubtFrom, isDoubt } from '../doubt.js'
import { spelledLoads, spellsApi } from '../api/text.js'
import { INERT, type ModuleFacts, type ModuleRole, type Reading } from '../facts.js'
import { isTrusted, packageOf } from '../installed.js'

type Parsing = typeof import('../parsing.js')

/** Reads test files, and once each the modules that they load. */
export class ModuleReader {
  readonly #store: Store | undefined
  readonly #stamps: FileStamps
  readonly #trust: readonly string[]
  readonly #dependencies = new Map<string, Promise<Reading>>()
  #parsing: Promise<Parsing | Doubt> | undefined

  constructor(store: Store | undefined, stamps: FileStamps, trust: readonly string[]) {
    this.#stamps = stamps
    this.#store = store
    this.#trust = trust
  }

  testFile(file: string, source: string): Promise<Reading> {
    return this.#readOwn(file, source, 'test-file')
  }

  dependency(file: string): Promise<Reading> {
    const reading =
      this.#dependencies.get(file) ??
      this.#readDependency(file).catch((error) => doubtFrom(error, file))
    this.#dependencies.set(file, reading)
    return reading
  }

  async #readDependency(file: string): Promise<Reading> {
    if (isAsset(file) || isTrusted(this.#trust, file)) return INERT
    return packageOf(file) === undefined
      ? this.#readOwn(file, readFileSync(file, 'utf8'), 'project')
      : this.#readInstalled(file)
  }

  async #readOwn(file: string, source: string, role: ModuleRole): Promise<Reading> {
    const key = `${role} ${file}`
    const stamp = this.#store ? textStamp(source) : ''
    const known = this.#store?.get<Reading>(key, stamp)
    if (known) return known
    const parsing = await this.#loadParser()
    if (isDoubt(parsing)) return parsing
    const reading = orDoubt(() => parsing.readFacts(file, source, role), file, source)
    this.#store?.set(key, stamp, reading, file)
    return reading
  }

  async #readInstalled(file: string): Promise<Reading> {
    const stamp = this.#store ? this.#stamps.of(file) : ''
    const known = this.#store?.get<Reading>(file, stamp)
    if (known) return known
    const source = readFileSync(file, 'utf8')
    const parsing = spellsApi(source) ? await this.#loadParser() : undefined
    if (parsing && isDoubt(parsing)) return parsing
    const read = (): ModuleFacts => ({
      ...INERT,
      ...parsing?.readPackage(file, source),
      loads: spelledLoads(source),
      conditions: spelledConditions(source),
    })
    const reading = orDoubt(read, file, source)
    this.#store?.set(file, stamp, reading, file)
    return reading
  }

  #loadParser(): Promise<Parsing | Doubt> {
    return (this.#parsing ??= import('../parsing.js').catch(noParser))
  }
}

/** Only a doubt follows from the source alone, and so may be kept. Any other fault is thrown. */
function orDoubt(read: () => ModuleFacts, file: string, source: string): Reading {
  try {
    return read()
  } catch (error) {
    if (!(error instanceof DoubtError)) throw error
    return doubtFrom(error, file, source)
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
