import { existsSync, realpathSync, statSync } from 'node:fs'
import nodePath, { type PlatformPath } from 'node:path'

/** `file` as selectors and reports name it: from the root, with forward slashes. */
export function relativePath(root: string, file: string, path: PlatformPath = nodePath): string {
  return path.relative(root, file).split(path.sep).join('/')
}

export function isInside(folder: string, file: string, path: PlatformPath = nodePath): boolean {
  const relative = relativePath(folder, file, path)
  return relative !== '..' && !relative.startsWith('../') && !path.isAbsolute(relative)
}

/** Where a path that a user wrote may lead, whichever slashes and form of accents it has. */
export function spellingsOf(written: string): string[] {
  const path = written.trim().replaceAll('\\', '/')
  return [...new Set([path, path.normalize('NFC'), path.normalize('NFD')])]
}

/** The file in the first of `folders` that has it, or else where it would be in the first. */
export function findFile(written: string, folders: readonly string[]): string {
  const paths = folders.flatMap((folder) =>
    spellingsOf(written).map((path) => nodePath.resolve(folder, path)),
  )
  return paths.find((path) => existsSync(path)) ?? paths[0] ?? ''
}

/** Whether it exists and is no folder. A pipe or a device counts. */
export function isFile(file: string): boolean {
  return existsSync(file) && !statSync(file).isDirectory()
}

/** Resolves the links in as much of an absolute path as exists. */
export function realPath(file: string): string {
  let existing = nodePath.normalize(file)
  const whole = existing
  while (!existsSync(existing)) {
    const parent = nodePath.dirname(existing)
    if (parent === existing) return file
    existing = parent
  }
  const rest = whole.slice(existing.length)
  return rest === '' ? realpathSync(existing) : nodePath.join(realpathSync(existing), rest)
}

export function cacheFolder(root: string): string {
  return nodePath.join(root, 'node_modules', '.cache', 'testfilter')
}
