// Reads JSON. jsonc-parser takes 12 ms to load, and 290 ms for 20,000 entries where JSON.parse
// takes 20.
import type { ConfigErrors } from '../../platform/errors.js'
import type { Document, Locate } from './document.js'
import { addPart, documentOf, spanAt, type Span } from './spans.js'

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`
const COMMENT = new RegExp(String.raw`${STRING}?|(?://|#).*|/\*[^]*?(?:\*/|$)|\xa0`, 'g')
/** A value or its opening bracket, with the key before it; or a closing bracket. */
const TOKEN = new RegExp(String.raw`(?:(${STRING})\s*:\s*)?(${STRING}|[{[]|[-+.\w]+)|[}\]]`, 'g')
const LAST_COMMA = new RegExp(String.raw`${STRING}?|,(?=\s*[\]}])`, 'g')

/**
 * Reads JSON, with the comments and last commas that editors allow; with `top`, only what is under
 * that key. Other text gives nothing and is left to the YAML parser, which is many times slower but
 * can say where an error is.
 */
export function jsonDocument(
  written: string,
  locate: Locate,
  problems: ConfigErrors,
  top?: string,
): Document | undefined {
  const parsed = parse(written) ?? parse(blank(blankComments(written), LAST_COMMA))
  if (!parsed) return undefined
  const root = spansOf(parsed.text, (key, start, end, topKey) => {
    if (top === undefined || topKey === top)
      problems.add(locate(start, end), `the key "${key}" is given twice`, 'keep one of them')
  })
  if (top === undefined) return documentOf(parsed.value, root, locate)
  return documentOf(Reflect.get(Object(parsed.value) as object, top), spanAt(root, [top]), locate)
}

function parse(text: string): { text: string; value: unknown } | undefined {
  try {
    return { text, value: JSON.parse(text) }
  } catch {
    // The caller has other ways to read the text.
    return undefined
  }
}

/** Turns comments into blanks, and so the no-break spaces of text that was copied from a web page. */
export function blankComments(text: string): string {
  return blank(text, COMMENT)
}

/** Keeps every offset. */
function blank(text: string, pattern: RegExp): string {
  return text.replace(pattern, (found) =>
    found.startsWith('"') ? found : ' '.repeat(found.length),
  )
}

/** Finds the values of valid JSON. `onRepeat` hears of a repeated key, and the top-level key over it. */
function spansOf(
  text: string,
  onRepeat: (key: string, start: number, end: number, topKey: string | undefined) => void,
): Span {
  const whole: Span = { start: 0, end: 0 }
  const open: Span[] = []
  let topKey: string | undefined
  for (const { 0: token, 1: quoted, 2: value, index: keyStart } of text.matchAll(TOKEN)) {
    if (value === undefined) {
      open.pop()
      continue
    }
    const parent = open.at(-1) ?? whole
    const key = quoted?.includes('\\') ? (JSON.parse(quoted) as string) : quoted?.slice(1, -1)
    const keyEnd = keyStart + (quoted ?? value).length
    if (open.length === 1) topKey = key
    if (key !== undefined && parent.parts?.has(key)) onRepeat(key, keyStart, keyEnd, topKey)
    const end = keyStart + token.length
    const span = addPart(parent, { start: end - value.length, end, keyStart, keyEnd }, key)
    if (value === '{' || value === '[') open.push(span)
  }
  return spanAt(whole, [0])
}
