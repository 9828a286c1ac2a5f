import { existsSync, realpathSync } from 'node:fs'
import nodePath, { type PlatformPath } from 'node:path'

/** `file` as selectors and reports name it: from the root, with forward slashes. */
export function relativePath(root: string, file: string, path: PlatformPath = nodePath): string {
  return path.relative(root, file).split(path.sep).join('/')
}

export function isInside(folder: string, file: string, path: PlatformPath = nodePath): boolean {
  const relative = relativePath(folder, file, path)
  return relative !== '..' && !relative.startsWith('../') && !path.isAbsolute(relative)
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
