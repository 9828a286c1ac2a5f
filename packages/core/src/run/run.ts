import { join } from 'node:path'
import type { Settings } from '../config/settings.js'
import type { WatchSettings } from '../hangs/journal.js'
import { newHangLog, takeHangLog } from '../hangs/log.js'
import { arrange } from '../model/ordering.js'
import type { CollectedSuite, FileOutcome, FileVerdict, RunEnding } from '../model/protocol.js'
import { teardownText } from '../model/thrown.js'
import { refuseCleanExit } from '../platform/on-exit.js'
import { plural } from '../platform/printable.js'
import { TestFilterError } from '../platform/errors.js'
import { governs } from '../rules/active-rules.js'
import { givesTurns } from '../rules/scheduler.js'
import { governedBy } from './changed-rules.js'
import { collectedFrom, decide, skipAll } from './decide.js'
import { leaveToOther, termsOf } from './fallback.js'
import { isExplained, updateOf } from './history/file-update.js'
import { compareFiles, failureText, willRun, type RunRecord } from './record.js'
import { resultOf, skipCulprits, withCulprits } from './resume.js'
import { recordOfFile, type RunFile } from './run-file.js'
import { runsTests, type RunOptions } from './run-options.js'
import type { FileId, FileRef, RunnerInfo } from './runner-info.js'
import type { RunParts } from './set-up.js'
import { dealByDuration, durationKey, filterKeys, fingerprint, readDurations } from './shards.js'
import { toRecord } from './to-record.js'
import { Turns } from './turns.js'

const HANG_AFTER_IN_COMMANDS = 60_000

/** What is made of a run's record. It is handed in, since reports are built on runs. */
export interface Publisher {
  failureOf(record: RunRecord): RunRecord['failure']
  /** Writes the report. If it cannot, it gives the record a failure. */
  save(record: RunRecord): RunRecord
  show(record: RunRecord, withFailure: boolean): void
}

/**
 * One run of a runner, in its main process. An adapter calls `admit` on the files, `shard` in a
 * shard, `schedule`, then `decide` and `finishFile` for each file, and `finish`.
 */
export class Run {
  /** An adapter takes a turn before each file is imported, and ends it after. */
  readonly turns: Turns
  private readonly files = new Map<string, RunFile>()
  private readonly scheduled = new Set<RunFile>()
  private readonly finished = new Set<RunFile>()
  private readonly resumed = new Set<RunFile>()
  private dealing: { text: string; shards?: ReadonlyMap<string, number> } | undefined
  private error: string | undefined
  private record: RunRecord | undefined
  private hangLog: string | undefined
  private isShown = false

  constructor(
    private info: RunnerInfo,
    readonly options: RunOptions,
    private readonly parts: RunParts,
    private readonly publisher: Publisher,
  ) {
    this.turns = new Turns(
      parts,
      (id) => this.files.get(keyOf(id)),
      (message) => this.fail(message),
    )
  }

  get settings(): Settings {
    return this.parts.settings
  }

  /** Whether workers must give the `position` of each test and suite, which costs time. */
  get needsPositions(): boolean {
    return this.parts.needsPositions
  }

  /** What workers need in order to be watched for hangs, if they are to be. */
  get watch(): WatchSettings | undefined {
    const { folder } = this.options.resumption ?? {}
    const { root, hangAfter = folder ? HANG_AFTER_IN_COMMANDS : undefined } = this.settings
    if (hangAfter === undefined) return undefined
    const module = new URL('hangs/watch.js', import.meta.url).href
    return {
      module,
      hangAfter,
      root,
      folder,
      pid: process.pid,
      log: (this.hangLog ??= newHangLog()),
    }
  }

