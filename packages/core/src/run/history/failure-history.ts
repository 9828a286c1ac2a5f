import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Settings } from '../../config/settings.js'
import { titlesKey, type Description } from '../../model/description.js'
import { cached, groupBy } from '../../platform/collections.js'
import { withLock } from '../../platform/lock.js'
import { messageOf } from '../../platform/errors.js'
import { fileKey, type FilePlace } from '../../rules/active-rules.js'
import type { RunnerInfo } from '../runner-info.js'
import { keyOf, keysOf, type FileUpdate } from './file-update.js'
import {
  historyPath,
  peekHistory,
  readHistory,
  writeHistory,
  type History,
  type RecordedFailure,
} from './history-file.js'

/** A write may take this share of a run's time, so that thousands of failures stay cheap. */
const WRITE_SHARE = 0.05

/** The tests that failed when they last ran, for one runner. */
export class FailureHistory {
  /** Why it is unknown which tests failed, if it is. */
  readonly gap: string | undefined
  private readonly file: string
  /** Follows a config's name, since a test may fail under just one profile or value of `matrix`. */
  private readonly job: string
  private readonly configs: readonly string[]
  /** The runner, and the runner with each of this run's configs. */
  private readonly names: readonly string[]
  /** Follows each of `names` in the record's keys. */
  private readonly shard: string
  /** In a shard that has run before: the files whose failures it knows. */
  private readonly known: ReadonlySet<string> | undefined
  private readonly atStart = new Map<string, FailedKeys>()
  /** Failures of projects that no longer exist, which now count for others with the same file. */
  private readonly adopted = new Set<string>()
  private readonly wasExplained: History['explained']
  /** Whether some earlier failure is not on record, so that only a whole run can clear it. */
  private readonly hasUnrecordedFailures: boolean = true
  private readonly noted = new Set<string>()
  private pending: FileUpdate[] = []
  private explained: History['explained']
  private dealt: History['dealt']
  private hasBegun = false
  private replacesShards = false
  private timer: NodeJS.Timeout | undefined
  private nextWrite = 0

  constructor(
    private readonly root: string,
    private readonly runner: string,
    private readonly onNote: (note: string) => void,
    { shard, configs: given = [] }: Pick<RunnerInfo, 'shard' | 'configs'> = {},
    { profile, matrix = {} }: Partial<Pick<Settings, 'profile' | 'matrix'>> = {},
  ) {
    const values = Object.entries(matrix).filter(([, value]) => value !== '')
    this.job = profile || values.length > 0 ? JSON.stringify([profile, ...values]) : ''
    const configs = (this.configs = given.map((config) => config + this.job))
    this.file = historyPath(root)
    this.names = [runner, ...configs.map((config) => `${runner}@${config}`)]
    this.shard = shard ? ` ${shard.index}/${shard.count}` : ''
    this.gap = 'the record of failures cannot be used'
    try {
      const history = peekHistory(this.file)
      const { failures } = history ?? withLock(this.file, () => this.read())
      const own = failures.filter((failure) => failure.runner === runner)
      const current = own.filter(this.currencyTest())
      const due = current.filter(
        ({ config = '', passedUnder }) =>
          configs.includes(config) || !passedUnder?.some((other) => configs.includes(other)),
      )
      for (const [key, group] of groupBy(due, fileKey)) this.atStart.set(key, keysFor(group))
      if (!history) return
      this.wasExplained = history.explained
      const dealt = history.dealt?.[runner + this.shard]
      this.known = Array.isArray(dealt) ? new Set(dealt) : undefined
      const earlier = this.names.map((name) => this.earlierRuns(history, name))
      const isGone = current.length < own.length
      this.hasUnrecordedFailures = isGone || earlier.flat().includes(false)
      if (isGone) this.gap = 'a file that failed is gone'
      else if (this.hasUnrecordedFailures)
        this.gap = 'the last run did not finish, or failed with no test to blame'
      else this.gap = earlier.some(({ length }) => length === 0) ? 'no run is on record' : undefined
    } catch (error) {
      this.note(`cannot read the record of failures, ${this.file}: ${messageOf(error)}`)
    }
  }

