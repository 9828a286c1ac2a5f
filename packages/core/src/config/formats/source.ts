// Reads a config or a rule file, whatever its format.
import { basename } from 'node:path'
import { messageOf, TextError, type Place, type ConfigErrors } from '../../platform/errors.js'
import { loadModule } from '../../platform/load-module.js'
import { realPath, relativePath } from '../../platform/paths.js'
import { LINE_END, readText, UTF8, type TextFile } from '../../platform/text.js'
import { MAY_BE_TOO_LONG, refuseFence, refuseLongLine } from '../../rules/rule-lines.js'
import { locator, type Document } from './document.js'
import { jsonDocument } from './json.js'
import { plainYamlDocument } from './plain-yaml.js'
import { scriptDocument } from './script.js'
import { formatOf, sectionsOf } from './sections.js'
import { yamlDocuments } from './yaml.js'

/** The rule lines of a file, or one of its documents. */
export type Source =
  | { readonly lines: string; readonly origin: Place }
  | { readonly document: Document }

export interface SourceContext {
  readonly root: string
  readonly problems: ConfigErrors
  /** Every file that was asked for, found or not, so that a watch run can follow them. */
  readonly files: Set<string>
  /** By real path: text that is read in a file's place, to try an edit before it is made. */
  readonly drafts?: Readonly<Record<string, string>>
}

const FENCE = /^```/m
const CONFLICT_MARKER = /^(?:(?:<{7,}|>{7,}|\|{7,})(?: |$)|={7}$)/m

const FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
}

/** Reads a file, or runs it if it is a script. If that fails, the error is shown at `namedAt`. */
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

  if (formatOf(file, text) !== 'script') return sourcesOf(file, text, kind, origin, problems)
  // In a script, a line of a template or a comment may look like a fence, or be seven "=".
  if (text.trimStart().startsWith('```') && refusesLine(text, origin, problems, refuseFence))
    return []
  if (/^[<>]{7}/m.test(text) && refusesLine(text, origin, problems, refuseConflict)) return []
  try {
    return [{ document: scriptDocument(await loadModule(file), origin, text) }]
  } catch (error) {
    const { placeOfFault } = await import('./script-fault.js')
    return fail((await placeOfFault(error, file, text, origin)) ?? origin, error)
  }
}

/** The documents and rule lines in the text of a file that is no script. */
export function sourcesOf(
  file: string,
  text: string,
  kind: 'config' | 'list',
  origin: Place,
  problems: ConfigErrors,
): Source[] {
  if (CONFLICT_MARKER.test(text) && refusesLine(text, origin, problems, refuseConflict)) return []
  if (FENCE.test(text) && refusesLine(text, origin, problems, refuseFence)) return []
  const { lines, data } = sectionsOf(file, text, kind)
  const documentsOf = (data: string): Document[] => {
    const locate = locator(text, origin)
    const top = basename(origin.source) === 'package.json' ? 'testfilter' : undefined
    const isJson = formatOf(file, text) === 'json'
    // A program may write all its JSON on one line; there, the limit holds for each rule.
    const json = isJson && jsonDocument(data, locate, problems, top)
    if (json) return [json]
    if (MAY_BE_TOO_LONG.test(data) && refusesLine(text, origin, problems, refuseLongLine)) return []
    const plain = !isJson && plainYamlDocument(data, locate)
    return plain ? [plain] : yamlDocuments(data, locate, problems, top)
  }
  return [
    ...(data === undefined ? [] : documentsOf(data)).map((document) => ({ document })),
    ...(lines === undefined ? [] : [{ lines, origin }]),
  ]
}

function refuseConflict(line: string): void {
  if (!CONFLICT_MARKER.test(line)) return
  throw new TextError('this is a conflict marker', 0, line.length, 'finish the merge first')
}

/** The first line for which `refuse` throws becomes a problem. */
function refusesLine(
  text: string,
  origin: Place,
  problems: ConfigErrors,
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