  /** The items whose files must be loaded. Throws a `TestFilterError` if a filter fails. */
  async admit<T>(items: readonly T[], refOf: (item: T) => FileRef): Promise<T[]> {
    const fresh = items.map(refOf).filter((ref) => !this.files.has(keyOf(ref)))
    const files = await this.parts.admission.admit(fresh)
    for (const file of files) this.files.set(keyOf(file.ref), file)
    if (this.options.mode === 'files') {
      for (const file of files) file.learned.terms = termsOf(file, this.parts)
      return []
    }
    const open = files.filter(({ learned }) => !learned.omission)
    const other = open.length > 0 ? await this.parts.otherRunner?.() : undefined
    if (other) await leaveToOther(open, other, this.parts)
    return items.filter((item) => !this.mustKnow(refOf(item)).learned.omission)
  }

  /** For a runner that narrows its files after `admit`: the others were never this run's. */
  keepOnly(ids: readonly FileId[]): void {
    // There the runner is given no file, though it would take them.
    if (this.options.mode === 'files') return
    const kept = new Set(ids.map(keyOf))
    const aside = this.admitted().filter(({ ref }) => !kept.has(keyOf(ref)))
    for (const { ref } of aside) this.files.delete(keyOf(ref))
    if (aside.length > 0) this.info = { ...this.info, seesAllFiles: false }
  }

  /** For `--changed`: tells whether these files hold rules for the project in a folder. */
  governedBy(changed: readonly string[]): (projectRoot: string) => boolean {
    return governedBy(changed, this.parts)
  }

  /**
   * The admitted items that belong to this shard: by their durations, or else as `own`, the runner's
   * sequencer, deals them. Throws a `TestFilterError` if the durations cannot be read.
   */
  async shard<T>(
    items: T[],
    idOf: (item: T) => FileId,
    own: (items: T[]) => T[] | Promise<T[]>,
  ): Promise<T[]> {
    const { shard } = this.info
    const { durations } = this.settings
    if (!this.dealing && shard) {
      const keys = this.admitted().map(({ place }) => durationKey(place))
      const known = durations === undefined ? undefined : readDurations(durations)
      const shards = known && dealByDuration(keys, known, shard.count)
      if (known && keys[0] && !keys.some((key) => known.has(key)))
        this.parts.notes.add(
          `the durations name none of this run's files, such as ${keys.toSorted()[0]}, so the shards are not balanced`,
        )
      this.dealing = { text: fingerprint([...keys, ...filterKeys(this.settings)], shards), shards }
    }
    const shards = this.dealing?.shards
    if (!shards) return own(items)
    return items.filter(
      (item) => shards.get(durationKey(this.mustKnow(idOf(item)).place)) === shard?.index,
    )
  }

  /**
   * Takes admitted items of this shard in the runner's order, and gives them in ours. Under
   * failed-only, a shard's files are dropped here. Calls add up.
   */
  schedule<T>(items: readonly T[], idOf: (item: T) => FileId): T[] {
    for (const { learned } of this.files.values()) learned.scheduled ??= false
    // A copy of the description each, since a runner may list one file twice.
    const byDescription = new Map(
      items.flatMap((item) => {
        const { learned, lateOmission, description } = this.mustKnow(idOf(item))
        learned.omission ??= lateOmission
        learned.scheduled = !lateOmission
        return lateOmission ? [] : [[description.withChildren([]), item] as const]
      }),
    )
    const files = arrange([...byDescription.keys()], this.parts.orders.files)
    const ordered = files.map((file) => byDescription.get(file) as T)
    for (const item of ordered) this.scheduled.add(this.mustKnow(idOf(item)))
    if (this.keepsHistory && ordered.length > 0) this.parts.history.begin()
    this.showProgress()
    return ordered.filter((item) => !this.resume(idOf(item)))
  }

  /** For a runner that drops files after it has sorted them. It must then `schedule` the rest anew. */
  unschedule(): void {
    for (const file of this.scheduled) {
      if (this.resumed.has(file)) continue
      file.learned.scheduled = false
      this.scheduled.delete(file)
    }
  }

