import { printable, quote } from '../../platform/printable.js'
import { ERROR_TITLE } from '../cause.js'

/** What would not survive a rule file, or the commas of `TESTFILTER`, unquoted. */
const UNSAFE =
  /^$|^[\s"]|\s$|[*,{}]|(?:^|\s)[>›#](?:\s|$)|=\s*(?:(?:ex|in)cluded|yes|no|true|false)$/i
const UNSAFE_IN_PATH = /[?#\\]/
/** A start that would read as an exclusion, a drive, or a YAML, JSON or Markdown document. */
const MISLEADING_START = /^(?:[!\-[`]|[^\s/]*:)/

/** The selector that parses back to exactly this node and its namesakes. */
export function printSelector(path: string, titles: readonly string[] = []): string {
  return [printPath(path), ...titles.map(printTitle)].join(' > ')
}

function printPath(path: string): string {
  if (path === '' || path === '.') return '*'
  const anchored = path.includes('/') && !MISLEADING_START.test(path) ? path : `./${path}`
  return needsQuotes(anchored) || UNSAFE_IN_PATH.test(anchored) ? quote(anchored) : anchored
}

function printTitle(title: string): string {
  return needsQuotes(title) || title === ERROR_TITLE ? quote(title) : title
}

function needsQuotes(text: string): boolean {
  return UNSAFE.test(text) || printable(text) !== text
}
