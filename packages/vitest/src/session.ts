import type { TestSpecification, Vitest } from 'vitest/node'
import { currentJob, Run, TestFilterError, type Options } from '#core'
import { prepareProject, refOf, runContextOf } from './projects.js'

type Specs = TestSpecification[]

export interface SessionSettings {
  readonly options: readonly Options[]
  readonly configFiles: Set<string>
  /** `vitest list` and the like, which run nothing and so conclude nothing. */
  readonly onlyLists: boolean
}

/** One run of Vitest: which files it gets, and how it exits. */
export class Session {
  /** Absent when the configuration has errors. */
  run: Run | undefined
  /** Whether it is our doing, if Vitest finds no file. */
  hasDropped: boolean = false
  private isClosed = false
  private readonly passWithNoTests: boolean | undefined

  constructor(
    private readonly vitest: Vitest,
    private readonly settings: SessionSettings,
  ) {
    this.passWithNoTests = vitest.config.passWithNoTests
  }

  /** The files to load, out of those that Vitest offers. None, if there is an error. */
  async admit(specs: Specs): Promise<Specs> {
    const { vitest, settings } = this
    for (const project of vitest.projects) prepareProject(project)
    try {
      const { options, configFiles } = settings
      this.run ??= await Run.start({ ...(await runContextOf(vitest, specs)), options, configFiles })
      const admitted = await this.run.admit(specs, refOf)
      this.hasDropped ||= admitted.length < specs.length
      // Vitest refuses more shards than files, and fails a shard that gets none.
      if (this.hasDropped && vitest.config.shard) vitest.config.passWithNoTests = true
      return admitted
    } catch (error) {
      this.abort(error)
      return []
    }
  }

  order(specs: Specs): Specs {
    try {
      return this.run?.schedule(specs, refOf) ?? specs
    } catch (error) {
      this.abort(error)
      return []
    }
  }

  /** Concludes before Vitest does, so that a run without files exits as we decide. */
  finishEmpty(): void {
    this.order([])
    const hasFailed = this.finish()
    if (this.hasDropped) this.vitest.config.passWithNoTests = !hasFailed
  }

  /** Whether we have failed the run. */
  finish(): boolean {
    if (!this.run) return true
    const failure = this.settings.onlyLists ? undefined : this.run.finish().failure
    if (failure) process.exitCode = 1
    return failure !== undefined
  }

  close(): void {
    if (!this.isClosed) this.vitest.config.passWithNoTests = this.passWithNoTests as boolean
    this.isClosed = true
  }

  /** Thrown, the error would get a stack and a banner from Vitest, and would end a watch. */
  private abort(error: unknown): void {
    if (!(error instanceof TestFilterError)) throw error
    const job = currentJob()
    if (job?.onError) job.onError(error)
    else process.stderr.write(`${error.message}\n`)
    this.run = undefined
    this.hasDropped = true
    this.vitest.config.passWithNoTests = false
    process.exitCode = 1
  }
}
