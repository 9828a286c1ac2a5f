import { dirname, extname } from 'node:path'
import { cached } from '#core'
import type { Resolution, Resolver } from '../host.js'
import { Folders } from './folders.js'

/** Resolves imports with as few calls of the runner's resolver as possible. */
export function cachedResolver(resolver: Resolver): Resolver['resolve'] {
  const results = new Map<string, Resolution | Promise<Resolution>>()
  const dependencies = new Map<string, ReturnType<Resolver['dependsOn']>>()
  const folders = new Folders()
  return (specifier, importer, kind) => {
    const folder = dirname(importer)
    const dependsOn = cached(dependencies, specifier, () => resolver.dependsOn(specifier))
    const files = dependsOn === 'path' ? folders.filesAt(folder, specifier) : undefined
    if (files) return files
    const shared = dependsOn === 'package' ? folders.packageFolderOf(folder) : folder
    const from = dependsOn === 'file' ? importer : shared
    const key = `${kind} ${extname(importer)} ${specifier}\0${from}`
    return cached(results, key, () => resolver.resolve(specifier, importer, kind))
  }
}
