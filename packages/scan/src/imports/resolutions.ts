import { dirname, extname, join } from 'node:path'
import { fileStamp, textStamp } from '../cache/stamps.js'
import type { Store } from '../cache/store.js'
import type { ImportKind, Resolution, Resolver } from '../host.js'
import { Folders } from './folders.js'
import { packageIn, packageOf } from './packages.js'

/** The files that an import gave, and the stamps of their folders. */
type Remembered = readonly [files: readonly string[], stamps: string]

/**
 * Asks the runner to resolve each import once. The project's own imports are resolved in every run.
 * One from a package to a package is remembered, until a folder or manifest that it rests on changes.
 */
export class Resolutions {
  readonly #resolver: Resolver
  readonly #store: Store | undefined
  readonly #settings: string
  readonly #settingFiles: string
  readonly #known = new Map<string, Resolution | Promise<Resolution>>()
  readonly #reaches = new Map<string, ReturnType<Resolver['dependsOn']>>()
  readonly #folders = new Folders()
  readonly #stamps = new Map<string, string>()
  readonly #manifests = new Map<string, string>()

  constructor(resolver: Resolver, store: Store | undefined) {
    const { text, files } = resolver.settings
    this.#resolver = resolver
    // Under Plug'n'Play, no folder shows where a package is found.
    this.#store = process.versions.pnp ? undefined : store
    this.#settings = textStamp(text).slice(0, 12)
    this.#settingFiles = textStamp(files.map(fileStamp).join())
  }

  of(specifier: string, importer: string, kind: ImportKind): Resolution | Promise<Resolution> {
    const folder = dirname(importer)
    const reach = this.#reaches.get(specifier) ?? this.#resolver.dependsOn(specifier)
    this.#reaches.set(specifier, reach)
    const files = reach === 'path' ? this.#folders.filesAt(folder, specifier) : undefined
    if (files) return files
    const from = reach === 'file' ? importer : reach === 'package' ? this.#folders.homeOf(folder) : folder
    const key = `${this.#settings} ${kind} ${extname(importer)} ${specifier}\0${from}`
    const resolution = this.#known.get(key) ?? this.#find(key, specifier, importer, kind)
    this.#known.set(key, resolution)
    return resolution
  }

  #find(
    key: string,
    specifier: string,
    importer: string,
    kind: ImportKind,
  ): Resolution | Promise<Resolution> {
    const store = this.#store
    if (!store || packageOf(importer) === undefined) {
      return this.#resolver.resolve(specifier, importer, kind)
    }
    const stamp = this.#startStamp(specifier, dirname(importer))
    const [files, stamps] = store.get<Remembered>(key, stamp) ?? []
    if (files && stamps === this.#folderStamps(files)) return files
    return Promise.resolve(this.#resolver.resolve(specifier, importer, kind)).then((found) => {
      if (typeof found !== 'string' && found.every((file) => packageOf(file) !== undefined)) {
        store.set(key, stamp, [found, this.#folderStamps(found)] satisfies Remembered, importer)
      }
      return found
    })
  }

  /** Stands for the importer's own manifest, and for where the search for the import starts. */
  #startStamp(specifier: string, folder: string): string {
    const start = specifier.startsWith('.')
      ? this.#stamp(dirname(join(folder, specifier)))
      : this.#manifest(folder, `node_modules/${packageIn(specifier)}/package.json`)
    return `${this.#settingFiles.slice(0, 12)},${this.#manifest(folder, 'package.json')},${start}`
  }

  #folderStamps(files: readonly string[]): string {
    return files.map((file) => this.#stamp(dirname(file))).join()
  }

  /** The stamp of the nearest such file, from a folder upwards. */
  #manifest(folder: string, path: string): string {
    const key = `${folder}\0${path}`
    const parent = dirname(folder)
    const stamp =
      this.#manifests.get(key) ??
      (fileStamp(join(folder, path)) || (parent === folder ? '' : this.#manifest(parent, path)))
    this.#manifests.set(key, stamp)
    return stamp
  }

  #stamp(folder: string): string {
    const stamp = this.#stamps.get(folder) ?? fileStamp(folder)
    this.#stamps.set(folder, stamp)
    return stamp
  }
}
