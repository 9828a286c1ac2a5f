import { createRequire } from 'node:module'
import { isAbsolute, join, resolve } from 'node:path'
import { spellingsOf } from '../platform/paths.js'
import { isFile } from './discover.js'

const EXTENSIONS = ['', '.js', '.mjs', '.cjs', '.ts', '.mts', '.cts']

/** A path from the first of `folders` that has it, or else a package that one of them can import. */
export function resolveModule(name: string, folders: readonly string[]): string | undefined {
  const path = name
    .trim()
    .replaceAll('\\', '/')
    .replace(/^<rootDir>/, '.')
  const file = folders
    .flatMap((folder) => spellingsOf(path).map((spelling) => resolve(folder, spelling)))
    .flatMap((base) => EXTENSIONS.map((extension) => base + extension))
    .find(isFile)
  if (file !== undefined) return file
  for (const folder of folders) {
    try {
      const found = createRequire(join(folder, 'package.json')).resolve(path)
      // One of Node's own modules resolves to its bare name.
      if (isAbsolute(found)) return found
    } catch {
      // The caller reports a name that no folder can resolve.
    }
  }
  return undefined
}
