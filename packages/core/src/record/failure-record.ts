import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { titlesKey, type Description } from '../description/description.js'
import { messageOf } from '../diagnostics/problem.js'
import { withLock } from './lock.js'
import { readRecord, recordPath, writeRecord, type RecordedFailure } from './record-file.js'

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
      const failures = readRecord(this.file, (note) => this.lose(note))
      for (const failure of failures.filter((entry) => this.isCurrent(entry))) {
        const key = fileKey(failure)
        if (this.atStart.get(key)?.push(failure) === undefined) this.atStart.set(key, [failure])
      }
    } catch (error) {
      this.lose(`cannot read the record of failures, ${this.file}: ${messageOf(error)}`)
    }
  }

  get isEmpty(): boolean {
    return this.atStart.size === 0
  }

  /** Whether, when this run started, a failure was recorded for this node, in it or around it. */
  touches(node: Description): boolean {
    const isLeaf = node.kind === 'test' || node.kind === 'error'
    return (this.atStart.get(fileKey(node)) ?? []).some(({ titles, scope }) => {
      const fits =
        titles.length === node.titles.length ||
        (titles.length < node.titles.length ? scope === 'all' : !isLeaf)
      const shared = titles.slice(0, node.titles.length)
      return (
        fits &&
        shared.every((title, index) => title.normalize() === node.titles[index]?.normalize())
      )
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
    const updates = new Map(this.pending.map((update) => [fileKey(update.file), update]))
    const added = this.pending.flatMap(({ file, failures }) =>
      failures.map((failure) => ({
        runner: this.runner,
        project: file.project ?? '',
        path: file.path,
        ...failure,
      })),
    )
    this.pending = []
    if (updates.size === 0 || (added.length === 0 && !existsSync(this.file))) return

    const started = Date.now()
    try {
      withLock(this.file, () => {
        const before = readRecord(this.file, this.onNote)
        const kept = before.filter(
          (failure) =>
            failure.runner !== this.runner ||
            (updates.get(fileKey(failure))?.keeps(failure) ?? this.isCurrent(failure)),
        )
        const merged = new Map([...kept, ...added].map((failure) => [identity(failure), failure]))
        if (added.length > 0 || kept.length < before.length)
          writeRecord(this.file, [...merged.values()])
      })
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException
      this.onNote(`cannot write the record of failures, ${this.file}: ${code ?? messageOf(error)}`)
    }
    this.nextWrite = Date.now() + (Date.now() - started) / WRITE_SHARE
  }

  private isCurrent({ runner, path }: RecordedFailure): boolean {
    return runner === this.runner && existsSync(join(this.root, path))
  }

  private lose(note: string): void {
    this.isIntact = false
    this.onNote(note)
  }
}

function fileKey({ project = '', path }: { project?: string; path: string }): string {
  return `${project}\0${path}`
}

function identity({ runner, project, path, scope, titles }: RecordedFailure): string {
  return titlesKey([runner, project, path, scope, ...titles])
}
