import { dirname, extname } from 'node:path'
import { cached } from '#core'
import type { ImportKind, Resolution, Resolver } from '../host.js'
import { Folders } from './folders.js'

/** Resolves imports with as few calls of the runner's resolver as possible. */
export class CachedResolver {
  readonly #results = new Map<string, Resolution | Promise<Resolution>>()
  readonly #dependsOn = new Map<string, ReturnType<Resolver['dependsOn']>>()
  readonly #folders = new Folders()

  constructor(private readonly resolver: Resolver) {}

  resolve(specifier: string, importer: string, kind: ImportKind): Resolution | Promise<Resolution> {
    const folder = dirname(importer)
    const dependsOn = cached(this.#dependsOn, specifier, () => this.resolver.dependsOn(specifier))
    const files = dependsOn === 'path' ? this.#folders.filesAt(folder, specifier) : undefined
    if (files) return files
    const shared = dependsOn === 'package' ? this.#folders.packageFolderOf(folder) : folder
    const from = dependsOn === 'file' ? importer : shared
    const key = `${kind} ${extname(importer)} ${specifier}\0${from}`
    return cached(this.#results, key, () => this.resolver.resolve(specifier, importer, kind))
  }
}
