// A stamp is a short text that changes whenever what it stands for does.
import { createHash } from 'node:crypto'
import { statSync } from 'node:fs'

/** For the project's own files, which may be saved twice within one tick of a file system's clock. */
export function textStamp(text: string): string {
  return createHash('sha256').update(text).digest('base64')
}

/**
 * For installed files and folders; empty if there is none. A patch or a reinstall may keep a file's
 * size and date, but not the time at which its inode changed.
 */
export function fileStamp(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : ''
  } catch {
    // A part of the path is a file, or cannot be searched.
    return ''
  }
}
