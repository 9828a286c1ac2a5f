import type { Place, Problems } from '../../platform/problem.js'
import type { KeyPath } from '../../rules/rule.js'
import { locator, type Document } from './document.js'

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"?`
const COMMENT = new RegExp(String.raw`${STRING}|(?://|#).*|/\*[^]*?(?:\*/|$)`, 'g')
const LAST_COMMA = new RegExp(String.raw`${STRING}|,(?=\s*[\]}])`, 'g')
const TOKEN = new RegExp(String.raw`${STRING}|[{}[\]]|[^\s,:{}[\]"]+`, 'g')

interface Span {
  readonly start: number
  readonly end: number
}

interface Node extends Span {
  readonly key: Span | undefined
  readonly children: Node[] | Map<string, Node> | undefined
}

/**
 * Reads JSON, with the comments and last commas that editors allow; with `top`, only what is under
 * that key. Other text gives nothing and is left to the YAML parser, which is many times slower but
 * can say where an error is.
 */
export function jsonDocument(
  written: string,
  origin: Place,
  problems: Problems,
  top?: string,
): Document | undefined {
  const parsed = parse(written) ?? parse(blank(blankComments(written), LAST_COMMA))
  if (!parsed) return undefined
  const locate = locator(written, origin)
  const tree = treeOf(parsed.text, (name, { start, end }, under) => {
    if (top !== undefined && under !== top) return
    problems.add(locate(start, end), `the key "${name}" is given twice`, 'keep one of them')
  })
  const above = top === undefined ? [] : [top]
  return {
    value: top === undefined ? parsed.value : Reflect.get(Object(parsed.value) as object, top),
    placeOf(at: KeyPath, part: 'key' | 'value' = 'value'): Place {
      const node = nodeAt(tree, [...above, ...at])
      const { start = 0, end = 0 } = (part === 'key' ? node?.key : undefined) ?? node ?? {}
      return locate(start, end)
    },
  }
}

function parse(text: string): { text: string; value: unknown } | undefined {
  try {
    return { text, value: JSON.parse(text) }
  } catch {
    // The caller has other ways to read the text.
    return undefined
  }
}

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
function treeOf(
  text: string,
  onTwin: (name: string, key: Span, under: string) => void,
): Node | undefined {
  const roots: Node[] = []
  const open: (Node[] | Map<string, Node>)[] = [roots]
  let key: Span | undefined
  let under = ''
  for (TOKEN.lastIndex = 0; ;) {
    const token = TOKEN.exec(text)
    const parent = open.at(-1)
    if (!token || !parent) return roots[0]
    const { 0: word, index: start } = token
    const end = start + word.length
    if (word === '}' || word === ']') open.pop()
    else if (parent instanceof Map && !key) key = { start, end }
    else {
      const children = word === '{' ? new Map<string, Node>() : word === '[' ? [] : undefined
      const node = { start, end, key, children }
      if (Array.isArray(parent)) parent.push(node)
      else if (key) {
        const name = JSON.parse(text.slice(key.start, key.end)) as string
        if (open.length === 2) under = name
        if (parent.has(name)) onTwin(name, key, under)
        parent.set(name, node)
      }
      if (children) open.push(children)
      key = undefined
    }
  }
}

/** The node at `at`, or the nearest one above it. */
function nodeAt(root: Node | undefined, at: KeyPath): Node | undefined {
  let node = root
  for (const step of at) {
    const children = node?.children
    const child = children instanceof Map ? children.get(String(step)) : children?.[Number(step)]
    if (!child) break
    node = child
  }
  return node
}
