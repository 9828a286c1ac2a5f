import {
  chmodSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname } from 'node:path'

/** Readers see the old content or the new, never a part. A link and a file mode are kept. */
export function writeAtomically(file: string, content: string | Buffer): void {
  const existing = statSync(file, { throwIfNoEntry: false })
  // A device or a pipe, such as /dev/stdout, must be written to, not replaced.
  if (existing && !existing.isFile()) return writeFileSync(file, content)

  const target = existing ? realpathSync(file) : file
  const temporary = `${target}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`
  mkdirSync(dirname(target), { recursive: true })
  try {
    writeFileSync(temporary, content, { flag: 'wx' })
    if (existing) chmodSync(temporary, existing.mode)
    renameSync(temporary, target)
  } catch (error) {
    rmSync(temporary, { force: true })
    throw error
  }
}
