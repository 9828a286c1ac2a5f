import { extname } from 'node:path'
import { messageOf, type Place, type Problems } from '../diagnostics/problem.js'
import { loadModule } from '../files/load-module.js'
import { relativePath } from '../files/paths.js'
import { LINE_END, readText } from '../files/text.js'
import { refuseLongLine } from '../rules/rule-lines.js'
import type { Document } from './document.js'
import { scriptDocument } from './script-document.js'

export type Format = 'lines' | 'yaml' | 'json' | 'script'

/** A config or rule file that has been read. */
export type Source =
  | { readonly lines: string; readonly origin: Place }
  | { readonly document: Document }

export interface SourceContext {
  readonly root: string
  readonly problems: Problems
  /** Every file that was asked for, found or not, so that a watch run can follow them. */
  readonly files: Set<string>
}

const FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
}

/** By the file's extension, or else by its first content after comments. */
export function formatOf(file: string, text: string): Format {
  const extension = extname(file).toLowerCase()
  if (/^\.[cm]?[jt]s$/.test(extension)) return 'script'
  if (extension === '.json') return 'json'
  if (extension === '.yaml' || extension === '.yml') return 'yaml'
  const comment = /\s*#.*/y
  let start = 0
  while (comment.test(text)) start = comment.lastIndex
  const content = text.slice(start).trimStart()
  if (/^(?:\{\s*["}]|\[\s*["{\]])/.test(content)) return 'json'
  return /^(?:---|-|[\w$]+:)(?:\s|$)/.test(content) ? 'yaml' : 'lines'
}

/** `namedAt` is where the file was asked for, which takes the blame if it cannot be read. */
export async function readSource(
  file: string,
  namedAt: Place | undefined,
  { root, problems, files }: SourceContext,
): Promise<Source | undefined> {
  files.add(file)
  const relative = relativePath(root, file)
  const origin = { source: relative.startsWith('../../') ? file : relative, file }
  let text: string
  try {
    text = readText(file).text
    if (formatOf(file, text) === 'script') {
      return { document: scriptDocument(await loadModule(file), origin, text) }
    }
  } catch (error) {
    const fault =
      FAULTS[(error as NodeJS.ErrnoException | undefined)?.code ?? ''] ?? messageOf(error)
    problems.add(
      namedAt ?? origin,
      `cannot read ${origin.source}: ${fault.replace(/\s*\n\s*/g, ' ')}`,
    )
    return undefined
  }

  const format = formatOf(file, text)
  if (format === 'lines') return { lines: text, origin }
  // A program may write all its JSON on one line; there, the limit holds for each rule.
  if (format === 'yaml' && hasLongLine(text, origin, problems)) return undefined
  const { yamlDocument } = await import('./yaml-document.js')
  const document = yamlDocument(
    text,
    origin,
    problems,
    /[\\/]package\.json$/.test(file) ? 'testfilter' : undefined,
  )
  return document && { document }
}

function hasLongLine(text: string, origin: Place, problems: Problems): boolean {
  return text.split(LINE_END).some(
    (lineText, index) =>
      !problems.attempt({ ...origin, line: index + 1, lineText }, lineText, () => {
        refuseLongLine(lineText)
        return true
      }),
  )
}
