import { stripVTControlCharacters } from 'node:util'

/** The word that starts the title of every initialization error. */
export const ERROR_TITLE = 'initializationError'

const LONGEST_CAUSE = 300

/** Lines that announce an error without saying which. */
const PREAMBLES = [
  /^(?:\w*Error: )?(?:Transform|Build|Parse) failed(?: with \d+ errors?)?:?$/,
  /^(?:● )?Test suite failed to run$/,
  /^(?:\w*Error:?|Caused by:?|Syntax Error|Details:)$/,
  /^[\s\p{P}\p{S}]*$/u,
]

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
  const plain = stripVTControlCharacters(message)
  // Jest puts a page of advice before a syntax error in code that it did not transform.
  const details = plain.includes('Jest encountered an unexpected token')
    ? (/^\s*(SyntaxError: .*)$/m.exec(plain)?.[1] ?? plain.split('Details:')[1])
    : undefined
  const first = (details ?? plain)
    .split(/\r\n|\r|\n/)
    .map((line) => line.slice(0, 10 * LONGEST_CAUSE).trim())
    .find((line) => !PREAMBLES.some((preamble) => preamble.test(line)))
  if (first === undefined) return plain.trim().split('\n')[0]?.slice(0, LONGEST_CAUSE) || 'no message'

  const line = withoutRoot(first, root).replace(/^(?:Syntax)?Error: /, '')
  for (const pattern of MISSING_IMPORT) {
    const specifier = pattern.exec(line)?.[1]
    if (specifier !== undefined) return `Cannot find module '${specifier}'`
  }
  return (withoutPositions(line) || line).slice(0, LONGEST_CAUSE).trim()
}

function withoutRoot(line: string, root: string): string {
  const slashed = root.replaceAll('\\', '/').replace(/\/$/, '')
  if (slashed === '') return line
  const url = `file://${slashed.startsWith('/') ? '' : '/'}${encodeURI(slashed)}/`
  const relative = line.replaceAll(url, '').replaceAll(`${slashed}/`, '')
  if (!root.includes('\\')) return relative
  const [before = '', ...after] = relative.split(`${root}\\`)
  const paths = after.map((rest) => rest.replace(/^\S+/, (path) => path.replaceAll('\\', '/')))
  return before + paths.join('')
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
