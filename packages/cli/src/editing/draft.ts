import { encodeText } from '#core/commands'
import { readForEdit, type EditableText, type FileEdit } from './file-edit.js'

/** Changes to files that are not written yet. A run can read them in the files' places. */
export class Draft {
  /** Each file as it was first read. All drafts from one base share this. */
  private readonly pinned: Map<string, EditableText>
  private readonly changed: Map<string, EditableText>

  constructor(base?: Draft) {
    this.pinned = base?.pinned ?? new Map<string, EditableText>()
    this.changed = new Map(base?.changed)
  }

  /** An edit is refused if its file changes after the first call for it. */
  read(file: string): EditableText {
    const content = this.pinned.get(file) ?? readForEdit(file)
    this.pinned.set(file, content)
    return this.changed.get(file) ?? content
  }

  write(file: string, text: string): void {
    const content = this.read(file)
    if (text !== content.text || content.before === null)
      this.changed.set(file, { ...content, text })
  }

  get texts(): Record<string, string> {
    return Object.fromEntries([...this.changed].map(([file, { text }]) => [file, text]))
  }

  /** In the order in which the files were first changed. */
  get edits(): FileEdit[] {
    return [...this.changed].map(([file, { before, ...content }]) => ({
      file,
      content: encodeText(content),
      before,
    }))
  }
}
