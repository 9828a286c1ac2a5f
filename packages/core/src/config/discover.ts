// Finds config files, with cosmiconfig.
import { accessSync, constants, existsSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join } from 'node:path'
import { isFile, relativePath } from '../platform/paths.js'
import type { Problems } from '../platform/problem.js'
import { LARGEST_FILE, readText } from '../platform/text.js'

const require = createRequire(import.meta.url)

export const LOCAL_FILE = '.testfilterrc.local'
const SCRIPTS = ['.js', '.cjs', '.mjs', '.ts', '.cts', '.mts']
const RC_ENDINGS = ['', '.json', '.yaml', '.yml', ...SCRIPTS]
const CONFIG_FILES = [
  ...RC_ENDINGS.map((ending) => `.testfilterrc${ending}`),
  ...RC_ENDINGS.map((ending) => `.config/testfilterrc${ending}`),
  ...[...SCRIPTS, '.json'].map((ending) => `testfilter.config${ending}`),
]

interface Explorer {
  getSearchPlacesForDir(...parameters: unknown[]): string[]
  search(folder: string): { filepath: string } | null
}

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

/** Where the paths of a config start: at its folder, or for one in `.config`, at the folder above. */
export function folderOfConfig(config: string): string {
  const above = dirname(dirname(config))
  return CONFIG_FILES.includes(relativePath(above, config)) ? above : dirname(config)
}

/** The nearest config at or above `start`. */
export function findConfig(start: string, problems: Problems): string | undefined {
  for (const folder of foldersUp(start)) {
    const config = configIn(folder, problems)
    if (config !== undefined) return config
  }
  return undefined
}

export function configIn(folder: string, problems: Problems): string | undefined {
  const [config, twin] = search(folder, ['package.json', ...CONFIG_FILES])
  if (config !== undefined && twin !== undefined) {
    const names = [config, twin].map((file) => relativePath(folder, file)).join(' and ')
    problems.add({ source: folder }, `two configs in one folder: ${names}`, 'keep one of them')
  }
  return config
}

/**
 * All configs at `places`. This uses the explorer's class, because cosmiconfig's factory runs
 * `.config/config.js`. The loader only says "found": reading is ours, for encodings and line numbers.
 */
function search(folder: string, places: readonly string[]): string[] {
  const { ExplorerSync } = require('cosmiconfig/dist/ExplorerSync.js') as {
    ExplorerSync: new (options: object) => Explorer
  }
  const refused: string[] = []
  class GuardedExplorer extends ExplorerSync {
    // It would pass over a file that it may not read, and read one of any size.
    override getSearchPlacesForDir(...parameters: unknown[]): string[] {
      return super.getSearchPlacesForDir(...parameters).filter((file) => {
        if (!isFile(file)) return false
        if (!canBeRead(file)) refused.push(file)
        return !refused.includes(file)
      })
    }
  }
  const file = new GuardedExplorer({
    moduleName: 'testfilter',
    searchPlaces: places,
    searchStrategy: 'none',
    ignoreEmptySearchPlaces: false,
    loaders: { default: (): object => ({ testfilter: {} }) },
    transform: (result: unknown): unknown => result,
  }).search(folder)?.filepath
  const rest = places.slice(places.findIndex((place) => join(folder, place) === file) + 1)
  const found = file === undefined ? refused : [file, ...search(folder, rest), ...refused]
  return [...new Set(found)].filter((each) => basename(each) !== 'package.json' || hasKey(each))
}

function canBeRead(file: string): boolean {
  try {
    accessSync(file, constants.R_OK)
    const stats = statSync(file)
    return stats.isFile() && stats.size <= LARGEST_FILE
  } catch {
    // Reading it as the config will say why.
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

export { isFile }