  decide(id: FileId, given: CollectedSuite): FileVerdict {
    if (this.error !== undefined) return skipAll(given, 'the run has failed')
    try {
      const file = this.mustKnow(id)
      if (file.learned.omission) return skipAll(given, file.learned.omission.reason)
      const { collected, verdict } = this.judge(given, file)
      file.collected = collected
      const { mode, resumption } = this.options
      if (resumption) file.given = given
      if (!runsTests(mode)) return skipAll(given, 'only listed')
      return resumption ? skipCulprits(resumption, id, given, verdict) : verdict
    } catch (error) {
      if (!(error instanceof TestFilterError)) throw error
      this.fail(error.message)
      return { failure: failureText(error.message) }
    }
  }

  /** May be called again for the same file, when more is known. */
  finishFile(id: FileId, outcome: FileOutcome): void {
    const file = this.files.get(keyOf(id))
    if (!file || file.learned.omission) return
    const { resumption, listener } = this.options
    listener?.onFile?.({ projectId: id.projectId, file: id.file, given: file.given, outcome })
    file.outcome = resumption ? withCulprits(resumption, id, outcome) : outcome
    if (!file.collected && file.outcome.faults.length === 0 && this.needsTree(file))
      this.noticeUnfiltered(file, outcome)
    const narrowing = { narrowsTests: this.info.narrowsTests, isPicked: this.parts.isPicked }
    if (this.keepsHistory && this.error === undefined)
      this.parts.history.update(updateOf(recordOfFile(file), narrowing))
    this.finished.add(file)
    this.showProgress()
  }

  /** Makes the run fail with this message, unless it has failed already. */
  fail(message: string): void {
    this.error ??= message
  }

  /**
   * Ends the run and writes the report, once, but prints nothing. The adapter must fail the run if
   * the record has a `failure`. `ending` is the runner's own verdict, as far as that is known.
   */
  conclude(ending: RunEnding): RunRecord {
    return (this.record ??= this.end(ending))
  }

  /** Concludes, and prints the summary, once. */
  finish(ending: RunEnding): RunRecord {
    return this.show(this.conclude(ending), true)
  }

  /** For an error that fails the runner after the run was concluded. The report is written anew. */
  addLateError(message: string): void {
    if (!this.record) return
    const { ending } = this.record
    const failed = { ...ending, success: false, errors: [...ending.errors, message] }
    this.record = Object.freeze(this.publisher.save({ ...this.record, ending: failed }))
  }

  /** Runs a global teardown. Its error is recorded, and its `process.exit(0)` passes no failed run. */
  async tearDown<T>(work: () => Promise<T>, mayFailWithZero: boolean = false): Promise<T> {
    const { record, info } = this
    const hasFailed = record && (record.failure || !record.ending.success)
    const isGuarded = hasFailed && !mayFailWithZero && !info.isWatching
    const allowExit = isGuarded ? refuseCleanExit('in the teardown of a failed run') : undefined
    try {
      return await work()
    } catch (error) {
      this.addLateError(teardownText(error))
      throw error
    } finally {
      allowExit?.()
    }
  }

  /** For a run that ends before it has begun, where only a throw fails it. */
  finishOrThrow(): void {
    const { failure } = this.show(this.conclude({ success: true, errors: [] }), false)
    if (failure) throw new TestFilterError(failureText(failure.message))
  }

  /** Gives whether the file needs no run, since a command has its result already. */
  private resume(id: FileId): boolean {
    const result = this.options.resumption && resultOf(this.options.resumption, id)
    if (!result) return false
    if (result.given) this.decide(id, result.given)
    this.finishFile(id, result.outcome)
    this.resumed.add(this.mustKnow(id))
    return true
  }

  private show(record: RunRecord, withFailure: boolean): RunRecord {
    if (!this.isShown) this.publisher.show(record, withFailure)
    this.isShown = true
    return record
  }

  private get keepsHistory(): boolean {
    return (this.options.mode ?? 'run') === 'run' && !this.info.onlyLists
  }

