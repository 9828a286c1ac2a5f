// A rule with all its fields on one line: `{ failing: 'a.test.js > adds', count: 1 }`.
import type { Place, ConfigErrors } from '../../platform/errors.js'
import { EFFECTS } from '../../rules/rule.js'
import { reasonOf, type Document } from './document.js'
import { ODD_CHARACTER, plainMapping } from './plain-yaml.js'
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
  const rest = plain && COMMENT.exec(line.slice(plain.end))
  if (!plain || !rest) return yamlDocuments(withPlainBlanks(line), locate, problems)[0]
  return {
    value: plain.value,
    placeOf: ([key], part): Place => {
      const pair = plain.pairs.find((each) => each.key === key)
      if (!pair) return locate(0, plain.end)
      return part === 'key'
        ? locate(pair.keyStart, pair.keyStart + pair.key.length)
        : locate(pair.start, pair.end)
    },
    commentOf: () => reasonOf(rest[1]),
  }
}

/** Text from a web page has no-break spaces, which YAML takes for no blank. Quoted ones are meant. */
function withPlainBlanks(line: string): string {
  return line.replace(/"(?:[^"\\]|\\.)*"|'[^']*'|\xa0/g, (found) =>
    found === '\xa0' ? ' ' : found,
  )
}
