// A config or rule file that is being edited: where its rules stand, and the guard of each edit.
import { basename } from 'node:path'
import * as yaml from 'yaml'
import {
  blankComments,
  contentOf,
  encodeText,
  formatOf,
  LARGEST_FILE,
  sectionsOf,
  TestFilterError,
  type FileContent,
  type KeyPath,
  type Rule,
  type TextFile,
} from '#core/commands'
import type { Fields, Style } from './spelling.js'
import { linesOf, spliced, type Span, type Splice } from './splice.js'

/** Where a rule stands. A rule line is trimmed, and an entry of a block list starts at its dash. */
export interface Entry extends Span {
  readonly rule: Rule
  /** Absent for a rule line. */
  readonly node?: yaml.Node
  readonly list?: yaml.YAMLSeq
}

/** What a rule says, and in which of its file's lists. */
export type Meaning = Fields & { readonly list?: string }

const RULE_LISTS = new Set(['rules', 'never', 'only', 'assignTags', 'ruleFiles'])

export class RuleFile {
  readonly text: string
  readonly style: Style
  /** The text with blanks for rule lines and the comments of JSON. Offsets are the same in both. */
  readonly data: string
  readonly documents: readonly yaml.Document.Parsed[]
  /** Whether it is made of rule lines, or has some beside its keys. */
  readonly hasLines: boolean
  /** The keys under which it holds our config. */
  readonly top: KeyPath
  readonly entries: readonly Entry[]
  private readonly content: FileContent

  /** Throws a `TestFilterError` for a script, or a text that does not load. */
  constructor(
    private readonly file: string,
    { text, encoding }: TextFile,
    private readonly root: string,
  ) {
    const format = formatOf(file, text)
    if (format === 'script') throw new TestFilterError('a script cannot be edited safely')
    const { lines, data = '' } = sectionsOf(file, text, 'config')
    const uncommented = format === 'json' ? blankComments(data) : data
    // What looks like JSON may be YAML, where a # between single quotes starts no comment.
    const hasSingleQuotes = uncommented.replace(/"(?:[^"\\]|\\.)*"/g, '').includes("'")
    this.text = text
    this.style = { encoding, isJson: format === 'json' }
    this.content = contentOf(file, text, root)
    this.data = (hasSingleQuotes ? data : uncommented).replace(/\r(?!\n)/g, '\n')
    const options = { keepSourceTokens: true, logLevel: 'silent', uniqueKeys: false } as const
    this.documents = yaml.parseAllDocuments(this.data, options)
    this.hasLines = lines !== undefined
    this.top = basename(file) === 'package.json' ? ['testfilter'] : []
    let offset = 0
    const starts = linesOf(text).map(({ length }) => (offset += length) - length)
    this.entries = this.content.rules.map((rule) =>
      this.entryOf(rule, starts[(rule.place.line ?? 1) - 1] ?? 0),
    )
  }

  /** The guard: the text after an edit must load, hold just these rules, and keep its other keys. */
  edited(splices: readonly Splice[], rules: readonly Meaning[]): FileContent & { text: string } {
    const text = spliced(this.text, splices)
    if (encodeText({ text, encoding: this.style.encoding }).length > LARGEST_FILE)
      throw new TestFilterError('it would be larger than the limit of 32 MiB a file')
    let after: FileContent
    try {
      after = contentOf(this.file, text, this.root)
    } catch (error) {
      if (!(error instanceof TestFilterError)) throw error
      const cause = error.message.split('\n')[2]?.replace(/^.*?  /, '')
      throw new TestFilterError(`its file would not load: ${cause}`)
    }
    if (digestOf(after.rules.map(meaningOf), after) === digestOf(rules, this.content))
      return { ...after, text }
    throw new TestFilterError('that would change other parts of its file')
  }

  /** The position of the comma that follows an entry of a list in brackets. */
  commaAfter({ end }: Span): number | undefined {
    const gap = /(?:\s|#.*\r?\n)*,/y
    gap.lastIndex = end
    return gap.test(this.data) ? gap.lastIndex - 1 : undefined
  }

  private entryOf(rule: Rule, lineStart: number): Entry {
    const { keyPath, place } = rule
    const { lineText = '', column = 1 } = place
    if (!keyPath)
      return { rule, start: lineStart + lineText.search(/\S/), end: lineStart + lineText.length }
    const document = this.documents.findLast(({ range }) => range[0] < lineStart + column)
    const [node, list] = [keyPath, keyPath.slice(0, -1)].map((at) =>
      document?.getIn([...this.top, ...at], true),
    )
    const { start } = spanOf(node)
    let end = endOf(node)
    while (end > start && /\s/.test(this.data.charAt(end - 1))) end--
    const entry = { rule, start, end, node: yaml.isNode(node) ? node : new yaml.Scalar(null) }
    if (!yaml.isSeq(list)) return entry
    const item = list.srcToken?.type === 'block-seq' && list.srcToken.items[Number(keyPath.at(-1))]
    const dash = item && item.start.find(({ type }) => type === 'seq-item-ind')
    return { ...entry, list, start: dash ? dash.offset : start }
  }
}

/** A rule without its place, so that it can be compared before and after an edit. */
export function meaningOf(rule: Rule): Meaning {
  const { effect, selector, when, keyPath, place: _, layer: __, ...fields } = rule
  const list =
    keyPath?.filter((key) => typeof key === 'string' && key !== 'rules').join('.') || undefined
  return { ...fields, [effect]: selector.text, when: when?.text, list }
}

/** The same for files that say the same, in whatever order. */
function digestOf(rules: readonly Meaning[], { configs }: FileContent): string {
  const keys = JSON.stringify(configs, (key, value: unknown) =>
    RULE_LISTS.has(key) ? undefined : value,
  )
  const texts = rules.map((rule) => JSON.stringify(rule, Object.keys(rule).toSorted()))
  return [keys.replace(/,?\{\}/g, ''), ...texts.toSorted()].join('\n')
}

/** Where a YAML node stands in its text. */
export function spanOf(node: unknown): Span {
  const [start = 0, end = 0] = (yaml.isNode(node) && node.range) || []
  return { start, end }
}

/** The range of a block mapping takes in the comments behind it, which are the next entry's. */
function endOf(node: unknown): number {
  const last = yaml.isMap(node) && !node.flow ? node.items.at(-1) : undefined
  return last ? endOf(last.value ?? last.key) : spanOf(node).end
}
