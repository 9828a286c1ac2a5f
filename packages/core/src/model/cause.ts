// Finds the line of a message that says what went wrong. Runs in browsers too.
import { withoutFolder, withoutRootOrHome } from '../platform/machine-paths.js'
import { printable, withoutColours } from '../platform/printable.js'
import { ownMessage } from './thrown.js'

/** The word that starts the title of every initialization error. */
export const ERROR_TITLE = 'initializationError'

export const LONGEST_LINE = 300
export const NO_MESSAGE = 'no message'

/** Lines that announce an error without saying which. */
const PREAMBLES = [
  /^(?:\w*Error: |Parse failure: )*(?:Transform|Build|Parse) failed(?: with \d+ errors?)?:?$/,
  /^(?:● )?Test suite failed to run$/,
  /^(?:\w*Error:?|Caused by:?|Syntax Error|Details:)$/,
  /^[\s\p{P}\p{S}]*$/u,
]

/** Such as Jest's `● Validation Error:`. */
const HEADING = /^(?:● [\w ]*(?:Error|Warning):?|[\w ]*Error:)$/

/** Where a package lies depends on the package manager, and on hoisting. */
const INSTALLED = /(?<![^\s'"`([<=,])[^\s'"`([<=,]*[\\/]node_modules[\\/]([^\s'"`,]*)/g

/** How the runners and Node say that an import is missing. */
const MISSING_IMPORT = [
  /^Cannot find (?:module|package) '([^']+)'/,
  /^Failed to resolve (?:import|entry for package) "([^"]+)"/,
  /^Failed to load url (\S+) /,
  /^Could not locate module (\S+) mapped as/,
]

/** The first line that tells something, without the positions that change when code moves. */
export function tellingLine(message: string, shorten = (line: string): string => line): string {
  return firstAfter([...PREAMBLES, HEADING], message, (line) =>
    shorten(line).replace(
      INSTALLED,
      (_, path: string) => `node_modules/${path.replaceAll('\\', '/')}`,
    ),
  )
}

/** Escapes a text, so that it can stand in a title, a rule file and an XML report. */
export function asOneLine(text: string): string {
  return printable(text.replaceAll('\t', ' ')).replace(/[\ufffe\uffff]/g, '\ufffd')
}

/** A load error's cause as each earlier release spelled it. Stored rules must keep matching. */
export function earlierCausesOf(message: string, root: string): [string, string] {
  const own = withoutColours(ownMessage(message))
  return [
    asOneLine(tellingLine(own, (line) => withoutRootOrHome(line, root, ''))),
    firstAfter(PREAMBLES, own, (line) => withoutFolder(line, root)),
  ]
}

function firstAfter(
  preambles: readonly RegExp[],
  plain: string,
  shorten: (line: string) => string,
): string {
  // Jest puts a page of advice before a syntax error in code that it did not transform.
  const details = plain.includes('Jest encountered an unexpected token')
    ? (/^[ \t]*(SyntaxError: .*)$/m.exec(plain)?.[1] ?? plain.split('Details:')[1])
    : undefined
  const lines = (details ?? plain)
    .split(/\r\n|\r|\n/)
    .map((line) => line.trim().slice(0, 10 * LONGEST_LINE))
    .filter((line) => line !== '')
  const first = lines.find((line) => !preambles.some((preamble) => preamble.test(line)))
  if (first === undefined) return lines[0]?.slice(0, LONGEST_LINE).trim() ?? NO_MESSAGE

  const line = shorten(first).replace(/^(?:Syntax)?Error: /, '')
  for (const pattern of MISSING_IMPORT) {
    const specifier = pattern.exec(line)?.[1]
    if (specifier !== undefined) return `Cannot find module '${specifier}'`
  }
  return (withoutPositions(line) || line).slice(0, LONGEST_LINE).trim()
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
