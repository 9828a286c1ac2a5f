// What lets a report be read on another machine.
import { existsSync, readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join } from 'node:path'

export type Portable = (text: string) => string

/** Spells the paths in a text from the root, also those above it, and else from the home folder. */
export function withoutMachinePaths(root: string): Portable {
  const prefixes = new Map<string, string>()
  const add = (folder: string, prefix: string): void => {
    const slashed = folder.replaceAll('\\', '/')
    for (const spelling of [folder, slashed, encodeURI(slashed)]) {
      if (!prefixes.has(spelling)) prefixes.set(spelling, prefix)
    }
  }
  // A folder at the top, such as /api or /app, is as likely to be a route in an assertion.
  const isTop = (folder: string): boolean => dirname(dirname(folder)) === dirname(folder)
  if (dirname(root) !== root) add(root, '')
  if (dirname(homedir()) !== homedir()) add(homedir(), '~/')
  for (let [folder, up] = [dirname(root), '../']; !isTop(folder); folder = dirname(folder)) {
    add(folder, up)
    up += '../'
  }
  if (prefixes.size === 0) return (text) => text
  const folders = [...prefixes.keys()]
    .toSorted((a, b) => b.length - a.length)
    .map((folder) => folder.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'))
  const start = String.raw`(?<=^|[\s'"\x60([<=,!]|\x1b\[\d+m)(?:file:///?|/@fs/?)??`
  const path = new RegExp(String.raw`${start}(${folders.join('|')})(?:([\\/])|(?![\w.-]))`, 'g')
  return (text) =>
    /[\\/]/.test(text)
      ? text.replace(path, (_, folder: string, slash?: string) => {
          const prefix = prefixes.get(folder) ?? ''
          return slash ? prefix : prefix.slice(0, -1) || '.'
        })
      : text
}

export function packageNameOf(folder: string): string | null {
  const file = join(folder, 'package.json')
  if (!existsSync(file)) return dirname(folder) === folder ? null : packageNameOf(dirname(folder))
  try {
    const { name } = JSON.parse(readFileSync(file, 'utf8').trim()) as { name?: unknown }
    return typeof name === 'string' ? name : null
  } catch {
    // The runner has the say on a broken package.json. The report can do without the name.
    return null
  }
}
