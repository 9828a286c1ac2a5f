import { existsSync } from 'node:fs'
import {
  encodeText,
  messageOf,
  readText,
  TestFilterError,
  UTF8,
  type TextFile,
} from '#core/commands'

/** The new content of a file. Whoever gets it decides when it is safe to write. */
export interface FileEdit {
  readonly file: string
  readonly content: Buffer
}

export function editOf(file: string, content: TextFile): FileEdit {
  return { file, content: encodeText(content) }
}

/** A file that does not exist yet is an empty one. */
export function readForEdit(file: string): TextFile {
  try {
    return existsSync(file) ? readText(file) : { text: '', encoding: UTF8 }
  } catch (error) {
    throw new TestFilterError(`cannot read ${file}: ${messageOf(error)}`, { cause: error })
  }
}
