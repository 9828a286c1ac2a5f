// The one way in which a command reads a file to change it, and writes it.
import { existsSync, lstatSync, readFileSync, rmSync } from 'node:fs'
import {
  encodeText,
  messageOf,
  readText,
  refuseReadOnly,
  TestFilterError,
  UTF8,
  writeAtomically,
  type TextFile,
} from '#core/commands'

/** The new content of a file. `null` stands for no file. */
export interface FileEdit {
  readonly file: string
  readonly content: Buffer | null
  /** What the file must still hold. Absent for an output, which replaces whatever is there. */
  readonly before?: Buffer | null
}

/** A file's text, and the bytes that the file had when it was read. */
export interface EditableText extends TextFile {
  readonly before: Buffer | null
}

/** Reads a file in its own encoding. One that does not exist yet is empty. */
export function readForEdit(file: string): EditableText {
  return attempt(`cannot read ${file}`, () => {
    if (!exists(file)) return { text: '', encoding: UTF8, before: null }
    const content = readText(file)
    return { ...content, before: encodeText(content) }
  })
}

/** Writes all the files or none. Gives the edits that undo these. */
export function writeEdits(edits: readonly FileEdit[]): FileEdit[] {
  for (const edit of edits) attempt(`cannot write ${edit.file}`, () => refuseUnsafe(edit))
  const undo: FileEdit[] = []
  try {
    for (const { file, content, before } of edits) {
      attempt(`cannot write ${file}`, () => put(file, content))
      if (before !== undefined) undo.unshift({ file, content: before, before: content })
    }
  } catch (error) {
    for (const { file, content } of undo) put(file, content)
    throw error
  }
  return undo
}

function refuseUnsafe({ file, before }: FileEdit): void {
  const isThere = exists(file)
  if (before === undefined) return
  if (before === null ? isThere : !isThere || !before.equals(readFileSync(file)))
    throw new Error('it changed while the command ran, so nothing was written; run that again')
  if (isThere) refuseReadOnly(file)
}

function exists(file: string): boolean {
  if (existsSync(file)) return true
  if (lstatSync(file, { throwIfNoEntry: false })) throw new Error('it is a link that leads nowhere')
  return false
}

function put(file: string, content: Buffer | null): void {
  if (content) writeAtomically(file, content)
  else rmSync(file)
}

function attempt<T>(heading: string, work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw new TestFilterError(`${heading}: ${messageOf(error)}`, { cause: error })
  }
}
