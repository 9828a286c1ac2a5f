import { dirname, join } from 'node:path'
import { cached } from '#core'
import { isAsset } from '../api/names.js'
import type { Resolution, Resolver } from '../host.js'
import { packageNamedBy, packageOf } from '../installed.js'
import { hashOf } from './fingerprints.js'
import type { ScanCache } from './scan-cache.js'

interface Entry {
  readonly modules: readonly string[]
  /** The folders and `package.json` files that decided how their imports resolve. */
  readonly watched: readonly string[]
  readonly fingerprint: string
}

/**
 * The installed modules that an earlier run found clean: neither they nor anything that they import
 * can declare a test. They are skipped until one of them, or a watched path, changes.
 */
export class CleanPackages {
  readonly #key: string
  readonly #modules: Set<string>
  readonly #watched: Set<string>
  readonly #searches = new Map<string, boolean>()

  constructor(
    private readonly cache: ScanCache,
    { text, files }: Resolver['settings'],
    trust: readonly string[],
  ) {
    const { fingerprints } = cache
    this.#key = `packages ${hashOf(JSON.stringify([text, fingerprints.ofAll(files), trust]))}`
    const entry = cache.get<Entry>(this.#key, '')
    const isCurrent =
      entry && entry.fingerprint === fingerprints.ofAll([...entry.modules, ...entry.watched])
    this.#modules = new Set(isCurrent ? entry.modules : [])
    this.#watched = new Set(isCurrent ? entry.watched : [])
  }

  has(file: string): boolean {
    return this.#modules.has(file)
  }

  /**
   * Watches the paths that decide how an installed module's import resolves. Returns false if that
   * is not enough, as for a missing file, which may turn up in any folder.
   */
  watchImport(importer: string, specifier: string, found: Resolution): boolean {
    const folder = dirname(importer)
    this.#watchNearest(folder, 'package.json')
    const isPackage = /^[@\w]/.test(specifier)
    const isInstalled =
      isPackage &&
      this.#watchNearest(folder, `node_modules/${packageNamedBy(specifier)}/package.json`)
    if (typeof found === 'string') return isAsset(specifier) || (isPackage && !isInstalled)
    if (!isPackage) this.#watch(dirname(join(folder, specifier)))
    for (const file of found) {
      this.#watchNearest(dirname(file), 'package.json')
      this.#watchFolders(dirname(file))
    }
    return true
  }

  /** Records that these modules are clean. */
  add(files: readonly string[]): void {
    if (files.every((file) => this.has(file))) return
    for (const file of files) {
      this.#modules.add(file)
      // Its facts are no longer needed, and would make the cache slow to load.
      this.cache.delete(file)
    }
    const [modules, watched] = [[...this.#modules], [...this.#watched]]
    const fingerprint = this.cache.fingerprints.ofAll([...modules, ...watched])
    this.cache.set(this.#key, '', { modules, watched, fingerprint } satisfies Entry)
  }

  /** Watches a path, and returns whether it exists. */
  #watch(path: string): boolean {
    this.#watched.add(path)
    return this.cache.fingerprints.of(path) !== ''
  }

  /** Watches a folder and its parents in the package, where a new file could shadow it. */
  #watchFolders(folder: string): void {
    this.#watch(folder)
    const name = packageOf(folder)
    if (name !== undefined && name === packageOf(dirname(folder)))
      this.#watchFolders(dirname(folder))
  }

  /** Watches each place where a search upwards for `path` looks. Returns whether it is found. */
  #watchNearest(folder: string, path: string): boolean {
    return cached(this.#searches, `${folder}\0${path}`, () => {
      const [first = path] = path.split('/')
      if (this.cache.fingerprints.of(join(folder, first)) === '') {
        // Watching an installed folder covers all that is missing from it. Others change too often.
        this.#watch(packageOf(folder) === undefined ? join(folder, first) : folder)
      } else if (this.#watch(join(folder, path))) return true
      return dirname(folder) !== folder && this.#watchNearest(dirname(folder), path)
    })
  }
}
