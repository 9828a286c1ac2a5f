import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { isAbsolute, join, resolve } from 'node:path'
import { findFile, isFile, realPath, spellingsOf } from '../platform/paths.js'

const EXTENSIONS = ['', '.js', '.mjs', '.cjs', '.ts', '.mts', '.cts']

/** Finds a module: by its path in the first of `folders` that has it, or else as a package. */
export function resolveModule(name: string, folders: readonly string[]): string | undefined {
  const path = slashed(name)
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

/** A package's name as it is, or else an absolute path. An installed package wins over a folder. */
export function packageOrPath(written: string, root: string): string {
  const name = slashed(written)
  const path = findFile(name, [root])
  const isInstalled = (): boolean =>
    (createRequire(join(root, 'package.json')).resolve.paths(name) ?? []).some((folder) =>
      existsSync(join(folder, name)),
    )
  const isPath = name.startsWith('.') || isAbsolute(name) || (existsSync(path) && !isInstalled())
  return isPath ? realPath(path) : name
}

function slashed(name: string): string {
  return name
    .trim()
    .replaceAll('\\', '/')
    .replace(/^<rootDir>/, '.')
}
