import { printable, quote } from '../../platform/printable.js'
import { ERROR_TITLE } from '../cause.js'
import { POSITION } from './parse.js'
import { MARK } from './pasted.js'
import { EXTGLOB, ROOT_DIR } from './path-pattern.js'

/** What would not survive a rule file, or the commas of `TESTFILTER`, unquoted. */
const UNSAFE =
  /^$|^[\s"]|\s$|[*,{}]|(?:^|\s)[>›#](?:\s|$)|=\s*(?:(?:ex|in)cluded|yes|no|true|false)$/i
const UNSAFE_IN_PATH = [/[?#\\]/, EXTGLOB, POSITION]
/** A start that would read as an exclusion, a drive, a YAML, JSON or Markdown document, or a paste. */
const MISLEADING_START = [/^(?:[!\-[`]|[^\s/]*:)/, MARK, ROOT_DIR]

/** The selector that parses back to exactly this node and its namesakes. */
export function printSelector(path: string, titles: readonly string[] = []): string {
  return [printPath(path), ...titles.map(printTitle)].join(' > ')
}

function printPath(path: string): string {
  if (path === '' || path === '.') return '*'
  const isPlain = path.includes('/') && !MISLEADING_START.some((start) => start.test(path))
  const anchored = isPlain ? path : `./${path}`
  const isUnsafe = needsQuotes(anchored) || UNSAFE_IN_PATH.some((form) => form.test(anchored))
  return isUnsafe ? quote(anchored) : anchored
}

export function printTitle(title: string): string {
  return needsQuotes(title) || title === ERROR_TITLE ? quote(title) : title
}

function needsQuotes(text: string): boolean {
  return UNSAFE.test(text) || printable(text) !== text
}
