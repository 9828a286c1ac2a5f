import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { normalizeAll, titlesKey, type Description } from '../../model/description.js'
import { messageOf } from '../../platform/problem.js'
import { withLock } from '../../platform/lock.js'
import {
  peekRecord,
  readRecord,
  recordPath,
  writeRecord,
  type RecordedFailure,
} from './history-file.js'

export type Failure = Pick<RecordedFailure, 'titles' | 'scope'>

/** What one run learned about one file. */
export interface FileUpdate {
  readonly file: Description
  readonly failures: readonly Failure[]
  /** Whether an earlier failure still stands, because this run did not try it again. */
  keeps(failure: Failure): boolean
}

/** A write may take this share of a run's time, so that thousands of failures stay cheap. */
const WRITE_SHARE = 0.05

/** The tests that failed when they last ran, for one runner. */
export class FailureRecord {
  /** False if earlier failures may be missing, because the record was damaged or unreadable. */
  isIntact: boolean = true
  private readonly file: string
  private readonly atStart = new Map<string, Failure[]>()
  private readonly noted = new Set<string>()
  private pending: FileUpdate[] = []
  private timer: NodeJS.Timeout | undefined
  private nextWrite = 0

  constructor(
    private readonly root: string,
    private readonly runner: string,
    private readonly onNote: (note: string) => void,
  ) {
    this.file = recordPath(root)
    try {
      const failures = peekRecord(this.file) ?? this.setAside()
      const isCurrent = this.currencyTest()
      for (const { titles, scope, ...where } of failures.filter(isCurrent)) {
        const key = fileKey(where)
        const failure = { titles: normalizeAll(titles), scope }
        if (this.atStart.get(key)?.push(failure) === undefined) this.atStart.set(key, [failure])
      }
    } catch (error) {
      this.isIntact = false
      this.note(`cannot read the record of failures, ${this.file}: ${messageOf(error)}`)
    }
  }

  get isEmpty(): boolean {
    return this.atStart.size === 0
  }

  /** Whether, when this run started, a failure was recorded for this node, in it or around it. */
  touches(node: Description): boolean {
    const isLeaf = node.kind === 'test' || node.kind === 'error'
    const failures = this.atStart.get(fileKey(node))
    if (!failures) return false
    const names = normalizeAll(node.titles)
    return failures.some(({ titles, scope }) => {
      const fits =
        titles.length === node.titles.length ||
        (titles.length < node.titles.length ? scope === 'all' : !isLeaf)
      return fits && titles.every((title, index) => index >= names.length || title === names[index])
    })
  }

  /** Saves soon rather than at the end, so that a killed run keeps what it found. */
  update(update: FileUpdate): void {
    this.pending.push(update)
    if (update.failures.length === 0 && !this.atStart.has(fileKey(update.file))) return
    const wait = this.nextWrite - Date.now()
    if (wait <= 0) this.save()
    else this.timer ??= setTimeout(() => this.save(), wait).unref()
  }

  /** Merges into the record as it is now, which another run or shard may have changed. */
  save(): void {
    clearTimeout(this.timer)
    this.timer = undefined
    const { pending } = this
    this.pending = []
    if (pending.length === 0) return
    if (pending.every(({ failures }) => failures.length === 0) && !existsSync(this.file)) return

    const started = Date.now()
    try {
      withLock(this.file, () => {
        const before = readRecord(this.file, (note) => this.note(note))
        const after = this.merge(before, pending)
        const known = new Set(before)
        const isSame = after.length === before.length && after.every((one) => known.has(one))
        if (!isSame) writeRecord(this.file, after)
      })
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException
      this.note(`cannot write the record of failures, ${this.file}: ${code ?? messageOf(error)}`)
    }
    this.nextWrite = Date.now() + (Date.now() - started) / WRITE_SHARE
  }

  /** In turn, because a later update of a file may clear what an earlier one found. */
  private merge(before: RecordedFailure[], updates: readonly FileUpdate[]): RecordedFailure[] {
    const { runner } = this
    const byFile = new Map<string, RecordedFailure[]>()
    for (const failure of before.filter(this.currencyTest())) {
      const key = fileKey(failure)
      if (byFile.get(key)?.push(failure) === undefined) byFile.set(key, [failure])
    }
    for (const update of updates) {
      const { project = '', path } = update.file
      const key = fileKey(update.file)
      const failures = [
        ...(byFile.get(key) ?? []).filter((failure) => update.keeps(failure)),
        ...update.failures.map(({ titles, scope }) => ({ runner, project, path, titles, scope })),
      ]
      byFile.set(key, [...new Map(failures.map((one) => [identity(one), one])).values()])
    }
    return [
      ...before.filter((failure) => failure.runner !== runner),
      ...[...byFile.values()].flat(),
    ]
  }

  /** Tells this runner's failures in files that still exist. It looks for each file once. */
  private currencyTest(): (failure: RecordedFailure) => boolean {
    const exists = new Map<string, boolean>()
    return ({ runner, path }) => {
      if (runner !== this.runner) return false
      if (!exists.has(path)) exists.set(path, existsSync(join(this.root, path)))
      return exists.get(path) === true
    }
  }

  private setAside(): RecordedFailure[] {
    this.isIntact = false
    return withLock(this.file, () => readRecord(this.file, (note) => this.note(note)))
  }

  /** Once, though a run saves many times. */
  private note(note: string): void {
    if (!this.noted.has(note)) this.onNote(note)
    this.noted.add(note)
  }
}

function fileKey({ project = '', path }: { project?: string; path: string }): string {
  return `${project}\0${path}`
}

function identity({ scope, titles }: Failure): string {
  return titlesKey([scope, ...titles])
}
