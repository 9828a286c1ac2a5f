// Finds config files. It only lists them, since it must also find a second one, and run none.
import { existsSync, lstatSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { isFile, relativePath } from '../platform/paths.js'
import type { ConfigErrors } from '../platform/errors.js'
import { readText } from '../platform/text.js'

export const LOCAL_FILE = '.testfilterrc.local'
const SCRIPTS = ['.js', '.cjs', '.mjs', '.ts', '.cts', '.mts']
const RC_ENDINGS = ['', '.json', '.yaml', '.yml', ...SCRIPTS]
const CONFIG_FILES = [
  ...RC_ENDINGS.map((ending) => `.testfilterrc${ending}`),
  ...RC_ENDINGS.map((ending) => `.config/testfilterrc${ending}`),
  ...[...SCRIPTS, '.json'].map((ending) => `testfilter.config${ending}`),
]

/** The folders from `start` up to the root of its repository, or of the file system if it is in none. */
export function foldersUp(start: string): string[] {
  const parent = dirname(start)
  return parent === start || existsSync(join(start, '.git'))
    ? [start]
    : [start, ...foldersUp(parent)]
}

/** The folder of the nearest package.json, within the repository. */
export function packageFolder(start: string): string | undefined {
  return foldersUp(start).find((folder) => existsSync(join(folder, 'package.json')))
}

/** The files whose coming or going would change which config applies. */
export function candidatesIn(folder: string): string[] {
  return [...CONFIG_FILES, LOCAL_FILE].map((name) => join(folder, name))
}

/** Where the paths of a config start: at its folder, or for one in `.config`, at the folder above. */
export function folderOfConfig(config: string): string {
  const above = dirname(dirname(config))
  return CONFIG_FILES.includes(relativePath(above, config)) ? above : dirname(config)
}

/** The nearest config at or above `start`. */
export function findConfig(start: string, problems: ConfigErrors): string | undefined {
  for (const folder of foldersUp(start)) {
    const config = configIn(folder, problems)
    if (config !== undefined) return config
  }
  return undefined
}

/** The config in this very folder. Two of them are an error. */
export function configIn(folder: string, problems: ConfigErrors): string | undefined {
  const [config, twin] = ['package.json', ...CONFIG_FILES]
    .map((name) => join(folder, name))
    .filter((file) =>
      basename(file) === 'package.json' ? isFile(file) && hasKey(file) : isFileOrLink(file),
    )
  if (config !== undefined && twin !== undefined) {
    const names = [config, twin].map((file) => relativePath(folder, file)).join(' and ')
    problems.add({ source: folder }, `two configs in one folder: ${names}`, 'keep one of them')
  }
  return config
}

/** A link that leads nowhere counts, so that reading it fails, and no other config takes its place. */
function isFileOrLink(file: string): boolean {
  if (existsSync(file)) return isFile(file)
  try {
    return lstatSync(file, { throwIfNoEntry: false }) !== undefined
  } catch {
    // Its folder is a file, or is closed to us.
    return false
  }
}

function hasKey(manifest: string): boolean {
  let text = ''
  try {
    text = readText(manifest).text
    return Object.hasOwn(Object(JSON.parse(text)) as object, 'testfilter')
  } catch {
    // If it may be ours, reading it as a config will say where it is broken.
    return /"testfilter"\s*:\s*[{[]/.test(text)
  }
}
