import { existsSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join } from 'node:path'
import { messageOf, type Problems } from '../diagnostics/problem.js'
import { readText } from '../files/text.js'

const require = createRequire(import.meta.url)

export const LOCAL_FILE = '.testfilterrc.local'
const SCRIPTS = ['.js', '.cjs', '.mjs', '.ts']
const CONFIG_FILES = [
  ...['', '.json', '.yaml', '.yml', ...SCRIPTS].map((extension) => `.testfilterrc${extension}`),
  ...SCRIPTS.map((extension) => `testfilter.config${extension}`),
]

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
    // cosmiconfig stops at its first find, and passes over a file that it may not read.
    const present = CONFIG_FILES.map((name) => join(folder, name)).filter(isFile)
    const [config, twin] = new Set([...search(folder, problems), ...present])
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
function search(folder: string, problems: Problems): string[] {
  const { cosmiconfigSync } = require('cosmiconfig') as typeof import('cosmiconfig')
  const loader = (file: string): object =>
    basename(file) === 'package.json' ? { testfilter: hasKey(file) ? {} : undefined } : {}
  const extensions = ['noExt', '.json', '.yaml', '.yml', ...SCRIPTS]
  try {
    const found = cosmiconfigSync('testfilter', {
      searchPlaces: ['package.json', ...CONFIG_FILES],
      searchStrategy: 'none',
      cache: false,
      loaders: Object.fromEntries(extensions.map((extension) => [extension, loader])),
    }).search(folder)
    return found ? [found.filepath] : []
  } catch (error) {
    problems.add({ source: folder }, `cannot search for a config: ${messageOf(error)}`)
    return []
  }
}

function hasKey(manifest: string): boolean {
  const { text } = readText(manifest)
  try {
    return Object.hasOwn(Object(JSON.parse(text)) as object, 'testfilter')
  } catch {
    // If it may be ours, reading it as a config will say where it is broken.
    return /"testfilter"\s*:\s*[{[]/.test(text)
  }
}

export function isFile(file: string): boolean {
  return existsSync(file) && !statSync(file).isDirectory()
}
