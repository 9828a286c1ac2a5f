import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { cached, firstLine, messageOf, type Doubt } from '#core'
import { isAsset } from '../api/names.js'
import { hashOf, type FileFingerprints } from '../cache/fingerprints.js'
import type { ScanCache } from '../cache/scan-cache.js'
import { DoubtError, doubtFrom, isDoubt } from '../doubt.js'
import { EMPTY_FACTS, type ModuleRole, type FactsOrDoubt } from '../facts.js'
import { isTrusted, packageOf, parserManifest } from '../installed.js'

type Parsing = typeof import('../parsing.js')
type Role = ModuleRole | 'package'

/** Gives the facts of each module, from the cache or else by parsing it. */
export class ModuleReader {
  readonly #imported = new Map<string, Promise<FactsOrDoubt>>()
  #parsing: Promise<Parsing | Doubt> | undefined

  constructor(
    private readonly cache: ScanCache | undefined,
    private readonly fingerprints: FileFingerprints,
    private readonly trust: readonly string[],
  ) {}

  testFile(file: string, source: string): Promise<FactsOrDoubt> {
    return this.#read(file, 'test-file', source)
  }

  /** Reads a setup file. One of the project's own has stricter rules than an imported module. */
  async setupFile(file: string): Promise<FactsOrDoubt> {
    const isOwn = packageOf(file) === undefined
    return isOwn ? this.#readModule(file, 'setup-file') : this.importedModule(file)
  }

  importedModule(file: string): Promise<FactsOrDoubt> {
    const role = packageOf(file) === undefined ? 'imported' : 'package'
    return cached(this.#imported, file, () => this.#readModule(file, role))
  }

  async #readModule(file: string, role: Role): Promise<FactsOrDoubt> {
    if (isAsset(file) || isTrusted(this.trust, file)) return EMPTY_FACTS
    return this.#read(file, role).catch((error) => doubtFrom(error, file))
  }

  /** Installed files are cached by their fingerprint on disk, and others by their text. */
  async #read(file: string, role: Role, source?: string): Promise<FactsOrDoubt> {
    const text = (): string => (source ??= readFileSync(file, 'utf8'))
    const key = role === 'package' ? file : `${role} ${file}`
    const fingerprint = role === 'package' ? this.fingerprints.of(file) : hashOf(text())
    let facts = this.cache?.get<FactsOrDoubt>(key, fingerprint)
    if (facts) return facts
    const parsing = await (this.#parsing ??= import('../parsing.js').catch(missingParserDoubt))
    if (isDoubt(parsing)) return parsing
    try {
      const { readFacts, readPackage } = parsing
      facts = role === 'package' ? readPackage(file, text()) : readFacts(file, text(), role)
    } catch (error) {
      // Any other error may not happen again, so it is not cached.
      if (!(error instanceof DoubtError)) throw error
      facts = doubtFrom(error, file, text())
    }
    this.cache?.set(key, fingerprint, facts, file)
    return facts
  }
}

/** The same doubt for every file, so that the summary names it. */
function missingParserDoubt(error: unknown): Doubt {
  const cause = firstLine(messageOf(error)).split('. ', 1)[0]
  return {
    file: parserManifest() ?? fileURLToPath(import.meta.url),
    package: 'oxc-parser',
    text: `cannot be loaded, so the scan reads nothing; reinstall with optional dependencies (${cause})`,
  }
}
