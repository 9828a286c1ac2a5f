// Finds config files, with cosmiconfig.
import { accessSync, constants, existsSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join } from 'node:path'
import { isFile, relativePath } from '../platform/paths.js'
import type { ConfigErrors } from '../platform/errors.js'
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
  toCosmiconfigResult(file: string): unknown
  search(folder: string): unknown
}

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
  const [config, twin] = search(folder)
  if (config !== undefined && twin !== undefined) {
    const names = [config, twin].map((file) => relativePath(folder, file)).join(' and ')
    problems.add({ source: folder }, `two configs in one folder: ${names}`, 'keep one of them')
  }
  return config
}

/**
 * All configs in a folder. This uses the explorer's class, because cosmiconfig's factory runs
 * `.config/config.js`. Its loader reads nothing: that is ours, for encodings and line numbers.
 */
function search(folder: string): string[] {
  const { ExplorerSync } = require('cosmiconfig/dist/ExplorerSync.js') as {
    ExplorerSync: new (options: object) => Explorer
  }
  const found: string[] = []
  class Collector extends ExplorerSync {
    /** It would pass over a file that it may not read, and read one of any size. */
    override getSearchPlacesForDir(...parameters: unknown[]): string[] {
      const files = super.getSearchPlacesForDir(...parameters).filter(isFile)
      found.push(...files.filter((file) => !canBeRead(file)))
      return files.filter((file) => !found.includes(file))
    }

    /** Without a result it searches on, and so finds a second config too. */
    override toCosmiconfigResult(file: string): null {
      found.push(file)
      return null
    }
  }
  new Collector({
    moduleName: 'testfilter',
    searchPlaces: ['package.json', ...CONFIG_FILES],
    searchStrategy: 'none',
    loaders: { default: (): object => ({}) },
    transform: (): null => null,
  }).search(folder)
  return found.filter((file) => basename(file) !== 'package.json' || hasKey(file))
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
