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
  if (existsSync(file)) return realpathSync(file)
  const parent = nodePath.dirname(file)
  return parent === file ? file : nodePath.join(realPath(parent), nodePath.basename(file))
}
