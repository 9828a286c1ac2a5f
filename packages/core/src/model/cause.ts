import { stripVTControlCharacters } from 'node:util'
import { printable } from '../platform/printable.js'

/** The word that starts the title of every initialization error. */
export const ERROR_TITLE = 'initializationError'

const LONGEST_CAUSE = 300

/** Lines that announce an error without saying which. */
const PREAMBLES = [
  /^(?:\w*Error: |Parse failure: )*(?:Transform|Build|Parse) failed(?: with \d+ errors?)?:?$/,
  /^(?:● )?Test suite failed to run$/,
  /^(?:\w*Error:?|Caused by:?|Syntax Error|Details:)$/,
  /^[\s\p{P}\p{S}]*$/u,
]

/** Such as Jest's `● Validation Error:`. */
const HEADING = /^(?:● [\w ]*(?:Error|Warning):?|[\w ]*Error:)$/

/** Folders that hold the projects of many people, and so tell nothing of one. */
const SYSTEM_FOLDER = /^(?:[a-z]:)?(?:\/(?:home|Users|tmp|private|var|usr|opt|mnt|srv|etc))*$/i
const HOME = /^(?:(?:[a-z]:)?\/(?:home|Users)\/[^/]+|\/root)$/i
/** Where a package lies depends on the package manager, and on hoisting. */
const INSTALLED = /(?<![^\s'"`([<=,])[^\s'"`([<=,]*[\\/]node_modules[\\/]([^\s'"`,]*)/g

/** How the runners and Node say that an import is missing. */
const MISSING_IMPORT = [
  /^Cannot find (?:module|package) '([^']+)'/,
  /^Failed to resolve (?:import|entry for package) "([^"]+)"/,
  /^Failed to load url (\S+) /,
  /^Could not locate module (\S+) mapped as/,
]

/**
 * The one line that tells a load error from others. It is the same on every machine, and does not
 * change when code moves within a file.
 */
export function causeOf(message: string, root: string): string {
  const cause = tellingLine(message, [...PREAMBLES, HEADING], (line) => portable(line, root))
  return printable(cause.replaceAll('\t', ' ')).replace(/[\ufffe\uffff]/g, '\ufffd')
}

/** The cause as version 0.1.0 spelled it. Rules that were stored with it must keep matching. */
export function legacyCauseOf(message: string, root: string): string {
  return tellingLine(message, PREAMBLES, (line) => withoutFolder(line, root))
}

function tellingLine(
  message: string,
  preambles: readonly RegExp[],
  shorten: (line: string) => string,
): string {
  const plain = stripVTControlCharacters(message)
  // Jest puts a page of advice before a syntax error in code that it did not transform.
  const details = plain.includes('Jest encountered an unexpected token')
    ? (/^[ \t]*(SyntaxError: .*)$/m.exec(plain)?.[1] ?? plain.split('Details:')[1])
    : undefined
  const lines = (details ?? plain)
    .split(/\r\n|\r|\n/)
    .map((line) => line.trim().slice(0, 10 * LONGEST_CAUSE))
    .filter((line) => line !== '')
  const first = lines.find((line) => !preambles.some((preamble) => preamble.test(line)))
  if (first === undefined) return lines[0]?.slice(0, LONGEST_CAUSE).trim() ?? 'no message'

  const line = shorten(first).replace(/^(?:Syntax)?Error: /, '')
  for (const pattern of MISSING_IMPORT) {
    const specifier = pattern.exec(line)?.[1]
    if (specifier !== undefined) return `Cannot find module '${specifier}'`
  }
  return (withoutPositions(line) || line).slice(0, LONGEST_CAUSE).trim()
}

/** Spells paths from the root, those above it too, as far as the home folder. */
function portable(line: string, root: string): string {
  let result = withoutFolder(line, root)
  const names = root.replace(/[\\/]$/, '').split(/[\\/]/)
  for (let up = 1; up < names.length; up++) {
    const folder = names.slice(0, -up).join('/')
    if (SYSTEM_FOLDER.test(folder)) break
    result = withoutFolder(result, folder, HOME.test(folder) ? '~/' : '../'.repeat(up))
  }
  return result.replace(
    INSTALLED,
    (_, path: string) => `node_modules/${path.replaceAll('\\', '/')}`,
  )
}

/** A folder counts only where a path starts: without `/app`, `src/app/page.ts` stays whole. */
function withoutFolder(line: string, root: string, prefix: string = ''): string {
  const names = root.replace(/[\\/]$/, '').split(/[\\/]/)
  if (names.join('') === '') return line
  const isWindows = names[0] !== '' || root.startsWith('\\')
  const spellings = [names, names.map((name) => encodeURI(name))].map((spelling) =>
    spelling.map((name) => name.replace(/[$()*+.?[\]^{|}]/g, '\\$&')).join(String.raw`[\\/]`),
  )
  const start = String.raw`(?<![^\s'"\x60([<=,])(?:file:///?|/@fs/?)?(?:${spellings.join('|')})`
  const rest = String.raw`(?:[\\/]([^\s'"\x60,]*)|(?![^\s'"\x60)\]>,:]))`
  return line.replace(new RegExp(start + rest, isWindows ? 'gi' : 'g'), (_, path?: string) =>
    path === undefined
      ? prefix.slice(0, -1) || '.'
      : prefix + (isWindows ? path.replaceAll('\\', '/') : path),
  )
}

function withoutPositions(line: string): string {
  return line
    .replace(/^\S+\.[cm]?[jt]sx?(?::\d+:\d+)?(?:: (?:ERROR: )?| - error )/, '')
    .replace(/^(?:\[[A-Z_]+\] |[x×] )(?:Error: )?/, '')
    .replace(/(\.[a-z]+)(?::\d+(?::\d+)?(?![\d/])|\(\d+,\d+\))/g, (position, ending: string) =>
      /^\.(?:[cm]?[jt]sx?|json|vue|svelte|css)$/.test(ending) ? ending : position,
    )
    .replace(/ ?\(\d+:\d+\):?| \(line \d+ column \d+\)| at position \d+/g, '')
}
