import { dirname, join } from 'node:path'
import { isAsset } from '../api/names.js'
import type { Resolution } from '../host.js'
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
 * The installed modules that an earlier run found to declare no test, with all that they load. They
 * are skipped until one of them changes, or a folder or manifest that steers their imports does.
 */
export class ClearedPackages {
  readonly #store: Store | undefined
  readonly #key: string
  readonly #modules: Set<string>
  readonly #places: Set<string>
  readonly #searches = new Map<string, boolean>()

  constructor(
    store: Store | undefined,
    private readonly stamps: FileStamps,
    settings: string,
  ) {
    // Under Plug'n'Play, no folder shows where a package is found.
    this.#store = process.versions.pnp ? undefined : store
    this.#key = `packages ${textStamp(settings)}`
    const known = this.#store?.get<Remembered>(this.#key, '')
    const holds = known && known.stamp === stamps.ofAll([...known.modules, ...known.places])
    this.#modules = new Set(holds ? known.modules : [])
    this.#places = new Set(holds ? known.places : [])
  }

  has(file: string): boolean {
    return this.#modules.has(file)
  }

  /**
   * Notes what decides where an installed module's import leads, and returns whether that is all.
   * A file that is missing may turn up in any folder, and a package only where it was looked for.
   */
  noteImport(importer: string, specifier: string, found: Resolution): boolean {
    if (!this.#store) return false
    const folder = dirname(importer)
    this.#noteNearest(folder, 'package.json')
    const isPackage = /^[@\w]/.test(specifier)
    const isInstalled =
      isPackage && this.#noteNearest(folder, `node_modules/${packageIn(specifier)}/package.json`)
    if (typeof found === 'string') return isAsset(specifier) || (isPackage && !isInstalled)
    if (!isPackage) this.#note(dirname(join(folder, specifier)))
    for (const file of found) {
      this.#noteNearest(dirname(file), 'package.json')
      this.#noteFolders(dirname(file))
    }
    return true
  }

  add(files: readonly string[]): void {
    if (!this.#store || files.every((file) => this.has(file))) return
    for (const file of files) {
      this.#modules.add(file)
      // What it says by itself is of no more use, and would only make the cache slow to load.
      this.#store.delete(file)
    }
    const [modules, places] = [[...this.#modules], [...this.#places]]
    const stamp = this.stamps.ofAll([...modules, ...places])
    this.#store.set(this.#key, '', { modules, places, stamp } satisfies Remembered)
  }

  /** Returns whether the path exists. */
  #note(path: string): boolean {
    this.#places.add(path)
    return this.stamps.of(path) !== ''
  }

  /** Notes a folder and those around it in its package, where a new file may come to hide it. */
  #noteFolders(folder: string): void {
    this.#note(folder)
    const name = packageOf(folder)
    if (name !== undefined && name === packageOf(dirname(folder)))
      this.#noteFolders(dirname(folder))
  }

  /** Notes the search for a file from a folder upwards, and returns whether it is found. */
  #noteNearest(folder: string, path: string): boolean {
    const search = `${folder}\0${path}`
    let isFound = this.#searches.get(search)
    if (isFound !== undefined) return isFound
    const [first = path] = path.split('/')
    const hasStart = this.stamps.of(join(folder, first)) !== ''
    // An installed folder stands for all that is not in it. Any other changes too often for that.
    if (!hasStart) this.#note(packageOf(folder) === undefined ? join(folder, first) : folder)
    isFound =
      (hasStart && this.#note(join(folder, path))) ||
      (dirname(folder) !== folder && this.#noteNearest(dirname(folder), path))
    this.#searches.set(search, isFound)
    return isFound
  }
}
