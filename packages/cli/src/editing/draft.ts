import { existsSync } from 'node:fs'
import type { TextFile } from '#core/commands'
import { editOf, readForEdit, type FileEdit } from './file-edit.js'

/** Changes to files that are not written yet. A run can read them in the files' places. */
export class Draft {
  private readonly files: Map<string, TextFile>

  constructor(base?: Draft) {
    this.files = new Map(base?.files)
  }

  has(file: string): boolean {
    return this.files.has(file) || existsSync(file)
  }

  read(file: string): TextFile {
    return this.files.get(file) ?? readForEdit(file)
  }

  write(file: string, text: string): void {
    const content = this.read(file)
    if (text !== content.text || !this.has(file)) this.files.set(file, { ...content, text })
  }

  get texts(): Record<string, string> {
    return Object.fromEntries([...this.files].map(([file, { text }]) => [file, text]))
  }

  /** In the order in which the files were first changed. */
  get edits(): FileEdit[] {
    return [...this.files].map(([file, content]) => editOf(file, content))
  }
}