  private end(ending: RunEnding): RunRecord {
    this.error = takeHangLog(this.hangLog) ?? this.error
    const lost = [...this.scheduled].filter(({ outcome, collected }) =>
      runsTests(this.options.mode) ? !outcome : !outcome && !collected,
    )
    if (ending.success && !ending.isCutShort && lost[0]) {
      const { runner, version } = this.info
      this.fail(
        `${runner} ${version} gave no result for ${plural(lost.length, 'file')} that it was to run, such as ${lost[0].description.selector}`,
      )
    }
    const others = [...this.files.values()].toSorted((a, b) => compareFiles(a.place, b.place))
    const files = [...new Set([...this.scheduled, ...others])]
    const draft = toRecord(this.info, this.parts, files, ending)
    const failure: RunRecord['failure'] =
      this.error === undefined
        ? this.publisher.failureOf({ ...draft, files: draft.files.toSorted(compareFiles) })
        : { kind: 'error', message: this.error }
    if (this.keepsHistory) {
      const { history, isNarrowed, isPicked } = this.parts
      const dealt = draft.files.filter(
        (file) => file.scheduled || file.omission?.by === 'failed-only',
      )
      const known = dealt.filter((file) => !isPicked || !history.isNewHere(file))
      if (isNarrowed && failure?.kind === 'nothing-left') history.cancel()
      else history.end({ isExplained: !failure && isExplained(draft), isWhole: !isNarrowed }, known)
    }
    const notes = [...this.parts.notes]
    return Object.freeze(
      this.publisher.save({ ...draft, dealing: this.dealing?.text, notes, failure }),
    )
  }

  private judge(given: CollectedSuite, file: RunFile): ReturnType<typeof decide> {
    const { root, projectConfigs } = this.settings
    const own = projectConfigs.filter(({ folder }) => governs(folder, file.place.projectRoot))
    const roots = [root, ...own.map(({ folder }) => join(root, folder))]
    return decide(given, file, {
      roots: roots.toReversed() as [string],
      rules: this.parts.lists.rules.forFile(file.place),
      orderings: this.parts.orders.tests,
      keepsAllReasons: this.options.mode === 'explain',
    })
  }

  /** Whether anything might have been decided about single tests in the file. */
  private needsTree({ gates, place }: RunFile): boolean {
    const { lists, orders } = this.parts
    const changesTests = lists.rules
      .forFile(place)
      .groups.flatMap(({ whole, titled }) => [whole, titled])
      .some((list) =>
        list.some((rule) => !['include', 'exclude'].includes(rule.effect) && !givesTurns(rule)),
      )
    return gates.length + orders.tests.length > 0 || !runsTests(this.options.mode) || changesTests
  }

  private noticeUnfiltered(file: RunFile, { tests }: FileOutcome): void {
    const { opaque } = file.ref
    if (!opaque) {
      return this.fail(
        `${file.description.selector} ran unfiltered, because the hook into ${this.info.runner} did not take hold. ` +
          'This version of the runner, or a custom runner in its config, is not supported',
      )
    }
    this.parts.notes.add(
      `${opaque} files are filtered as wholes: single tests in them are not skipped or ordered`,
    )
    try {
      const { collected } = this.judge(collectedFrom(tests), file)
      file.learned.unwanted = tests.length > 0 && !collected.tests.some(willRun)
    } catch (error) {
      if (!(error instanceof TestFilterError)) throw error
      this.fail(error.message)
    }
  }

  private showProgress(): void {
    this.options.listener?.onProgress?.(this.finished.size, this.scheduled.size)
  }

  private admitted(): RunFile[] {
    return [...this.files.values()].filter(({ learned }) => !learned.omission)
  }

  private mustKnow(id: FileId): RunFile {
    const file = this.files.get(keyOf(id))
    if (file) return file
    throw new TestFilterError(
      `${id.file} reached ${this.info.runner} by a way that is not filtered`,
    )
  }
}

function keyOf({ projectId, file }: FileId): string {
  return `${projectId}\0${file}`
}
