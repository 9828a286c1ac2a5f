import { parseSync, type ParseResult, type ParserOptions } from 'oxc-parser'
import { DoubtError } from '../doubt.js'
import type { Language } from './scripts.js'

const MAX_DEPTH = 500

/** oxc's raw transfer halves the cost of a tree, but reserves gigabytes of address space. */
let canTransferRaw = true
/** Its first use sets off the garbage collector, so it only pays after this many characters. */
let lengthBeforeRaw = 100_000

function parse(file: string, source: string, options: ParserOptions): ParseResult {
  lengthBeforeRaw -= source.length
  if (canTransferRaw && lengthBeforeRaw < 0) {
    try {
      return parseSync(file, source, { ...options, rawTransfer: true })
    } catch {
      // A 32-bit system or a limit on memory. Any other error comes up again below.
      canTransferRaw = false
    }
  }
  return parseSync(file, source, options)
}

/** Parses a module with oxc. Throws a `DoubtError` if that fails. */
export function parseModule(file: string, source: string, lang: Language): ParseResult {
  if (isTooDeep(source)) throw new DoubtError('is nested too deeply')
  const options: ParserOptions = { lang, sourceType: 'unambiguous', preserveParens: false }
  const parsed = parse(file, source, options)
  const [error] = parsed.errors
  if (!error) return parsed
  // A CommonJS module may `return` at its top level.
  const retried = parse(file, source, { ...options, sourceType: 'commonjs' })
  if (retried.errors.length === 0) return retried
  throw new DoubtError(`has a syntax error: ${error.message}`, error.labels[0])
}

/**
 * The parser overflows its native stack, and so ends the process, at some thousands of levels.
 * Brackets in strings and comments count too, which is close enough for that.
 */
function isTooDeep(source: string): boolean {
  let depth = 0
  for (let index = 0; index < source.length && depth <= MAX_DEPTH; index++) {
    // The codes of `([{` and `)]}`, which compare faster than the characters.
    const code = source.charCodeAt(index)
    if (code === 40 || code === 91 || code === 123) depth++
    else if (depth > 0 && (code === 41 || code === 93 || code === 125)) depth--
  }
  return depth > MAX_DEPTH
}
