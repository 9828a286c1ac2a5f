// Reads a config or a rule file, whatever its format.
import { basename } from 'node:path'
import { messageOf, type Place, type Problems } from '../../platform/problem.js'
import { loadModule } from '../../platform/load-module.js'
import { realPath, relativePath } from '../../platform/paths.js'
import { LINE_END, readText, UTF8, type TextFile } from '../../platform/text.js'
import { FENCE, MAY_BE_TOO_LONG, refuseFence, refuseLongLine } from '../../rules/rule-lines.js'
import { locator, type Document } from './document.js'
import { jsonDocument } from './json.js'
import { plainYamlDocument } from './plain-yaml.js'
import { scriptDocument } from './script.js'
import { formatOf, sectionsOf } from './sections.js'

export { formatOf, meantKey, sectionsOf, type Format } from './sections.js'

/** The rule lines of a file, or one of its documents. */
export type Source =
  | { readonly lines: string; readonly origin: Place }
  | { readonly document: Document }

export interface SourceContext {
  readonly root: string
  readonly problems: Problems
  /** Every file that was asked for, found or not, so that a watch run can follow them. */
  readonly files: Set<string>
  /** By real path: text that is read in a file's place, to try an edit before it is made. */
  readonly drafts?: Readonly<Record<string, string>>
}

const FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
}

/** `namedAt` is where the file was asked for, which takes the blame if it cannot be read. */
export async function readSources(
  file: string,
  kind: 'config' | 'list',
  namedAt: Place | undefined,
  { root, problems, files, drafts }: SourceContext,
): Promise<Source[]> {
  files.add(file)
  const relative = relativePath(root, file)
  const source = relative.startsWith('../../') ? file : relative
  const fail = (place: Place | undefined, error: unknown): [] => {
    const code = (error as NodeJS.ErrnoException | undefined)?.code ?? ''
    const fault = (place ? undefined : FAULTS[code]) ?? messageOf(error).replace(/\s+/g, ' ')
    problems.add(place ?? namedAt ?? { source, file }, `cannot read ${source}: ${fault.trim()}`)
    return []
  }
  let content: TextFile
  try {
    const draft = drafts?.[realPath(file)]
    content = draft === undefined ? readText(file) : { text: draft, encoding: UTF8 }
  } catch (error) {
    return fail(undefined, error)
  }
  const { text, encoding } = content
  const readAs = encoding.charset === 'windows-1252' ? 'Windows-1252' : undefined
  const origin = { source, file, readAs }

  const format = formatOf(file, text)
  // In a script, a line of a template may look like a fence.
  const hasFence = format === 'script' ? text.trimStart().startsWith('```') : FENCE.test(text)
  if (hasFence && refusesLine(text, origin, problems, refuseFence)) return []
  if (format === 'script') {
    try {
      return [{ document: scriptDocument(await loadModule(file), origin, text) }]
    } catch (error) {
      const { placeOfFault } = await import('./script-fault.js')
      return fail((await placeOfFault(error, file, text, origin)) ?? origin, error)
    }
  }
  const { lines, data } = sectionsOf(file, text, kind)
  const documents =
    data === undefined ? [] : await documentsOf(data, format === 'json', origin, text, problems)
  return [
    ...documents.map((document) => ({ document })),
    ...(lines === undefined ? [] : [{ lines, origin }]),
  ]
}

async function documentsOf(
  data: string,
  isJson: boolean,
  origin: Place,
  written: string,
  problems: Problems,
): Promise<Document[]> {
  const locate = locator(written, origin)
  const top = basename(origin.source) === 'package.json' ? 'testfilter' : undefined
  // A program may write all its JSON on one line; there, the limit holds for each rule.
  const json = isJson && jsonDocument(data, locate, problems, top)
  if (json) return [json]
  if (MAY_BE_TOO_LONG.test(data) && refusesLine(written, origin, problems, refuseLongLine))
    return []
  const plain = !isJson && plainYamlDocument(data, locate)
  if (plain) return [plain]
  const { yamlDocuments } = await import('./yaml.js')
  return yamlDocuments(data, locate, problems, top)
}

/** The first line for which `refuse` throws becomes a problem. */
function refusesLine(
  text: string,
  origin: Place,
  problems: Problems,
  refuse: (line: string) => void,
): boolean {
  return text.split(LINE_END).some(
    (lineText, index) =>
      !problems.attempt({ ...origin, line: index + 1, lineText }, lineText, () => {
        refuse(lineText)
        return true
      }),
  )
}
