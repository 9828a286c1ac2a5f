import { createHash } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, extname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { deserialize, serialize } from 'node:v8'
import { cacheFolder } from '#core'
import type { Reading } from '../facts.js'

const SEAL_BYTES = 32

/**
 * Keeps what each module's source says from one run to the next, in a file per module.
 *
 * An entry starts with a hash of the scan's own code, the module's source and the rest of the
 * entry. That one check refuses whatever is stale, damaged or half-written, so writes need no lock.
 */
export class FactsCache {
  readonly #folder: string
  readonly #version = scanVersion()
  #hasFolder = false

  constructor(root: string) {
    this.#folder = join(cacheFolder(root), 'scan')
  }

  get(key: string, source: string): Reading | undefined {
    let entry: Buffer
    try {
      entry = readFileSync(this.#pathOf(key))
    } catch {
      // An entry that is missing or unreadable is a miss.
      return undefined
    }
    const body = entry.subarray(SEAL_BYTES)
    const isIntact = this.#seal(key, source, body).equals(entry.subarray(0, SEAL_BYTES))
    return isIntact ? deserialize(body) : undefined
  }

  set(key: string, source: string, reading: Reading): void {
    const body = serialize(reading)
    try {
      if (!this.#hasFolder) mkdirSync(this.#folder, { recursive: true })
      this.#hasFolder = true
      writeFileSync(this.#pathOf(key), Buffer.concat([this.#seal(key, source, body), body]))
    } catch {
      // A folder that cannot be written costs the next run some time, and changes no result.
    }
  }

  #pathOf(key: string): string {
    return join(this.#folder, createHash('sha256').update(key).digest('hex').slice(0, 32))
  }

  #seal(key: string, source: string, body: Buffer): Buffer {
    const head = `${this.#version}\0${key}\0${source.length}\0`
    return createHash('sha256').update(head).update(source).update(body).digest()
  }
}

/** Changes with anything that could read the same source in another way. */
function scanVersion(): string {
  const self = fileURLToPath(import.meta.url)
  const hash = createHash('sha256').update(process.version).update(parserManifest())
  for (const name of readdirSync(dirname(self))) {
    if (extname(name) === extname(self)) hash.update(readFileSync(join(dirname(self), name)))
  }
  return hash.digest('hex')
}

function parserManifest(): string {
  try {
    return readFileSync(createRequire(import.meta.url).resolve('oxc-parser/package.json'), 'utf8')
  } catch {
    // Without a parser nothing is read, and so nothing is kept.
    return ''
  }
}
