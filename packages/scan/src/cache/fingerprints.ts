// A fingerprint is a short string that changes whenever a file or folder does.
import { hash } from 'node:crypto'
import { statSync } from 'node:fs'
import { cached } from '#core'

/** The fingerprint of a text. The project's own files may be saved twice with one timestamp. */
export function hashOf(text: string): string {
  return hash('sha256', text, 'hex')
}

/** The fingerprints of installed files and folders, each taken once in a run. */
export class FileFingerprints {
  readonly #fingerprints = new Map<string, string>()

  /** Empty if there is no such path. */
  of(path: string): string {
    return cached(this.#fingerprints, path, () => fingerprintOf(path))
  }

  ofAll(paths: readonly string[]): string {
    return hashOf(paths.map((path) => this.of(path)).join())
  }
}

/** A patch or a reinstall may keep a file's size and date, but not the time its inode changed. */
function fingerprintOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : ''
  } catch {
    // A part of the path is a file, or cannot be searched.
    return ''
  }
}
