import type {
  SerializedError,
  TestModule,
  TestRunEndReason,
  TestSpecification,
  Vitest,
} from 'vitest/node'
import {
  startRun,
  TestFilterError,
  type FileVerdict,
  type Options,
  type Run,
  type RunEnding,
} from '#core'
import { holdBackScreenshots, withServerErrors, withSourcePositions } from './browser.js'
import type { Question } from './channel.js'
import { taskOf } from './internals.js'
import { Outcomes } from './outcomes.js'
import { launchOf } from './plugin-api.js'
import { prepareProject, provideRun } from './projects.js'
import { idOf, refOf, runnerInfoOf } from './runner-info.js'
import { thrownOf } from './thrown.js'
import { WorkerTurns } from './turns.js'
import { DroppedTypeTests } from './type-errors.js'

type Specs = TestSpecification[]

export interface RunSettings {
  readonly options: readonly Options[]
  readonly configFiles: Set<string>
  /** `vitest list` and the like, which run nothing and so conclude nothing. */
  readonly onlyLists: boolean
}

/** One run of Vitest: which files it gets, and how it exits. */
export class VitestRun {
  /** Both are absent when the configuration has errors. */
  run: Run | undefined
  outcomes: Outcomes | undefined
  turns: WorkerTurns | undefined
  /** Why we fail the run. */
  failure: string | undefined
  /** Whether it is our doing, if Vitest finds no file. */
  hasDropped: boolean = false
  readonly droppedTypeTests: DroppedTypeTests = new DroppedTypeTests()
  private ending: RunEnding | undefined
  /** Whether Vitest got any file to run. */
  hasFiles: boolean = false
  private hasOrdered = false
  private isChosen = false
  private isClosed = false
  private readonly passWithNoTests: boolean | undefined

  constructor(
    private readonly vitest: Vitest,
    private readonly settings: RunSettings,
  ) {
    this.passWithNoTests = vitest.config.passWithNoTests
  }

  /** The files to load, out of those that Vitest offers. None, if there is an error. */
  async admit(specs: Specs): Promise<Specs> {
    const { vitest, settings } = this
    if (this.failure !== undefined) return []
    for (const project of vitest.projects) prepareProject(project)
    try {
      this.run ??= await startRun(
        { ...(await runnerInfoOf(vitest, specs)), ...settings },
        launchOf(vitest)?.options,
      )
      this.outcomes ??= new Outcomes(this.run)
      if ([vitest, ...vitest.projects].some(({ config }) => config.globalSetup.length > 0))
        this.run.options.listener?.onSetUp?.((onTornDown) => {
          // `close` begins with the global teardown, and after a crash may never end.
          vitest.onClose(onTornDown)
          void vitest.cancelCurrentRun('keyboard-input')
          void vitest.close()
        })
      // A listing tells of no file's end.
      if (this.run.turns.areNeeded && !settings.onlyLists)
        this.turns ??= new WorkerTurns(this.run.turns)
      for (const project of vitest.projects) provideRun(project, this.run, this.turns !== undefined)
      if (this.run.needsPositions)
        for (const { config } of vitest.projects) config.includeTaskLocation = true
      // Vitest refuses more shards than files. Where we deal them, a shard may be empty.
      if (vitest.config.shard && this.run.settings.durations !== undefined && specs.length > 0)
        this.hasDropped = vitest.config.passWithNoTests = true
      return this.noteDrop(specs, await this.run.admit(specs, refOf))
    } catch (error) {
      return this.abort(error)
    }
  }

  /** Adds to the files that `--changed` or `related` chose those whose rules have changed. */
  withChangedRules(chosen: Specs, all: Specs): Specs {
    const { related } = this.vitest.config
    if (!related || !this.run) return chosen
    // Vitest's own config may hold rules, as the plugin's options.
    const configs = [this.vitest, ...this.vitest.projects].map(({ vite }) => vite.config)
    if (configs.some((own) => own.configFileDependencies.some((file) => related.includes(file))))
      return all
    const isGoverned = this.run.governedBy(related)
    return [
      ...new Set([...chosen, ...all.filter(({ project }) => isGoverned(project.config.root))]),
    ]
  }

