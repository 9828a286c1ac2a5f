// Takes this machine's folders out of a text. It needs no Node module, so it runs in browsers too.
import { cached } from './collections.js'

/** Makes a text fit to be read on another machine. */
export type Portable = (text: string) => string

/** Folders that hold the projects of many people, and so tell nothing of one. */
const SYSTEM_FOLDER = /^(?:[a-z]:)?(?:\/(?:home|Users|tmp|private|var|usr|opt|mnt|srv|etc))*$/i
const HOME_FOLDER = /^(?:(?:[a-z]:)?\/(?:home|Users)\/[^/]+|\/root)$/i
const { USERPROFILE, HOME } = globalThis.process?.env ?? {}

const patterns = new Map<string, RegExp>()

/** The folders of a Windows path. Their names may hold spaces, and its backslashes may be escaped. */
const WINDOWS_FOLDERS = /\b[a-z]:(\\\\?)(?:[^\s'"`,:\\]+(?: [^\s'"`,:\\]+){0,5}\1)*/gi

/** Spells paths from the root, also those above it, and else from the home folder. With slashes. */
export function withoutMachinePaths(
  text: string,
  root: string,
  home: string = USERPROFILE ?? HOME ?? '',
): string {
  const slashed = text.replace(WINDOWS_FOLDERS, (folders, separator: string) => {
    const path = folders.replaceAll(separator, '/')
    return withoutRootOrHome(path, root, home) === path ? folders : path
  })
  return withoutRootOrHome(slashed, root, home)
}

/** As `withoutMachinePaths`, but a Windows path keeps the backslashes that follow a space. */
export function withoutRootOrHome(text: string, root: string, home: string): string {
  if (!/[\\/]/.test(text)) return text
  let result = withoutFolder(text, root)
  const names = root.replace(/[\\/]$/, '').split(/[\\/]/)
  for (let up = 1; up < names.length; up++) {
    const folder = names.slice(0, -up).join('/')
    if (SYSTEM_FOLDER.test(folder)) break
    const isHome = HOME_FOLDER.test(folder) || folder === home
    result = withoutFolder(result, folder, isHome ? '~/' : '../'.repeat(up))
  }
  return withoutFolder(result, home, '~/')
}

/** Puts `prefix` in place of a folder where that starts a path: `/app` is not in `src/app/page.ts`. */
export function withoutFolder(text: string, folder: string, prefix: string = ''): string {
  if (/^[\\/]*$/.test(folder)) return text
  const pattern = cached(patterns, folder, () => patternFor(folder))
  return text.replace(pattern, (_, path?: string) =>
    path === undefined
      ? prefix.slice(0, -1) || '.'
      : prefix + (folder.startsWith('/') ? path : path.replaceAll('\\', '/')),
  )
}

function patternFor(folder: string): RegExp {
  const names = folder.replace(/[\\/]$/, '').split(/[\\/]/)
  const spellings = [names, names.map((name) => encodeURI(name))].map((spelling) =>
    spelling.map((name) => name.replace(/[$()*+.?[\]^{|}]/g, '\\$&')).join(String.raw`[\\/]`),
  )
  const start = String.raw`(?<=^|[\s'"\x60([<=,!]|\x1b\[\d+m)(?:file:///?|/@fs/?)?`
  const rest = String.raw`(?:[\\/]([^\s'"\x60,]*)|(?![^\s'"\x60)\]>,:\x1b]))`
  return new RegExp(`${start}(?:${spellings.join('|')})${rest}`, folder[0] === '/' ? 'g' : 'gi')
}
