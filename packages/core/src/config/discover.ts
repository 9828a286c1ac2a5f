import { existsSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join } from 'node:path'
import type { Problems } from '../platform/problem.js'
import { readText } from '../platform/text.js'

const require = createRequire(import.meta.url)

export const LOCAL_FILE = '.testfilterrc.local'
const SCRIPTS = ['.js', '.cjs', '.mjs', '.ts']
const CONFIG_FILES = [
  ...['', '.json', '.yaml', '.yml', ...SCRIPTS].map((extension) => `.testfilterrc${extension}`),
  ...SCRIPTS.map((extension) => `testfilter.config${extension}`),
]
const SEARCH_PLACES = ['package.json', ...CONFIG_FILES]
const LARGEST_SEARCHED = 1024 * 1024

/** From `start` up to the root of its repository, or of the file system if it is in none. */
export function foldersUp(start: string): string[] {
  const parent = dirname(start)
  return parent === start || existsSync(join(start, '.git'))
    ? [start]
    : [start, ...foldersUp(parent)]
}

/** The files whose coming or going would change which config applies. */
export function candidatesIn(folder: string): string[] {
  return [...CONFIG_FILES, LOCAL_FILE].map((name) => join(folder, name))
}

/** The nearest config at or above `start`. */
export function findConfig(start: string, problems: Problems): string | undefined {
  for (const folder of foldersUp(start)) {
    // cosmiconfig stops at its first find, and passes over a file that is empty or unreadable.
    const present = SEARCH_PLACES.map((name) => join(folder, name)).filter(isConfig)
    // It also reads a file whole, whatever its size.
    const found = present.every(isSmall) ? search(folder) : []
    const [config, twin] = new Set([...found, ...present])
    if (config === undefined) continue
    if (twin !== undefined) {
      const message = `two configs in one folder: ${basename(config)} and ${basename(twin)}`
      problems.add({ source: folder }, message, 'keep one of them')
    }
    return config
  }
  return undefined
}

/** The loaders only say "found": reading is ours, for the sake of encodings and line numbers. */
function search(folder: string): string[] {
  const { cosmiconfigSync } = require('cosmiconfig') as typeof import('cosmiconfig')
  const loader = (file: string): object =>
    basename(file) === 'package.json' ? { testfilter: hasKey(file) ? {} : undefined } : {}
  const extensions = ['noExt', '.json', '.yaml', '.yml', ...SCRIPTS]
  try {
    const found = cosmiconfigSync('testfilter', {
      searchPlaces: SEARCH_PLACES,
      searchStrategy: 'none',
      cache: false,
      loaders: Object.fromEntries(extensions.map((extension) => [extension, loader])),
    }).search(folder)
    return found ? [found.filepath] : []
  } catch {
    // It first reads settings of its own from the working folder, and fails on files that are none
    // of ours, such as a package.json with a BOM. The usual places have been looked at anyway.
    return []
  }
}

function isConfig(file: string): boolean {
  return isFile(file) && (basename(file) !== 'package.json' || hasKey(file))
}

function isSmall(file: string): boolean {
  const stats = statSync(file)
  return stats.isFile() && stats.size <= LARGEST_SEARCHED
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

export function isFile(file: string): boolean {
  return existsSync(file) && !statSync(file).isDirectory()
}
