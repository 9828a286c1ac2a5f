// Replaces a file in one step. The package write-file-atomic never retries a rename, and atomically
// takes 30 ms to load and listens for the runner's signals.
import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  type Stats,
} from 'node:fs'
import { dirname } from 'node:path'
import { retryWhileInUse } from './in-use.js'

/** Writes a file so that readers see the old content or the new. Link, mode and owner are kept. */
export function writeAtomically(file: string, content: string | Buffer): void {
  const existing = statSync(file, { throwIfNoEntry: false })
  // A device or a pipe, such as /dev/stdout, must be written to, not replaced.
  if (existing && !existing.isFile()) return writeFileSync(file, content)
  if (existing) refuseReadOnly(file)

  const target = existing ? realpathSync(file) : file
  const temporary = `${target}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`
  mkdirSync(dirname(target), { recursive: true })
  try {
    writeFileSync(temporary, content, { flag: 'wx' })
    if (!existing || copyOwnerAndMode(temporary, existing))
      retryWhileInUse(() => renameSync(temporary, target))
    else writeFileSync(target, content)
  } finally {
    rmSync(temporary, { force: true })
  }
}

/** Throws for a read-only file, which a rename would replace, and which root could write to. */
export function refuseReadOnly(file: string): void {
  if ((statSync(file).mode & 0o222) === 0) throw new Error('it is read-only')
  accessSync(file, constants.W_OK)
}

/** False for another user's file: only root can give a file away, so that is written in place. */
function copyOwnerAndMode(file: string, { uid, gid, mode }: Stats): boolean {
  try {
    const own = statSync(file)
    if (own.uid !== uid || own.gid !== gid) chownSync(file, uid, gid)
  } catch {
    return false
  }
  chmodSync(file, mode)
  return true
}