  /** The files that are left after `--changed` and `preParse`, before they are dealt to shards. */
  keepOnly(specs: Specs): void {
    if (!this.isChosen) this.run?.keepOnly(specs.map(refOf))
    this.isChosen = true
  }

  async shard(specs: Specs, own: (specs: Specs) => Specs | Promise<Specs>): Promise<Specs> {
    this.keepOnly(specs)
    try {
      return (await this.run?.shard(specs, refOf, own)) ?? []
    } catch (error) {
      return this.abort(error)
    }
  }

  order(specs: Specs): Specs {
    this.hasOrdered = true
    try {
      const kept = this.noteDrop(specs, this.run?.schedule(specs, refOf) ?? [])
      return this.turns?.spread(kept) ?? kept
    } catch (error) {
      return this.abort(error)
    }
  }

  async decide({ project, file, collected }: Question): Promise<FileVerdict | undefined> {
    const owner = this.vitest.projects.find(({ name }) => name === project)
    const tree = this.run?.needsPositions ? withSourcePositions(owner, file, collected) : collected
    const verdict = this.run?.decide(idOf(project, file), await withServerErrors(owner, file, tree))
    if (owner && verdict && 'index' in verdict) holdBackScreenshots(owner, file, tree, verdict)
    return verdict
  }

  /** Settles `failure`, before the reporters hear of the end. */
  conclude(
    modules: readonly TestModule[],
    unhandled: readonly SerializedError[],
    reason: TestRunEndReason,
  ): void {
    if (this.ending || this.settings.onlyLists) return
    this.keepOnly([])
    if (!this.hasFiles) this.order([])
    const isCutShort = reason === 'interrupted'
    this.outcomes?.endAll(modules, unhandled, isCutShort)
    const blocker = this.droppedTypeTests.blocker()
    if (blocker && modules.some((module) => taskOf(module).meta.typecheck))
      this.run?.fail(
        `no types were checked, because of a syntax error in ${blocker}. The type checker reads that file although it is left out: add it to "exclude" in the tsconfig`,
      )
    const counted = this.vitest.config.dangerouslyIgnoreUnhandledErrors ? [] : unhandled
    const errors = counted.map((error) => thrownOf(error).message)
    // Vitest sorts its files after the global setup, whose error may be missing from those above.
    const success = reason === 'passed' && errors.length === 0 && this.hasOrdered
    this.ending = { success, errors, isCutShort }
    const { failure } = this.run?.conclude(this.ending) ?? {}
    if (!failure) return
    this.failure = `testfilter: ${failure.message}`
    process.exitCode = 1
  }

  /** Prints our summary, below that of the reporters. */
  finish(): void {
    if (this.ending && this.run?.finish(this.ending).failure) process.exitCode = 1
  }

  close(): void {
    if (!this.isClosed) this.vitest.config.passWithNoTests = this.passWithNoTests as boolean
    this.isClosed = true
  }

  /** Vitest fails a run or a shard with no file, and refuses more shards than files. We judge that. */
  private noteDrop(specs: Specs, kept: Specs): Specs {
    if (kept.length === specs.length) return kept
    this.hasDropped = true
    const left = new Set(kept)
    for (const spec of specs) if (!left.has(spec)) this.droppedTypeTests.add(spec)
    const { config } = this.vitest
    if (kept.length === 0 || config.shard) config.passWithNoTests = true
    return kept
  }

  /** Thrown, the error would get a stack and a banner from Vitest, and would end a watch. */
  private abort(error: unknown): [] {
    if (!(error instanceof TestFilterError)) throw error
    const listener = launchOf(this.vitest)?.options.listener
    if (listener?.onError) listener.onError(error)
    else process.stderr.write(`${error.message}\n`)
    this.run = this.outcomes = undefined
    this.failure = error.message
    this.hasDropped = this.vitest.config.passWithNoTests = true
    process.exitCode = 1
    return []
  }
}
