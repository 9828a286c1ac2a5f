import { dirname, join } from 'node:path'
import { packageIn, packageOf } from '../installed.js'
import { textStamp, type FileStamps } from './stamps.js'
import type { Store } from './store.js'

interface Remembered {
  readonly modules: readonly string[]
  /** The folders and manifests that decided where their imports lead. */
  readonly places: readonly string[]
  /** Of all those paths together. */
  readonly stamp: string
}

/**
 * The installed modules behind which an earlier run found nothing, under the same settings. They are
 * neither read nor followed again, until any of them, or any place that they rest on, changes.
 */
export class ClearedPackages {
  readonly #store: Store | undefined
  readonly #stamps: FileStamps
  readonly #key: string
  readonly #modules: Set<string>
  readonly #places: Set<string>
  readonly #searches = new Set<string>()

  constructor(store: Store | undefined, stamps: FileStamps, settings: string) {
    // Under Plug'n'Play, no folder shows where a package is found.
    this.#store = process.versions.pnp ? undefined : store
    this.#stamps = stamps
    this.#key = `packages ${textStamp(settings)}`
    const known = this.#store?.get<Remembered>(this.#key, '')
    const holds = known && known.stamp === stamps.ofAll([...known.modules, ...known.places])
    this.#modules = new Set(holds ? known.modules : [])
    this.#places = new Set(holds ? known.places : [])
  }

  has(file: string): boolean {
    return this.#modules.has(file)
  }

  /** Notes what decides where an installed module's import leads. */
  noteImport(importer: string, specifier: string, targets: readonly string[]): void {
    if (!this.#store) return
    const folder = dirname(importer)
    this.#noteNearest(folder, 'package.json')
    if (specifier.startsWith('.')) this.#note(dirname(join(folder, specifier)))
    else this.#noteNearest(folder, `node_modules/${packageIn(specifier)}/package.json`)
    for (const file of targets) {
      this.#note(dirname(file))
      this.#noteNearest(dirname(file), 'package.json')
    }
  }

  add(files: readonly string[]): void {
    if (!this.#store || files.every((file) => this.has(file))) return
    for (const file of files) {
      this.#modules.add(file)
      // What it says by itself is of no more use, and would only make the cache slow to load.
      this.#store.delete(file)
    }
    const [modules, places] = [[...this.#modules], [...this.#places]]
    const stamp = this.#stamps.ofAll([...modules, ...places])
    this.#store.set(this.#key, '', { modules, places, stamp } satisfies Remembered)
  }

  /** Returns whether the path exists. */
  #note(path: string): boolean {
    this.#places.add(path)
    return this.#stamps.of(path) !== ''
  }

  /** Notes the search for a file from a folder upwards. */
  #noteNearest(folder: string, path: string): void {
    const search = `${folder}\0${path}`
    if (this.#searches.has(search)) return
    this.#searches.add(search)
    const [first = path] = path.split('/')
    const hasStart = this.#stamps.of(join(folder, first)) !== ''
    // An installed folder stands for all that is not in it. Any other changes too often for that.
    if (!hasStart) this.#note(packageOf(folder) === undefined ? join(folder, first) : folder)
    const isFound = hasStart && this.#note(join(folder, path))
    if (!isFound && dirname(folder) !== folder) this.#noteNearest(dirname(folder), path)
  }
}
