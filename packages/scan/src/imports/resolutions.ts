import { dirname, extname } from 'node:path'
import type { ImportKind, Resolution, Resolver } from '../host.js'
import { Folders } from './folders.js'

/** Asks the runner to resolve as few imports as it can, and each of those once. */
export class Resolutions {
  readonly #known = new Map<string, Resolution | Promise<Resolution>>()
  readonly #dependences = new Map<string, ReturnType<Resolver['dependsOn']>>()
  readonly #folders = new Folders()

  constructor(private readonly resolver: Resolver) {}

  of(specifier: string, importer: string, kind: ImportKind): Resolution | Promise<Resolution> {
    const folder = dirname(importer)
    const reach = this.#dependences.get(specifier) ?? this.resolver.dependsOn(specifier)
    this.#dependences.set(specifier, reach)
    const files = reach === 'path' ? this.#folders.filesAt(folder, specifier) : undefined
    if (files) return files
    const from =
      reach === 'file'
        ? importer
        : reach === 'package'
          ? this.#folders.packageFolderOf(folder)
          : folder
    const key = `${kind} ${extname(importer)} ${specifier}\0${from}`
    const resolution = this.#known.get(key) ?? this.resolver.resolve(specifier, importer, kind)
    this.#known.set(key, resolution)
    return resolution
  }
}
