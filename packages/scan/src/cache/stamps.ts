// A stamp is a short text that changes whenever what it stands for does.
import { hash } from 'node:crypto'
import { statSync } from 'node:fs'

/** For the project's own files, which may be saved twice within one tick of a file system's clock. */
export function textStamp(text: string): string {
  return hash('sha256', text, 'base64')
}

/** The stamps of installed files and folders, each as it was when a run first asked for it. */
export class FileStamps {
  readonly #stamps = new Map<string, string>()

  /** Empty if there is no such path. */
  of(path: string): string {
    const stamp = this.#stamps.get(path) ?? fileStamp(path)
    this.#stamps.set(path, stamp)
    return stamp
  }

  ofAll(paths: readonly string[]): string {
    return textStamp(paths.map((path) => this.of(path)).join())
  }
}

/** A patch or a reinstall may keep a file's size and date, but not the time its inode changed. */
function fileStamp(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : ''
  } catch {
    // A part of the path is a file, or cannot be searched.
    return ''
  }
}
