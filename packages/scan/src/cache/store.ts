import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, extname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { cacheFolder } from '#core'
import { parserManifest } from '../installed.js'

/** The path that an entry is about, the stamp under which it holds, and its value. */
type Entry = readonly [path: string, stamp: string, value: unknown]

const SEAL_BYTES = 32

/**
 * Keeps what the scan has learned from one run to the next, in one file of JSON for each project.
 *
 * The file starts with a hash of the scan's own code and of the rest of the file. That one check
 * refuses whatever is outdated, damaged or half-written, so writes need no lock.
 */
export class Store {
  readonly #file: string
  readonly #version = scanVersion()
  readonly #entries: Map<string, Entry>
  readonly #used = new Set<string>()
  #hasChanged = false

  constructor(root: string, project: string) {
    const name = createHash('sha256').update(project).digest('hex').slice(0, 16)
    this.#file = join(cacheFolder(root), 'scan', `${name}.cache`)
    this.#entries = new Map(this.#load())
  }

  /** The caller knows the type, since the same code wrote the value. */
  get<T>(key: string, stamp: string): T | undefined {
    const entry = this.#entries.get(key)
    this.#used.add(key)
    return entry?.[1] === stamp ? (entry[2] as T) : undefined
  }

  /** The entry is kept for as long as `path` exists, or else as long as runs use it. */
  set(key: string, stamp: string, value: unknown, path = ''): void {
    this.#used.add(key)
    this.#entries.set(key, [path, stamp, value])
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
      writeFileSync(this.#file, Buffer.concat([this.#seal(body), body]))
    } catch {
      // A folder that cannot be written costs the next run some time, and changes no result.
    }
  }

  #load(): [string, Entry][] {
    try {
      const bytes = readFileSync(this.#file)
      const body = bytes.subarray(SEAL_BYTES)
      const isIntact = this.#seal(body).equals(bytes.subarray(0, SEAL_BYTES))
      return isIntact ? JSON.parse(body.toString()) : []
    } catch {
      // A cache that is missing or unreadable is an empty one.
      return []
    }
  }

  #seal(body: Buffer): Buffer {
    return createHash('sha256').update(this.#version).update(body).digest()
  }
}

/** Changes with anything that could read the same source in another way. */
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
