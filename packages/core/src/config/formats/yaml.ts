import { createRequire } from 'node:module'
import type * as Yaml from 'yaml'
import { messageOf, type Place, type ConfigErrors } from '../../platform/errors.js'
import type { KeyPath } from '../../rules/rule.js'
import { commentText, type Document, type Locate } from './document.js'
import type { Span } from './spans.js'

/** It takes 50 ms to load, so only a file that needs it pays. */
let yaml: typeof Yaml

/** Enough for every rule to share a reason, while nested aliases cannot fill the memory. */
const MOST_ALIASES = 10_000

/** Reads YAML, and JSON as the part of YAML that it is. With `top`, only what is under that key. */
export function yamlDocuments(
  written: string,
  locate: Locate,
  problems: ConfigErrors,
  top?: string,
): Document[] {
  yaml ??= createRequire(import.meta.url)('yaml') as typeof Yaml
  // The parser does not take a lone CR for a line end. The swap keeps every offset.
  const original = written.replace(/\r(?!\n)/g, '\n')
  const unquoted = findUnquoted(original)
  const reported = new Set<number | undefined>()
  const reportOncePerLine = (place: Place, message: string, fix: string | undefined): void => {
    if (!reported.has(place.line)) problems.add(place, message, fix)
    reported.add(place.line)
  }
  for (const { start, end } of unquoted) {
    const sign = original.charAt(start)
    const message = `YAML reads an unquoted ${sign} as ${sign === '!' ? 'a tag' : 'an alias'}`
    reportOncePerLine(locate(start, end), message, 'put quotes around this text')
  }
  const text = neutralize(original, unquoted)

  try {
    const options = { prettyErrors: false, logLevel: 'silent', merge: true } as const
    const documents: Yaml.Document[] = yaml.parseAllDocuments(text, options)
    const errors = documents.flatMap((parsed) => parsed.errors)
    for (const { pos, code, message } of errors) {
      const place = locate(pos[0], pos[1])
      reportOncePerLine(place, message, fixOf(code, place.lineText ?? ''))
    }
    if (errors.length > 0) return []
    return documents.map((parsed) => {
      const root = top === undefined ? parsed.contents : parsed.get(top, true)
      refuseCutTitles(parsed, text, locate, problems)
      return {
        value: yaml.isNode(root) ? root.toJS(parsed, { maxAliasCount: MOST_ALIASES }) : undefined,
        placeOf(at: KeyPath, part: 'key' | 'value' = 'value'): Place {
          const [start = 0, end = 0] = nodeAt(root, at, part)?.range ?? []
          return locate(start, end)
        },
        commentOf: (at: KeyPath): string | undefined => commentOf(root, at),
      }
    })
  } catch (error) {
    const { source, file } = locate(0, 0)
    problems.add({ source, file }, `cannot be read as YAML or JSON: ${messageOf(error)}`)
    return []
  }
}

function fixOf(code: Yaml.ErrorCode, lineText: string): string | undefined {
  if (code === 'BAD_DQ_ESCAPE') return 'write / in a path, or use single quotes'
  return /: .*: /.test(lineText) ? 'put quotes around text that has ": " in it' : undefined
}

/** Where `!path` or `*.test.ts` was meant as text, and YAML would make something else of it. */
function findUnquoted(text: string): Span[] {
  if (!/(?:^|[\s[{,])[!*]/.test(text)) return []
  const spans: Span[] = []
  const anchors = new Set<string>()
  let offset = 0
  let isScalar = false
  for (const token of new yaml.Lexer().lex(text)) {
    const type: string | null = isScalar ? 'text' : yaml.CST.tokenType(token)
    isScalar = type === 'scalar'
    if (isScalar || type === 'doc-mode' || type === 'flow-error-end') continue
    if (type === 'anchor') anchors.add(token.slice(1))
    if (
      (type === 'tag' && token !== '!!str') ||
      (type === 'alias' && !anchors.has(token.slice(1)))
    ) {
      spans.push({ start: offset, end: offset + token.length })
    }
    offset += token.length
  }
  return spans
}

/** Makes plain text of what `findUnquoted` found, so that the rest can still be checked. */
function neutralize(text: string, spans: readonly Span[]): string {
  let result = ''
  for (const { start } of spans) {
    // Without its !, a selector or a condition is still valid, and so raises no second error.
    const isNegation = /^![\w(]/.test(text.slice(start, start + 2))
    result += text.slice(result.length, start) + (isNegation ? ' ' : '_')
  }
  return result + text.slice(result.length)
}

/** In `- a.test.ts > fixes #12`, YAML ends the text at the blank, which would name other tests. */
function refuseCutTitles(
  parsed: Yaml.Document,
  text: string,
  locate: Locate,
  problems: ConfigErrors,
): void {
  yaml.visit(parsed, {
    Scalar(_, { type, value, range }: Yaml.Scalar): void {
      if (type !== 'PLAIN' || !range || typeof value !== 'string' || !/ [>›](?: |$)|#/.test(value))
        return
      if (!/^ #[^\s#]/.test(text.slice(range[1], range[1] + 3))) return
      const fix = 'put quotes around the whole text, or a blank after the # of a comment'
      const place = locate(range[1] + 1, range[1] + 2)
      problems.add(place, 'YAML reads this # as the start of a comment', fix)
    },
  })
}

/** The node at `at`, or the nearest one above it. */
function nodeAt(root: unknown, at: KeyPath, part: 'key' | 'value'): Yaml.Node | undefined {
  let node = root
  for (const [depth, step] of at.entries()) {
    let child: unknown
    if (yaml.isSeq(node)) child = node.items[Number(step)]
    else if (yaml.isMap(node)) {
      const pair = node.items.find(({ key }) => yaml.isScalar(key) && String(key.value) === step)
      child = part === 'key' && depth === at.length - 1 ? pair?.key : (pair?.value ?? pair?.key)
    }
    if (!yaml.isNode(child)) break
    node = child
  }
  return yaml.isNode(node) ? node : undefined
}

function commentOf(root: unknown, at: KeyPath): string | undefined {
  const entry = nodeAt(root, at, 'value')
  const head: unknown = yaml.isMap(entry) ? entry.items[0]?.value : entry
  // The comment above a list's first entry belongs to the list.
  const owner =
    at.at(-1) === 0 && !entry?.commentBefore ? nodeAt(root, at.slice(0, -1), 'value') : entry
  const beside = yaml.isMap(entry) && entry.flow ? entry.comment : undefined
  return commentText(
    beside ?? (yaml.isScalar(head) ? head.comment : undefined),
    owner?.commentBefore,
  )
}
