import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { firstLine, type Doubt } from '#core'
import { isAsset } from '../api/names.js'
import { textStamp, type FileStamps } from '../cache/stamps.js'
import type { Store } from '../cache/store.js'
import { DoubtError, doubtFrom, isDoubt } from '../doubt.js'
import { INERT, type ModuleRole, type Reading } from '../facts.js'
import { isTrusted, packageOf, parserManifest } from '../installed.js'

type Parsing = typeof import('../parsing.js')
type Role = ModuleRole | 'package'

/** Reads test files, and once each the modules that they load. */
export class ModuleReader {
  readonly #dependencies = new Map<string, Promise<Reading>>()
  #parsing: Promise<Parsing | Doubt> | undefined

  constructor(
    private readonly store: Store | undefined,
    private readonly stamps: FileStamps,
    private readonly trust: readonly string[],
  ) {}

  testFile(file: string, source: string): Promise<Reading> {
    return this.#read(file, 'test-file', source)
  }

  /** A setup file of the project's own is held to stricter rules than the modules that it loads. */
  async setupFile(file: string): Promise<Reading> {
    return packageOf(file) === undefined
      ? this.#readModule(file, 'setup-file')
      : this.dependency(file)
  }

  dependency(file: string): Promise<Reading> {
    const role = packageOf(file) === undefined ? 'project' : 'package'
    const reading = this.#dependencies.get(file) ?? this.#readModule(file, role)
    this.#dependencies.set(file, reading)
    return reading
  }

  async #readModule(file: string, role: Role): Promise<Reading> {
    if (isAsset(file) || isTrusted(this.trust, file)) return INERT
    return this.#read(file, role).catch((error) => doubtFrom(error, file))
  }

  /** The cache knows an installed file by its stamp on disk, and any other by its text. */
  async #read(file: string, role: Role, source?: string): Promise<Reading> {
    const text = (): string => (source ??= readFileSync(file, 'utf8'))
    const key = role === 'package' ? file : `${role} ${file}`
    const stamp = role === 'package' ? this.stamps.of(file) : textStamp(text())
    let reading = this.store?.get<Reading>(key, stamp)
    if (reading) return reading
    const parsing = await (this.#parsing ??= import('../parsing.js').catch(noParser))
    if (isDoubt(parsing)) return parsing
    try {
      reading =
        role === 'package'
          ? parsing.readPackage(file, text())
          : parsing.readFacts(file, text(), role)
    } catch (error) {
      // Only a doubt follows from the source alone, and so may be kept.
      if (!(error instanceof DoubtError)) throw error
      reading = doubtFrom(error, file, text())
    }
    this.store?.set(key, stamp, reading, file)
    return reading
  }
}

/** The same doubt for every file, so that the summary names it. */
function noParser(error: unknown): Doubt {
  const cause = firstLine(error instanceof Error ? error.message : String(error)).split('. ', 1)[0]
  return {
    file: parserManifest() ?? fileURLToPath(import.meta.url),
    package: 'oxc-parser',
    text: `cannot be loaded, so the scan reads nothing; reinstall with optional dependencies (${cause})`,
  }
}
