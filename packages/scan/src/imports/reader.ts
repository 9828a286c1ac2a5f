import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { firstLine, type Doubt } from '#core'
import { isAsset } from '../api/names.js'
import { textStamp, type FileStamps } from '../cache/stamps.js'
import type { Store } from '../cache/store.js'
import { DoubtError, doubtFrom, isDoubt } from '../doubt.js'
import { INERT, type ModuleRole, type Reading } from '../facts.js'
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

  /** A setup file of the project's own is held to stricter rules than the modules that it loads. */
  setupFile(file: string): Promise<Reading> {
    return this.#readModule(file, 'setup-file').catch((error) => doubtFrom(error, file))
  }

  dependency(file: string): Promise<Reading> {
    const reading =
      this.#dependencies.get(file) ??
      this.#readModule(file, 'project').catch((error) => doubtFrom(error, file))
    this.#dependencies.set(file, reading)
    return reading
  }

  async #readModule(file: string, role: ModuleRole): Promise<Reading> {
    if (isAsset(file) || isTrusted(this.#trust, file)) return INERT
    if (packageOf(file) === undefined) return this.#readOwn(file, readFileSync(file, 'utf8'), role)
    const stamp = this.#store ? this.#stamps.of(file) : ''
    return (
      this.#store?.get<Reading>(file, stamp) ??
      this.#parse(file, readFileSync(file, 'utf8'), 'package', stamp)
    )
  }

  async #readOwn(file: string, source: string, role: ModuleRole): Promise<Reading> {
    const stamp = this.#store ? textStamp(source) : ''
    return (
      this.#store?.get<Reading>(`${role} ${file}`, stamp) ?? this.#parse(file, source, role, stamp)
    )
  }

  async #parse(
    file: string,
    source: string,
    role: ModuleRole | 'package',
    stamp: string,
  ): Promise<Reading> {
    const parsing = await (this.#parsing ??= import('../parsing.js').catch(noParser))
    if (isDoubt(parsing)) return parsing
    let reading: Reading
    try {
      reading =
        role === 'package'
          ? parsing.readPackage(file, source)
          : parsing.readFacts(file, source, role)
    } catch (error) {
      // Only a doubt follows from the source alone, and so may be kept.
      if (!(error instanceof DoubtError)) throw error
      reading = doubtFrom(error, file, source)
    }
    this.#store?.set(role === 'package' ? file : `${role} ${file}`, stamp, reading, file)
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
