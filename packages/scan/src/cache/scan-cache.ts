import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, extname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { cacheFolder } from '#core'
import { parserManifest } from '../installed.js'
import { FileFingerprints, hashOf } from './fingerprints.js'

/** The file that an entry is about, the fingerprint for which it is valid, and its value. */
type Entry = readonly [path: string, fingerprint: string, value: unknown]

const CHECKSUM_BYTES = 32

/**
 * Keeps the scan's results between runs, in one JSON file for each project.
 *
 * The file starts with a checksum of the scan's own code and of the rest of the file. That one
 * check rejects a cache that is outdated, damaged or half-written, so writes need no lock.
 */
export class ScanCache {
  readonly fingerprints = new FileFingerprints()
  readonly #file: string
  readonly #version = scanVersion()
  readonly #entries: Map<string, Entry>
  readonly #used = new Set<string>()
  #hasChanged = false

  constructor(root: string, project: string) {
    this.#file = join(cacheFolder(root), 'scan', `${hashOf(project).slice(0, 16)}.cache`)
    this.#entries = new Map(this.#load())
  }

  /** The value, if it was set with this fingerprint. The caller knows its type. */
  get<T>(key: string, fingerprint: string): T | undefined {
    const entry = this.#entries.get(key)
    this.#used.add(key)
    return entry?.[1] === fingerprint ? (entry[2] as T) : undefined
  }

  /** Adds an entry. It is kept while `path` exists, or else while runs use it. */
  set(key: string, fingerprint: string, value: unknown, path = ''): void {
    this.#used.add(key)
    this.#entries.set(key, [path, fingerprint, value])
    this.#hasChanged = true
  }

  delete(key: string): void {
    this.#entries.delete(key)
  }

  save(): void {
    if (!this.#hasChanged) return
    this.#hasChanged = false
    const kept = [...this.#entries].filter(
      ([key, [path]]) => this.#used.has(key) || existsSync(path),
    )
    const body = Buffer.from(JSON.stringify(kept))
    try {
      mkdirSync(dirname(this.#file), { recursive: true })
      writeFileSync(this.#file, Buffer.concat([this.#checksum(body), body]))
    } catch {
      // A folder that cannot be written costs the next run some time, and changes no result.
    }
  }

  #load(): [string, Entry][] {
    try {
      const bytes = readFileSync(this.#file)
      const body = bytes.subarray(CHECKSUM_BYTES)
      const isIntact = this.#checksum(body).equals(bytes.subarray(0, CHECKSUM_BYTES))
      return isIntact ? JSON.parse(body.toString()) : []
    } catch {
      // A cache that is missing or unreadable is an empty one.
      return []
    }
  }

  #checksum(body: Buffer): Buffer {
    return createHash('sha256').update(this.#version).update(body).digest()
  }
}

/** A hash of all that affects how a source is read: Node, the parser and our own code. */
function scanVersion(): string {
  const self = fileURLToPath(import.meta.url)
  const hash = createHash('sha256')
    .update(process.version)
    .update(readFileSync(parserManifest() ?? self))
  for (const name of readdirSync(dirname(self))) {
    if (extname(name) === extname(self)) hash.update(readFileSync(join(dirname(self), name)))
  }
  return hash.digest('hex')
}
