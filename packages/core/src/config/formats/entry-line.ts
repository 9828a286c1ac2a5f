// A rule with all its fields on one line: `{ failing: 'a.test.js > adds', count: 1 }`.
import type { Place, ConfigErrors } from '../../platform/errors.js'
import { EFFECTS } from '../../rules/rule.js'
import { commentText, type Document } from './document.js'
import { ODD_CHARACTER, plainMapping } from './plain-yaml.js'
import { documentOf } from './spans.js'
import { yamlDocuments } from './yaml.js'

/** How such a line starts. `{slow:a,b}/c` is a path with braces. */
export const ENTRY_LINE: RegExp = new RegExp(
  String.raw`^\{[ \t\xa0]*(["']?)(?:${EFFECTS.join('|')})\1[ \t]*:(?![^\s}'"]*\}\S)`,
)
const COMMENT = /^ *$|^ +#(.*)$/

/** The YAML that `line`, a trimmed line at `place`, holds. Its errors become problems. */
export function entryDocument(
  line: string,
  { source, file, line: number, lineText = line, readAs }: Place,
  problems: ConfigErrors,
): Document | undefined {
  const indent = lineText.length - lineText.trimStart().length
  const locate = (start: number, end: number): Place => {
    const column = indent + start + 1
    return { source, file, line: number, column, length: end - start, lineText, readAs }
  }
  const plain = ODD_CHARACTER.test(line) ? undefined : plainMapping(line, 0)
  const rest = plain && COMMENT.exec(line.slice(plain.span.end))
  if (!plain || !rest) return yamlDocuments(withPlainBlanks(line), locate, problems)[0]
  plain.span.comment = commentText(rest[1])
  return documentOf(plain.value, plain.span, locate)
}

/** Text from a web page has no-break spaces, which YAML takes for no blank. Quoted ones are meant. */
function withPlainBlanks(line: string): string {
  return line.replace(/"(?:[^"\\]|\\.)*"|'[^']*'|\xa0/g, (found) =>
    found === '\xa0' ? ' ' : found,
  )
}
