import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { isFile } from './discover.js'

const EXTENSIONS = ['', '.js', '.mjs', '.cjs', '.ts', '.mts', '.cts']

/** A path from the first of `folders` that has it, or else a package that one of them can import. */
export function resolveModule(name: string, folders: readonly string[]): string | undefined {
  const path = name.replaceAll('\\', '/').replace(/^<rootDir>/, '.')
  const file = folders
    .flatMap((folder) => EXTENSIONS.map((extension) => resolve(folder, path + extension)))
    .find(isFile)
  if (file !== undefined) return file
  for (const folder of folders) {
    try {
      return createRequire(join(folder, 'package.json')).resolve(path)
    } catch {
      // The caller reports a name that no folder can resolve.
    }
  }
  return undefined
}
