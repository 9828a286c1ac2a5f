import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { cached, firstLine, messageOf, type Doubt } from '#core'
import { isAsset } from '../api/names.js'
import { hashOf } from '../cache/fingerprints.js'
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
    readonly cache: ScanCache | undefined,
    private readonly trust: readonly string[],
  ) {}

  /** Reads a setup file. One of the project's own has stricter rules than an imported module. */
  setupFile(file: string): Promise<FactsOrDoubt> {
    const isOwn = packageOf(file) === undefined
    return isOwn ? this.read(file, 'setup-file') : this.importedModule(file)
  }

  importedModule(file: string): Promise<FactsOrDoubt> {
    return cached(this.#imported, file, () =>
      this.read(file, packageOf(file) === undefined ? 'imported' : 'package'),
    )
  }

  /** Installed files are cached by their fingerprint on disk, and others by their text. */
  async read(file: string, role: Role, source?: string): Promise<FactsOrDoubt> {
    if (role !== 'test-file' && (isAsset(file) || isTrusted(this.trust, file))) return EMPTY_FACTS
    const text = (): string => (source ??= readFileSync(file, 'utf8'))
    const key = role === 'package' ? file : `${role} ${file}`
    let fingerprint = ''
    let facts: FactsOrDoubt | undefined
    try {
      if (this.cache)
        fingerprint = role === 'package' ? this.cache.fingerprints.of(file) : hashOf(text())
      facts = this.cache?.get(key, fingerprint)
      if (facts) return facts
      const parsing = await (this.#parsing ??= import('../parsing.js').catch(missingParserDoubt))
      if (isDoubt(parsing)) return parsing
      const { readFacts, readPackage } = parsing
      facts = role === 'package' ? readPackage(file, text()) : readFacts(file, text(), role)
    } catch (error) {
      facts = doubtFrom(error, file, source)
      // Any other error may not happen again, so it is not cached.
      if (!(error instanceof DoubtError)) return facts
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
