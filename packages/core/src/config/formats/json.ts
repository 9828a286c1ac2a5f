// Not jsonc-parser: it takes 12 ms to load, and 290 ms for 20,000 entries where JSON.parse takes 20.
import type { Problems } from '../../platform/problem.js'
import type { Document, Locate } from './document.js'
import { Node, nodeAt, treeDocument } from './tree.js'

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"?`
const COMMENT = new RegExp(String.raw`${STRING}|(?://|#).*|/\*[^]*?(?:\*/|$)|\xa0`, 'g')
const LAST_COMMA = new RegExp(String.raw`${STRING}|,(?=\s*[\]}])`, 'g')
const GAP = /[\s,:]*/y
const TOKEN = new RegExp(String.raw`${STRING}|[{}[\]]|[^\s,:{}[\]"]+`, 'y')

/**
 * Reads JSON, with the comments and last commas that editors allow; with `top`, only what is under
 * that key. Other text gives nothing and is left to the YAML parser, which is many times slower but
 * can say where an error is.
 */
export function jsonDocument(
  written: string,
  locate: Locate,
  problems: Problems,
  top?: string,
): Document | undefined {
  const parsed = parse(written) ?? parse(blank(blankComments(written), LAST_COMMA))
  if (!parsed) return undefined
  const tree = treeOf(parsed.text, ({ key = '', keyStart, keyEnd }, under) => {
    if (top !== undefined && under !== top) return
    problems.add(locate(keyStart, keyEnd), `the key "${key}" is given twice`, 'keep one of them')
  })
  if (top === undefined) return treeDocument(parsed.value, tree, locate)
  return treeDocument(Reflect.get(Object(parsed.value) as object, top), nodeAt(tree, [top]), locate)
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

/** `text` is valid JSON. `onTwin` gets each repeated key, and the top-level key that it is under. */
function treeOf(text: string, onTwin: (node: Node, under: string | undefined) => void): Node {
  const open: { node: Node; keys: Set<string> | undefined }[] = []
  let start = 0
  let end = 0
  const advance = (): void => {
    GAP.lastIndex = end
    GAP.test(text)
    TOKEN.lastIndex = start = GAP.lastIndex
    TOKEN.test(text)
    end = TOKEN.lastIndex
  }
  for (;;) {
    advance()
    const parent = open.at(-1)
    if (parent && (text[start] === '}' || text[start] === ']')) {
      open.pop()
      if (open.length === 0) return parent.node
      continue
    }
    let node: Node
    if (parent?.keys) {
      const [keyStart, keyEnd] = [start, end]
      let key = text.slice(start + 1, end - 1)
      if (key.includes('\\')) key = JSON.parse(`"${key}"`) as string
      advance()
      node = new Node(start, end, key, keyStart, keyEnd)
      if (parent.keys.has(key)) onTwin(node, (open[1]?.node ?? node).key)
      parent.keys.add(key)
    } else node = new Node(start, end)
    parent?.node.children?.push(node)
    if (text[start] === '{' || text[start] === '[') {
      node.children = []
      open.push({ node, keys: text[start] === '{' ? new Set() : undefined })
    } else if (!parent) return node
  }
}
