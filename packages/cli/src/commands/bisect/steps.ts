// The runs of one search: each in a process of its own, counted, shown, and ended if it hangs.
import type { RunRecord } from '#core'
import {
  describe,
  fileKey,
  firstLine,
  groupBy,
  plural,
  printable,
  type FileRecord,
} from '#core/commands'
import type { ExactFile } from '../../runs/exact-tests.js'
import { printNow } from '../../terminal/output.js'
import {
  runInChild,
  tryRun,
  type ChildRunResult,
  type ChildRunOptions,
  type RunRequest,
} from '../../runs/run-in-child.js'
import { forSomeFiles, type RunnerCall } from '../../runs/runner-call.js'
import type { TargetResult } from './search.js'
import { resultIn, type Candidate, type Target } from './candidates.js'

/** For a run that comes before the whole one, and so has no other measure. */
const EARLY_LIMIT_MS = 20_000
/** A step may take this many times as long as the whole run, and a little more. */
const LIMIT_FACTOR = 3
const LIMIT_EXTRA_MS = 5000
/** A search that takes less may spend any share of its time on trying a remedy. */
const SHORT_MS = 60_000
/** A longer one does so while that keeps it within this many whole runs. */
const AFFORDABLE_RUNS = 2.5

/** A step names its own tests. `listed` leaves those of a whole file as they are declared. */
const STEP_ENV = { TESTFILTER_FILE: '', TESTFILTER_FAILED: '0', TESTFILTER_ORDER: 'listed' }
const QUIET = { isQuiet: true, stopsAtCrash: true }

export interface Step {
  /** The target need not be among them. */
  readonly candidates: readonly Candidate[]
  /** The target's file runs in the order of its source. */
  readonly asDeclared?: boolean
  /** Completes "run 3, …". */
  readonly label?: string
}

/** Starts the runs of one search, and counts them. */
export class BisectRuns {
  count = 0
  private readonly started = performance.now()
  private whole: { readonly files: readonly FileRecord[]; readonly ms: number } = {
    files: [],
    ms: 0,
  }

  constructor(
    private readonly call: RunnerCall,
    private readonly stop: AbortSignal,
  ) {}

  /** What the user's flags ask for. */
  async all(): Promise<RunRecord> {
    const started = performance.now()
    printNow(`testfilter: run ${this.count + 1}: all tests, one file at a time`)
    const request = { call: this.call, options: { mode: 'trial' } } as const
    const record = (await this.start(runInChild, request, { verb: 'ran' })).record as RunRecord
    this.whole = { files: record.files, ms: performance.now() - started }
    return record
  }

  /** Before the whole run. Its record has the tests of a file in the reverse of their source. */
  async selected(selector: string): Promise<RunRecord | undefined> {
    printNow(`testfilter: run ${this.count + 1}: the test alone`)
    const call = this.callFor([selector], { TESTFILTER_ORDER: 'reverse' })
    const options = { mode: 'trial', request: { focus: selector } } as const
    // An error in the selector or the config is met again by `listed`.
    return (await this.start(tryRun, { call, options }, { ...QUIET, limit: EARLY_LIMIT_MS })).record
  }

  /** Loads what the selection names, and runs no test. */
  async listed(selection: readonly string[], focus?: string): Promise<RunRecord> {
    const options = { mode: 'list', request: { focus } } as const
    return (await this.start(runInChild, { call: this.callFor(selection), options }))
      .record as RunRecord
  }

  /** Without a record, the run hung or crashed. With no other test, that is the target's failure. */
  async step(target: Target, step: Step): Promise<{ result: TargetResult; record?: RunRecord }> {
    const { candidates, asDeclared } = step
    const { files, ms } = this.whole
    const chosen = groupBy([...candidates, target], ({ file }) => fileKey(file))
    const exact = files.flatMap((ran): ExactFile | [] => {
      const isOwn = fileKey(ran) === fileKey(target.file)
      const { path, project, tests } = isOwn ? target.file : ran
      const running = new Set(chosen.get(fileKey(ran))?.map(({ test }) => test))
      if (running.size === 0) return []
      const marked = tests.map((test) => ({ titles: test.titles, runs: running.has(test) }))
      return { path, project, tests: marked, asDeclared: isOwn && asDeclared }
    })
    const selection = [...chosen.values()].map(([one]) => describe(one.file).selector)
    const { record, why = '' } = await this.start(
      tryRun,
      { call: this.callFor(selection), options: { mode: 'trial' }, exact },
      { ...QUIET, limit: LIMIT_FACTOR * ms + LIMIT_EXTRA_MS },
    )
    const noResult = printable(firstLine(why))
    const isAlone = candidates.length === 0
    const result = record ? resultIn(record, target) : isAlone ? 'failed' : 'unknown'
    const label = step.label ?? (isAlone ? 'alone' : `with ${plural(candidates.length, 'test')}`)
    printNow(
      `testfilter: run ${this.count}: ${label}: ${record ? result.replace('unknown', 'skipped') : noResult}`,
    )
    return { result, record }
  }

  /** Whether there is time to run these, going by their share of the whole run's files. */
  canAfford(candidates: readonly Candidate[]): boolean {
    const { files, ms } = this.whole
    const share =
      new Set(candidates.map(({ file }) => file)).size /
      files.filter((file) => file.scheduled).length
    const total = performance.now() - this.started + share * ms
    return total <= Math.max(SHORT_MS, AFFORDABLE_RUNS * ms)
  }

  private callFor(selection: readonly string[], env?: RunnerCall['env']): RunnerCall {
    return { ...forSomeFiles(this.call), selection, env: { ...this.call.env, ...STEP_ENV, ...env } }
  }

  private start(
    run: typeof runInChild,
    request: RunRequest,
    limits?: ChildRunOptions,
  ): Promise<ChildRunResult> {
    this.stop.throwIfAborted()
    this.count++
    return run(request, { ...limits, stop: this.stop })
  }
}