  get isEmpty(): boolean {
    return this.atStart.size === 0
  }

  /** For a run that is offered every file: a project that was renamed keeps its failures. */
  adopt(offered: readonly FilePlace[]): void {
    if (this.isEmpty) return
    const keys = new Set(offered.map(fileKey))
    const byPath = groupBy(offered, ({ path }) => path)
    for (const [key, { failures }] of [...this.atStart].filter(([key]) => !keys.has(key))) {
      for (const heir of (byPath.get(failures[0]?.path ?? '') ?? []).map(fileKey)) {
        this.adopted.add(key)
        this.atStart.set(heir, keysFor([...(this.atStart.get(heir)?.failures ?? []), ...failures]))
      }
    }
  }

  /** Whether, when this run started, a failure was recorded for this node, in it or around it. */
  touches(node: Description): boolean {
    const failed = this.atStart.get(fileKey(node))
    if (!failed) return false
    const { titles, kind } = node
    const isLeaf = kind === 'test' || kind === 'error'
    return (
      (isLeaf ? failed.exact : failed.above).has(titlesKey(titles)) ||
      titles.some((_, depth) => failed.wholes.has(titlesKey(titles.slice(0, depth))))
    )
  }

  /** Whether the file last ran in another shard, whose record may be on another machine. */
  isNewHere(file: FilePlace): boolean {
    return this.known?.has(fileKey(file)) === false
  }

  /** Whether a failure was recorded in this file for something that it no longer holds. */
  hasUnmatched(tree: Description): boolean {
    const present = keysOf(tree.tests())
    const { failures = [] } = this.atStart.get(fileKey(tree)) ?? {}
    return failures.some((failure) => !present.has(keyOf(failure)))
  }

  /** Until the run ends, the record says that it may have died. */
  begin(): void {
    if (this.hasBegun) return
    this.hasBegun = true
    this.explained = this.entries(() => false)
    this.save()
    this.nextWrite = 0
  }

  /** Saves soon rather than at the end, so that a killed run keeps what it found. */
  update(update: FileUpdate): void {
    this.pending.push(update)
    if (update.failures.length === 0 && !this.atStart.has(fileKey(update.file))) return
    const wait = this.nextWrite - Date.now()
    if (wait <= 0) this.save()
    else this.timer ??= setTimeout(() => this.save(), wait).unref()
  }

  /**
   * `isExplained` if all that went wrong is on record as a failure, and `isWhole` if the run took
   * every test that its shard has. `known` are the files whose failures the shard now knows.
   */
  end(
    { isExplained, isWhole }: { isExplained: boolean; isWhole: boolean },
    known: readonly FilePlace[] = [],
  ): void {
    if (!this.hasBegun && isExplained && !isWhole) return
    this.explained = this.entries(() => isExplained && (isWhole || !this.hasUnrecordedFailures))
    this.replacesShards = isWhole && !this.shard
    if (this.shard) this.dealt = { [this.runner + this.shard]: known.map(fileKey) }
    this.save()
  }

  /** For a selection that turned out to match nothing: it is as if the run had never been. */
  cancel(): void {
    this.explained = this.entries((key) => this.wasExplained?.[key])
    if (this.hasBegun) this.save()
  }

  /** Merges into the record as it is now, which another run or shard may have changed. */
  save(): void {
    clearTimeout(this.timer)
    this.timer = undefined
    const updates = this.pending
    this.pending = []
    const started = Date.now()
    try {
      withLock(this.file, () => {
        const before = this.read()
        const isReplaced = (key: string): boolean =>
          this.replacesShards && this.names.some((name) => key.startsWith(`${name} `))
        const kept = <T>(all: Record<string, T> = {}): Record<string, T> =>
          Object.fromEntries(Object.entries(all).filter(([key]) => !isReplaced(key)))
        writeHistory(this.file, {
          failures: this.merge(before.failures, updates),
          explained: { ...kept(before.explained), ...this.explained },
          dealt: { ...kept(before.dealt), ...this.dealt },
        })
      })
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException
      this.note(`cannot write the record of failures, ${this.file}: ${code ?? messageOf(error)}`)
    }
    this.nextWrite = Date.now() + (Date.now() - started) / WRITE_SHARE
  }

