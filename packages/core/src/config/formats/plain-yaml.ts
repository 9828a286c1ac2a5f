// A shortcut for the YAML that most files hold: nested blocks, with each value on one line. The
// whole parser takes 50 ms to load, and seconds for 20,000 entries. All else is left to it.
import { reasonOf, type Document, type Locate } from './document.js'
import { NO_NODE, Tree } from './tree.js'

const QUOTED = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\n]*(?:''[^'\n]*)*'`
const BRACED = String.raw`\{(?:"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[^"'#}\r\n])*\}`
const IN_BRACES = String.raw`${QUOTED}|[\w./][^\s,:#[\]{}]*(?: +[^\s,:#[\]{}]+)*`
const PAIR = new RegExp(
  String.raw`( *)(?!null:|true:|false:)([a-z]+)(: +)(${IN_BRACES}) *[,}]`,
  'y',
)
const LINE = new RegExp(
  String.raw`( *)(- +)?(?:(?!(?:[Nn]ull|NULL|[Tt]rue|TRUE|[Ff]alse|FALSE):)([A-Za-z$][\w$-]{0,99})(:(?![^ \r\n]) *))?` +
    String.raw`(${QUOTED}|${BRACED}|[^ #\r\n](?:[^ \r\n]| +(?=[^ #\r\n]))*)? *` +
    String.raw`(?:(?<![^ \n])#(.*))?(?:\r?\n|$)`,
  'y',
)
const IN_BRACKETS = new RegExp(String.raw` *(${QUOTED}|[\w./][\w./*@-]*) *(?:,|(?=\]$))`, 'y')
const WHOLLY_QUOTED = new RegExp(`^(?:${QUOTED})$`)
// oxlint-disable-next-line no-control-regex
export const ODD_CHARACTER: RegExp = /[\0-\t\v\f\x0e-\x1f\x7f-\x9f\u2028\u2029\ufeff]|\r(?!\n)/
const NOT_TEXT = /^[^\w./<(\xa1-\uffff]|^\.\.\.|: |:$|^(?:null|true|false|\.inf|\.nan)$|^0[xo]/i

/** A list or a mapping that is being read. */
interface Block {
  readonly indent: number
  readonly node: number
  readonly value: unknown[] | Record<string, unknown>
}

/** Gives nothing for a text that it may read otherwise than the whole parser does. */
export function plainYamlDocument(text: string, locate: Locate): Document | undefined {
  if (ODD_CHARACTER.test(text)) return undefined
  const tree = new Tree(text)
  const result: { root?: unknown } = {}
  const whole: Block = { indent: -1, node: NO_NODE, value: result }
  const open = [whole]
  let block = whole
  /** A key with nothing behind it, whose value may follow on the next lines. */
  let awaiting: { node: number; key: string } | undefined = {
    node: tree.add(NO_NODE, 0, 0),
    key: 'root',
  }
  let above = ''
  let commentIndent: number | undefined

  const put = (key: string, value: unknown): void => {
    if (Array.isArray(block.value)) block.value.push(value)
    else block.value[key] = value
  }
  const enter = (
    node: number,
    key: string,
    start: number,
    indent: number,
    isList: boolean,
  ): void => {
    const value = isList ? [] : {}
    tree.move(node, start, text.length)
    put(key, value)
    open.push((block = { indent, node, value }))
  }
  for (let at = 0; at < text.length;) {
    LINE.lastIndex = at
    const line = LINE.exec(text)
    if (!line) return undefined
    const {
      1: blanks = '',
      2: dash = '',
      3: key = '',
      4: gap = '',
      5: written = '',
      6: comment,
    } = line
    const indent = blanks.length
    const start = at + indent
    const isEntry = dash !== ''
    at = LINE.lastIndex
    if (!isEntry && key === '' && written === '') {
      if (comment !== undefined && (commentIndent ??= indent) !== indent) return undefined
      above = comment === undefined ? '' : `${above}\n${comment || ' '}`
      continue
    }
    // To which entry a comment at another depth belongs is the whole parser's to say.
    if ((commentIndent ?? indent) !== indent) return undefined
    const isMapping = isEntry && key === '' && written.startsWith('{')
    if (comment !== undefined && (written === '' || /^[^\s#]/.test(comment))) return undefined
    if (isEntry ? written === '' : key === '') return undefined

    if (awaiting && indent + Number(isEntry) > block.indent)
      enter(awaiting.node, awaiting.key, start, indent, isEntry)
    else if (awaiting && commentIndent !== undefined) return undefined
    while (
      block.indent > indent ||
      (block.indent === indent && !isEntry && Array.isArray(block.value))
    ) {
      open.pop()
      block = open.at(-1) ?? whole
    }
    if (block.indent !== indent || Array.isArray(block.value) !== isEntry) return undefined

    const keyStart = start + dash.length
    const from = keyStart + key.length + gap.length
    const mapping = isMapping ? plainMapping(text, from) : undefined
    if (isMapping && mapping?.end !== from + written.length) return undefined
    if (isEntry) {
      const entry = tree.add(block.node, from, from + written.length)
      for (const pair of mapping?.pairs ?? [])
        tree.add(entry, pair.start, pair.end, pair.keyStart, pair.keyStart + pair.key.length)
      const reason = reasonOf(comment, above)
      if (reason !== undefined) tree.comments.set(entry, reason)
      if (key !== '') enter(entry, '', keyStart, indent + dash.length, false)
    }
    if (key !== '' && Object.hasOwn(block.value, key)) return undefined
    const node =
      key === ''
        ? NO_NODE
        : tree.add(block.node, from, from + written.length, keyStart, keyStart + key.length)
    const isList = !isEntry && written.startsWith('[')
    const value = isList ? listOf(written, tree, node, from) : (mapping?.value ?? valueOf(written))
    if (value === undefined) return undefined
    put(key, value)
    awaiting = written === '' ? { node, key } : undefined
    above = ''
    commentIndent = undefined
  }
  return commentIndent || !result.root ? undefined : tree.document(result.root, locate)
}

interface PlainMapping {
  readonly value: Record<string, unknown>
  /** Where each key starts, and where its value stands. */
  readonly pairs: { key: string; keyStart: number; start: number; end: number }[]
  readonly end: number
}

/** Reads `{ key: value, … }` on one line, from the brace at `from`. */
export function plainMapping(text: string, from: number): PlainMapping | undefined {
  const value: PlainMapping['value'] = {}
  const pairs: PlainMapping['pairs'] = []
  let at = from + 1
  while (text[at - 1] !== '}') {
    PAIR.lastIndex = at
    const pair = PAIR.exec(text)
    if (!pair) return undefined
    const { 1: blanks = '', 2: key = '', 3: gap = '', 4: written = '' } = pair
    const keyStart = at + blanks.length
    const start = keyStart + key.length + gap.length
    at = PAIR.lastIndex
    const part = written[0] === "'" ? unquoted(written) : valueOf(written)
    if (part === undefined || Object.hasOwn(value, key)) return undefined
    value[key] = part
    pairs.push({ key, keyStart, start, end: start + written.length })
  }
  return { value, pairs, end: at }
}

function valueOf(written: string): unknown {
  const first = written[0]
  if (first === undefined) return null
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

function listOf(written: string, tree: Tree, node: number, from: number): unknown[] | undefined {
  const values: unknown[] = []
  for (let at = 1; written.slice(at) !== ']';) {
    IN_BRACKETS.lastIndex = at
    const [all, item] = IN_BRACKETS.exec(written) ?? []
    const value = item === undefined ? undefined : valueOf(item)
    if (all === undefined || item === undefined || value === undefined) return undefined
    const start = from + written.indexOf(item, at)
    tree.add(node, start, start + item.length)
    values.push(value)
    at += all.length
  }
  return values
}
