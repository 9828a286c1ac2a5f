// A shortcut for the YAML that most files hold: nested blocks, with each value on one line. The
// whole parser takes 50 ms to load, and seconds for 20,000 entries. All else is left to it.
import { commentText, type Document, type Locate } from './document.js'
import { addPart, documentOf, type Span } from './spans.js'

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
  readonly span: Span
  readonly value: unknown[] | Record<string, unknown>
}

/** Reads simple YAML. It gives nothing for a text that the whole parser might read differently. */
export function plainYamlDocument(text: string, locate: Locate): Document | undefined {
  if (ODD_CHARACTER.test(text)) return undefined
  const root: Span = { start: 0, end: 0 }
  const result: { root?: unknown } = {}
  const whole: Block = { indent: -1, span: root, value: result }
  const open = [whole]
  let block = whole
  /** A key with nothing behind it, whose value may follow on the next lines. */
  let awaiting: { span: Span; key: string } | undefined = { span: root, key: 'root' }
  let above = ''
  let commentIndent: number | undefined

  const put = (key: string, value: unknown): void => {
    if (Array.isArray(block.value)) block.value.push(value)
    else block.value[key] = value
  }
  const enter = (span: Span, key: string, start: number, indent: number, isList: boolean): void => {
    const value = isList ? [] : {}
    span.start = start
    span.end = text.length
    put(key, value)
    open.push((block = { indent, span, value }))
  }
  for (let at = 0; at < text.length;) {
    LINE.lastIndex = at
    const line = LINE.exec(text)
    if (!line) return undefined
    const [, blanks = '', dash = '', key = '', gap = '', written = '', comment] = line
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
      enter(awaiting.span, awaiting.key, start, indent, isEntry)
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
    const end = from + written.length
    const mapping = isMapping ? plainMapping(text, from) : undefined
    if (isMapping && mapping?.span.end !== end) return undefined
    if (isEntry) {
      const entry = addPart(block.span, mapping?.span ?? { start: from, end })
      entry.comment = commentText(comment, above)
      if (key !== '') enter(entry, '', keyStart, indent + dash.length, false)
    }
    if (key !== '' && Object.hasOwn(block.value, key)) return undefined
    const span = { start: from, end, keyStart, keyEnd: keyStart + key.length }
    if (key !== '') addPart(block.span, span, key)
    const isList = !isEntry && written.startsWith('[')
    const value = isList ? listOf(written, span) : (mapping?.value ?? valueOf(written))
    if (value === undefined) return undefined
    put(key, value)
    awaiting = written === '' ? { span, key } : undefined
    above = ''
    commentIndent = undefined
  }
  return commentIndent || !result.root ? undefined : documentOf(result.root, root, locate)
}

/** Reads `{ key: value, … }` on one line, from the brace at `from`. */
export function plainMapping(
  text: string,
  from: number,
): { value: object; span: Span } | undefined {
  const value: Record<string, unknown> = {}
  const span: Span = { start: from, end: from + 1 }
  while (text[span.end - 1] !== '}') {
    PAIR.lastIndex = span.end
    const pair = PAIR.exec(text)
    if (!pair) return undefined
    const { 1: blanks = '', 2: key = '', 3: gap = '', 4: written = '' } = pair
    const keyStart = span.end + blanks.length
    const keyEnd = keyStart + key.length
    const start = keyEnd + gap.length
    span.end = PAIR.lastIndex
    const part = written[0] === "'" ? unquoted(written) : valueOf(written)
    if (part === undefined || Object.hasOwn(value, key)) return undefined
    value[key] = part
    addPart(span, { start, end: start + written.length, keyStart, keyEnd }, key)
  }
  return { value, span }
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

function listOf(written: string, span: Span): unknown[] | undefined {
  const values: unknown[] = []
  for (let at = 1; written.slice(at) !== ']';) {
    IN_BRACKETS.lastIndex = at
    const [all, item] = IN_BRACKETS.exec(written) ?? []
    const value = item === undefined ? undefined : valueOf(item)
    if (all === undefined || item === undefined || value === undefined) return undefined
    const start = span.start + written.indexOf(item, at)
    addPart(span, { start, end: start + item.length })
    values.push(value)
    at += all.length
  }
  return values
}