  private entries(valueOf: (key: string) => boolean | undefined): History['explained'] {
    const keys = this.names.map((name) => name + this.shard)
    return Object.fromEntries(keys.map((key) => [key, valueOf(key)]))
  }

  /** For each earlier run that this one may repeat: whether its failures are all on record. */
  private earlierRuns({ explained, failures }: History, name: string): boolean[] {
    const { shard, runner } = this
    const entries = Object.entries(explained ?? {})
    // An earlier release did not tell configs apart.
    if (name !== runner && !entries.some(([key]) => key.startsWith(`${runner}@`))) return [true]
    const all = entries.filter(([key]) => `${key} `.startsWith(`${name} `))
    if (all.length === 0 && name === runner) {
      // A record without `explained` was only ever written because of a failure.
      const isOurs = failures.some((failure) => failure.runner === runner)
      return isOurs || (!explained && failures.length === 0) ? [true] : []
    }
    if (!shard) return all.map(([, value]) => value === true)
    return [explained?.[name + shard] ?? explained?.[name] ?? []].flat()
  }

  /** In turn, because a later update of a file may clear what an earlier one found. */
  private merge(
    before: readonly RecordedFailure[],
    updates: readonly FileUpdate[],
  ): RecordedFailure[] {
    const { runner } = this
    const heirs = groupBy(updates, ({ file }) => file.path)
    const current = before.filter(this.currencyTest()).flatMap((failure) => {
      const files = this.adopted.has(fileKey(failure)) ? heirs.get(failure.path) : undefined
      return files?.map(({ file: { project = '' } }) => ({ ...failure, project })) ?? failure
    })
    const byFile: Map<string, RecordedFailure[]> = groupBy(current, fileKey)
    for (const update of updates) {
      const { project = '', path } = update.file
      const config = update.file.config?.concat(this.job)
      const key = fileKey(update.file)
      const failures = [
        ...(byFile.get(key) ?? []).flatMap((failure) => {
          if (update.keeps(failure)) return failure
          if (failure.config === undefined || failure.config === config) return []
          // Of this run's own projects, those without names are told apart by their configs alone.
          if (this.configs.includes(failure.config)) return project ? [] : failure
          return { ...failure, passedUnder: [...new Set(failure.passedUnder).add(config ?? '')] }
        }),
        ...update.failures.map(({ titles, scope }) => ({
          runner,
          project,
          path,
          titles,
          scope,
          config,
        })),
      ]
      byFile.set(key, [...new Map(failures.map((one) => [keyOf(one) + one.config, one])).values()])
    }
    return [
      ...before.filter((failure) => failure.runner !== runner),
      ...[...byFile.values()].flat(),
    ]
  }

  /** Tells this runner's failures in files that still exist. It looks for each file once. */
  private currencyTest(): (failure: RecordedFailure) => boolean {
    const exists = new Map<string, boolean>()
    return ({ runner, path }) =>
      runner === this.runner && cached(exists, path, () => existsSync(join(this.root, path)))
  }

  private read(): History {
    return readHistory(this.file, (note) => this.note(note))
  }

  /** Once, though a run saves many times. */
  private note(note: string): void {
    if (!this.noted.has(note)) this.onNote(note)
    this.noted.add(note)
  }
}

/** The failures of one file, and their titles as keys: all, those of whole suites, and all above them. */
interface FailedKeys extends Readonly<Record<'exact' | 'wholes' | 'above', ReadonlySet<string>>> {
  readonly failures: readonly RecordedFailure[]
}

function keysFor(failures: readonly RecordedFailure[]): FailedKeys {
  const keys = (list: readonly (readonly string[])[]): Set<string> => new Set(list.map(titlesKey))
  const all = failures.map(({ titles }) => titles)
  return {
    failures,
    exact: keys(all),
    wholes: keys(failures.filter(({ scope }) => scope === 'all').map(({ titles }) => titles)),
    above: keys(
      all.flatMap((titles) => [titles, ...titles.map((_, depth) => titles.slice(0, depth))]),
    ),
  }
}
