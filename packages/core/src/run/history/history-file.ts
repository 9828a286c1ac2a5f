// The file that users know as the record of failures.
import { readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { cacheFolder } from '../../platform/paths.js'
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
  /** The runner's config, profile and `matrix` values under which it failed. Only a pass under that one erases it. */
  readonly config?: string
  /** The other configs under which it has passed since, and which need not run it again. */
  readonly passedUnder?: readonly string[]
}

export interface History {
  readonly failures: readonly RecordedFailure[]
  /**
   * For each runner and config that has run, as "jest", "jest 1/4" or "jest@config 1/4": whether
   * `failures` tells all that went wrong. It does not after a run that died or bailed out, or that
   * failed with no test to blame.
   */
  readonly explained?: Readonly<Record<string, boolean | undefined>>
  /** For each shard, as "jest 1/4": the files whose failures it knows. Others ran elsewhere. */
  readonly dealt?: Readonly<Record<string, readonly string[] | undefined>>
}

const NOTHING: History = { failures: [], explained: {} }

export function historyPath(root: string): string {
  return join(cacheFolder(root), 'failures.json')
}

/**
 * A damaged record is set aside, and `onNote` is told. The caller must hold the lock, or a record
 * that another run has just written could be set aside in its place.
 */
export function readHistory(file: string, onNote: (note: string) => void): History {
  const history = peekHistory(file)
  if (history) return history
  renameSync(file, `${file}.damaged`)
  onNote(`the record of failures was damaged, and is set aside as ${file}.damaged`)
  return NOTHING
}

/** Changes nothing. It gives nothing for a damaged record, and throws for a later release's. */
export function peekHistory(file: string): History | undefined {
  let text: string
  try {
    text = readFileSync(file, 'utf8')
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return NOTHING
    throw error
  }
  const { version, failures, explained, dealt } = parseObject(text)
  if (typeof version === 'number' && version > VERSION) {
    throw new Error(`it has version ${version}, from a later release of testfilter`)
  }
  const isSound = version === VERSION && Array.isArray(failures) && failures.every(isFailure)
  if (!isSound) return undefined
  return {
    failures,
    explained: explained === undefined ? undefined : Object(explained),
    dealt: Object(dealt),
  }
}

export function writeHistory(file: string, history: History): void {
  writeAtomically(file, `${JSON.stringify({ version: VERSION, ...history })}\n`)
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
  const {
    runner,
    project,
    path,
    titles,
    scope,
    passedUnder = [],
  } = Object(value) as Record<string, unknown>
  return (
    Array.isArray(titles) &&
    Array.isArray(passedUnder) &&
    [runner, project, path, ...(titles as unknown[])].every((text) => typeof text === 'string') &&
    (scope === 'test' || scope === 'all')
  )
}
