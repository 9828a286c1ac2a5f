import { readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { writeAtomically } from '../../platform/write-atomically.js'

const VERSION = 1

export interface RecordedFailure {
  readonly runner: string
  /** Empty when the project has no name. */
  readonly project: string
  readonly path: string
  readonly titles: readonly string[]
  /** `all` stands for every test in a suite or file: it did not load, or a hook or its worker failed. */
  readonly scope: 'test' | 'all'
}

export function recordPath(root: string): string {
  return join(root, 'node_modules', '.cache', 'testfilter', 'failures.json')
}

/**
 * A damaged record is set aside, and `onNote` is told. The caller must hold the lock, or a record
 * that another run has just written could be set aside in its place.
 */
export function readRecord(file: string, onNote: (note: string) => void): RecordedFailure[] {
  const failures = peekRecord(file)
  if (failures) return failures
  renameSync(file, `${file}.damaged`)
  onNote(`the record of failures was damaged, and is set aside as ${file}.damaged`)
  return []
}

/** Changes nothing. It gives nothing for a damaged record, and throws for a later release's. */
export function peekRecord(file: string): RecordedFailure[] | undefined {
  let text: string
  try {
    text = readFileSync(file, 'utf8')
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return []
    throw error
  }
  const { version, failures } = parseObject(text)
  if (typeof version === 'number' && version > VERSION) {
    throw new Error(`it has version ${version}, from a later release of testfilter`)
  }
  const isSound = version === VERSION && Array.isArray(failures) && failures.every(isFailure)
  return isSound ? failures : undefined
}

export function writeRecord(file: string, failures: readonly RecordedFailure[]): void {
  writeAtomically(file, `${JSON.stringify({ version: VERSION, failures })}\n`)
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text.replace(/^\ufeff/, ''))) as Record<string, unknown>
  } catch {
    // The caller treats an object without a version as damage.
    return {}
  }
}

function isFailure(value: unknown): value is RecordedFailure {
  const { runner, project, path, titles, scope } = Object(value) as Record<string, unknown>
  return (
    Array.isArray(titles) &&
    [runner, project, path, ...(titles as unknown[])].every((text) => typeof text === 'string') &&
    (scope === 'test' || scope === 'all')
  )
}
