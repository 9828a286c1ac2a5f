// Not jsonc-parser: it takes 12 ms to load, and 290 ms for 20,000 entries where JSON.parse takes 20.
import type { ConfigErrors } from '../../platform/errors.js'
import type { Document, Locate } from './document.js'
import { NO_NODE, Tree } from './tree.js'

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"?`
const COMMENT = new RegExp(String.raw`${STRING}|(?://|#).*|/\*[^]*?(?:\*/|$)|\xa0`, 'g')
const TOKEN = new RegExp(String.raw`${STRING}|[{}[\]]|[^\s,:{}[\]"]+`, 'y')
const LAST_COMMA = new RegExp(String.raw`${STRING}|,(?=\s*[\]}])`, 'g')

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
  const tree = new Tree(parsed.text)
  for (const { node, under } of fill(tree, parsed.text)) {
    if (top !== undefined && tree.keyOf(under) !== top) continue
    const message = `the key "${tree.keyOf(node)}" is given twice`
    problems.add(tree.placeOf(node, 'key', locate), message, 'keep one of them')
  }
  if (top === undefined) return tree.document(parsed.value, locate)
  return tree.document(Reflect.get(Object(parsed.value) as object, top), locate, [top])
}

function parse(text: string): { text: string; value: unknown } | undefined {
  try {
    return { text, value: JSON.parse(text) }
  } catch {
    // The caller has other ways to read the text.
    return undefined
  }
}

/** And no-break spaces, which come with text that was copied from a web page. */
export function blankComments(text: string): string {
  return blank(text, COMMENT)
}

/** Keeps every offset. */
function blank(text: string, pattern: RegExp): string {
  return text.replace(pattern, (found) =>
    found.startsWith('"') ? found : ' '.repeat(found.length),
  )
}

/** `text` is valid JSON. Gives each repeated key, and the top-level key that it is under. */
function fill(tree: Tree, text: string): { node: number; under: number }[] {
  const twins: { node: number; under: number }[] = []
  const open: { node: number; keys: Set<string> | undefined }[] = []
  let start = 0
  let end = 0
  const advance = (): string => {
    start = end
    while (text.charCodeAt(start) <= 32 || text[start] === ',' || text[start] === ':') start++
    TOKEN.lastIndex = start
    TOKEN.test(text)
    end = TOKEN.lastIndex
    return text.charAt(start)
  }
  do {
    let first = advance()
    if (first === '}' || first === ']') {
      open.pop()
      continue
    }
    const parent = open.at(-1)
    const keyStart = start
    const keyEnd = end
    if (parent?.keys) first = advance()
    const node = tree.add(parent?.node ?? NO_NODE, start, end, keyStart, keyEnd)
    if (parent?.keys && parent.keys.size === parent.keys.add(tree.keyOf(node)).size) {
      twins.push({ node, under: open[1]?.node ?? node })
    }
    if (first === '{' || first === '[')
      open.push({ node, keys: first === '{' ? new Set() : undefined })
  } while (open.length > 0)
  return twins
}
