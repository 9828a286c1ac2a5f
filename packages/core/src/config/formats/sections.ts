// Tells what a file holds: rule lines, data, or in a config, keys and rule lines in any order.
import { extname } from 'node:path'
import { nearest } from '../../platform/suggest.js'
import { CONFIG_KEYS } from '../definition.js'
import { ENTRY_LINE } from './entry-line.js'

export type Format = 'lines' | 'yaml' | 'json' | 'script'

/** The text for each reader. It has blanks for what the other reads, so offsets stay the same. */
interface Sections {
  readonly lines?: string
  readonly data?: string
}

const JSON_START = String.raw`\{\s*["}]|\[\s*["{\]]`
const STARTS_AS_JSON = new RegExp(`^(?:${JSON_START})`)
const KEY = /^[\w$-]+:(?:\s|$)/
const KNOWN_KEY = new RegExp(
  String.raw`^(?:${CONFIG_KEYS.join('|').replaceAll('$', '\\$')}):(?:\s|$)`,
  'm',
)
/** In a file that starts with a key, all that YAML can take for one. */
const ANY_KEY = String.raw`(?:[\w$<-]+|"[^"\r\n]*"|'[^'\r\n]*') *:(?:\s|$)`
/** Unindented, but still YAML: an entry of a list, a closing bracket, or another document. */
const GOES_ON = String.raw`(?:-|---|\.\.\.)(?:\s|$)|[\]}]|%YAML |${JSON_START}`
const STARTS_ENTRY = new RegExp(`^${ANY_KEY}`)
const CONTINUES = new RegExp(`^(?:${GOES_ON})`)
const RULE_LINE = new RegExp(String.raw`^(?![\s#]|${ANY_KEY}|${GOES_ON}).`, 'm')

/** A file's format: by its extension, or else by its first content after comments. */
export function formatOf(file: string, text: string): Format {
  const named = formatByName(file)
  if (named) return named
  const content = afterComments(text)
  if (STARTS_AS_JSON.test(content) && !ENTRY_LINE.test(content)) return 'json'
  return /^(?:---|-|[\w$-]+:)(?:\s|$)/.test(content) ? 'yaml' : 'lines'
}

function formatByName(file: string): Format | undefined {
  const extension = extname(file).toLowerCase()
  if (/^\.[cm]?[jt]s$/.test(extension)) return 'script'
  if (extension === '.json') return 'json'
  return extension === '.yaml' || extension === '.yml' ? 'yaml' : undefined
}

function afterComments(text: string): string {
  const comment = /\s*(?:#|\/\/).*/y
  let start = 0
  while (comment.test(text)) start = comment.lastIndex
  return text.slice(start).trimStart()
}

/** Splits a file into its rule lines and its data. Only a config may have both. */
export function sectionsOf(file: string, text: string, kind: 'config' | 'list'): Sections {
  const format = formatOf(file, text)
  const mayMix = kind === 'config' && formatByName(file) === undefined
  if (format === 'lines') {
    return mayMix && KNOWN_KEY.test(text) ? split(text, KNOWN_KEY, false) : { lines: text }
  }
  if (format !== 'yaml') return { data: text }
  const startsWithKey = KEY.test(afterComments(afterComments(text).replace(/^---/, '')))
  const isMixed = mayMix && startsWithKey && RULE_LINE.test(text)
  return isMixed ? split(text, STARTS_ENTRY, true) : { data: withPlainBlanks(text) }
}

function split(text: string, startsEntry: RegExp, startsInYaml: boolean): Sections {
  let isYaml = startsInYaml
  let hasKey = startsInYaml
  let lines = ''
  const data = text.replace(/([^\r\n]*)(\r\n|\r|\n|$)/g, (whole, line: string, end: string) => {
    if (!/^\s*$|^#/.test(line)) {
      const continues = CONTINUES.test(line) || /^\s+- /.test(line)
      isYaml = startsEntry.test(line) || (hasKey && continues) || (isYaml && /^\s/.test(line))
      hasKey ||= isYaml
      lines += isYaml ? ' '.repeat(line.length) + end : whole
      // As a comment, it also ends a block of text above it.
      return isYaml ? whole : '#'.padEnd(line.length) + end
    }
    lines += whole
    return whole
  })
  return { lines, data: withPlainBlanks(data) }
}

/** Text from a web page has no-break spaces, which YAML takes for no blank. */
function withPlainBlanks(text: string): string {
  if (!text.includes('\xa0')) return text
  return text.replace(/^[ \xa0]*(?:-[ \xa0]+)?(?:[\w$-]+:[ \xa0]+)?/gm, (start) =>
    start.replaceAll('\xa0', ' '),
  )
}

/** The key that a rule line such as `stritc: true` may have been meant as. */
export function meantKey(ruleText: string): string | undefined {
  const word = /^([\w$ -]+?) *:/.exec(ruleText)?.[1]
  return word === undefined ? undefined : nearest(word, CONFIG_KEYS)[0]
}
