// A shortcut for the YAML that most files hold: nested blocks, with each value on one line. The
// whole parser takes 50 ms to load, and seconds for 20,000 entries. All else is left to it.
import { reasonOf, type Document, type Locate } from './document.js'
import { Node, treeDocument } from './tree.js'

const QUOTED = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\n]*(?:''[^'\n]*)*'`
const LINE = new RegExp(
  String.raw`( *)(- +)?(?:([A-Za-z$][\w$-]{0,99}):(?![^ \r\n]) *)?` +
    String.raw`(${QUOTED}|[^ #\r\n](?:[^ \r\n]| +(?=[^ #\r\n]))*)? *` +
    String.raw`(?:(?<![^ \n])#(.*))?(?:\r?\n|$)`,
  'y',
)
const IN_BRACKETS = new RegExp(String.raw` *(${QUOTED}|[\w./][\w./*@-]*) *(?:,|(?=\]$))`, 'y')
const WHOLLY_QUOTED = new RegExp(`^(?:${QUOTED})$`)
// oxlint-disable-next-line no-control-regex
const ODD_CHARACTER = /[\0-\t\v\f\x0e-\x1f\x7f-\x9f\u2028\u2029\ufeff]|\r(?!\n)/
const NOT_TEXT = /^[^\w./<(\xa1-\uffff]|^\.\.\.|: |:$|^(?:null|true|false|\.inf|\.nan)$|^0[xo]/i

interface Block {
  readonly indent: number
  readonly node: Node
  readonly value: unknown[] | Record<string, unknown>
}

/** Gives nothing for a text that it may read otherwise than the whole parser does. */
export function plainYamlDocument(text: string, locate: Locate): Document | undefined {
  if (ODD_CHARACTER.test(text)) return undefined
  const whole: Block = { indent: -1, node: new Node(0, 0), value: {} }
  const open = [whole]
  let block = whole
  /** A key with nothing behind it, whose value may follow on the next lines. */
  let awaiting: Node | undefined = new Node(0, 0, 'root')
  const root = awaiting
  let above = ''
  let commentIndent: number | undefined

  const enter = (node: Node, start: number, indent: number, isList: boolean): void => {
    const value = isList ? [] : {}
    node.start = start
    node.end = text.length
    node.children = []
    put(block, node, value)
    open.push((block = { indent, node, value }))
  }
  for (let at = 0; at < text.length;) {
    LINE.lastIndex = at
    const line = LINE.exec(text)
    if (!line) return undefined
    const { 0: all, 1: blanks = '', 2: dash = '', 3: key, 4: written, 5: comment } = line
    const indent = blanks.length
    const start = at + indent
    at += all.length
    if (dash === '' && key === undefined && written === undefined) {
      if (comment !== undefined && (commentIndent ??= indent) !== indent) return undefined
      above = comment === undefined ? '' : `${above}\n${comment || ' '}`
      continue
    }
    // To which entry a comment at another depth belongs is the whole parser's to say.
    if ((commentIndent ?? indent) !== indent) return undefined
    if (comment !== undefined && (written === undefined || /^[^\s#]/.test(comment)))
      return undefined

    if (awaiting && indent + Number(dash !== '') > block.indent)
      enter(awaiting, start, indent, dash !== '')
    else if (awaiting && commentIndent !== undefined) return undefined
    awaiting = undefined
    while (
      block.indent > indent ||
      (block.indent === indent && !dash && Array.isArray(block.value))
    ) {
      open.pop()
      block = open.at(-1) ?? whole
    }
    if (block.indent !== indent || Array.isArray(block.value) !== (dash !== '')) return undefined

    const keyStart = start + dash.length
    const keyEnd = keyStart + (key?.length ?? 0)
    const from =
      written === undefined
        ? keyEnd
        : text.indexOf(written, key === undefined ? keyEnd : keyEnd + 1)
    const to = from + (written?.length ?? 0)
    const node = key === undefined ? new Node(from, to) : new Node(from, to, key, keyStart, keyEnd)
    if (dash) {
      const entry = key === undefined ? node : new Node(keyStart, keyStart)
      entry.comment = reasonOf(comment, above)
      block.node.children?.push(entry)
      if (key !== undefined) enter(entry, keyStart, indent + dash.length, false)
    }
    if (key !== undefined) {
      if (Object.hasOwn(block.value, key) || /^(?:null|true|false)$/i.test(key)) return undefined
      block.node.children?.push(node)
    } else if (!dash || written === undefined) return undefined

    const value = written === undefined ? null : valueOf(written, dash ? undefined : node)
    if (value === undefined || (dash && written === undefined)) return undefined
    put(block, node, value)
    if (written === undefined) awaiting = node
    above = ''
    commentIndent = undefined
  }
  if (commentIndent || awaiting === root) return undefined
  return treeDocument((whole.value as Record<string, unknown>).root, root, locate)
}

function put({ value: parent }: Block, { key = '' }: Node, value: unknown): void {
  if (Array.isArray(parent)) parent.push(value)
  else parent[key] = value
}

/** With its `node`, it may be a list in brackets. */
function valueOf(written: string, node?: Node): unknown {
  const first = written[0]
  if (first === '[') return node && listOf(written, node)
  if (first === '"' || first === "'")
    return WHOLLY_QUOTED.test(written) ? unquoted(written) : undefined
  if (written === 'true' || written === 'false') return written === 'true'
  if (/^[1-9]\d{0,14}$/.test(written)) return Number(written)
  return NOT_TEXT.test(written) || !Number.isNaN(Number(written)) ? undefined : written
}

function unquoted(written: string): string | undefined {
  if (written.startsWith("'")) return written.slice(1, -1).replaceAll("''", "'")
  try {
    return written.includes('\\') ? (JSON.parse(written) as string) : written.slice(1, -1)
  } catch {
    // YAML has more escapes than JSON.
    return undefined
  }
}

function listOf(written: string, node: Node): unknown[] | undefined {
  const values: unknown[] = []
  node.children = []
  for (let at = 1; written.slice(at) !== ']';) {
    IN_BRACKETS.lastIndex = at
    const [all, item] = IN_BRACKETS.exec(written) ?? []
    const value = item === undefined ? undefined : valueOf(item)
    if (all === undefined || item === undefined || value === undefined) return undefined
    const start = node.start + written.indexOf(item, at)
    node.children.push(new Node(start, start + item.length))
    values.push(value)
    at += all.length
  }
  return values
}
