import { basename, extname } from 'node:path'
import { messageOf, type Place, type Problems } from '../../platform/problem.js'
import { loadModule } from '../../platform/load-module.js'
import { relativePath } from '../../platform/paths.js'
import { LINE_END, readText } from '../../platform/text.js'
import { refuseLongLine } from '../../rules/rule-lines.js'
import type { Document } from './document.js'
import { scriptDocument } from './script.js'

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
  const comment = /\s*(?:#|\/\/).*/y
  let start = 0
  while (comment.test(text)) start = comment.lastIndex
  const content = text.slice(start).trimStart()
  if (/^(?:\{\s*["}]|\[\s*["{\]])/.test(content)) return 'json'
  return /^(?:---|-|[\w$-]+:)(?:\s|$)/.test(content) ? 'yaml' : 'lines'
}

/** `namedAt` is where the file was asked for, which takes the blame if it cannot be read. */
export async function readSources(
  file: string,
  _kind: 'config' | 'list',
  namedAt: Place | undefined,
  context: SourceContext,
): Promise<Source[]> {
  const source = await readSource(file, namedAt, context)
  return source ? [source] : []
}

async function readSource(
  file: string,
  namedAt: Place | undefined,
  { root, problems, files }: SourceContext,
): Promise<Source | undefined> {
  files.add(file)
  const relative = relativePath(root, file)
  const origin = { source: relative.startsWith('../../') ? file : relative, file }
  const fail = (place: Place | undefined, error: unknown): undefined => {
    const code = (error as NodeJS.ErrnoException | undefined)?.code ?? ''
    const fault = (place ? undefined : FAULTS[code]) ?? messageOf(error).replace(/\s+/g, ' ')
    problems.add(place ?? namedAt ?? origin, `cannot read ${origin.source}: ${fault.trim()}`)
  }
  let text: string
  try {
    text = readText(file).text
  } catch (error) {
    return fail(undefined, error)
  }

  const format = formatOf(file, text)
  if (format === 'lines') return { lines: text, origin }
  if (format === 'script') {
    try {
      return { document: scriptDocument(await loadModule(file), origin, text) }
    } catch (error) {
      const { placeOfFault } = await import('./script-fault.js')
      return fail((await placeOfFault(error, file, text, origin)) ?? origin, error)
    }
  }
  const top = basename(file) === 'package.json' ? 'testfilter' : undefined
  if (format === 'json') {
    // A program may write all its JSON on one line; there, the limit holds for each rule.
    const { jsonDocument } = await import('./json.js')
    const document = jsonDocument(text, origin, problems, top)
    if (document) return { document }
  }
  if (hasLongLine(text, origin, problems)) return undefined
  const { yamlDocument } = await import('./yaml.js')
  const document = yamlDocument(text, origin, problems, top)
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
