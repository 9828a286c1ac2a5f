import { fileURLToPath } from 'node:url'
import type { AggregatedResult, Test, TestContext } from '@jest/test-result'
import type { Config } from '@jest/types'
import { causesOf, startRun, TestFilterError, type Run } from '#core'
import {
  createBaseSequencer,
  launched,
  type BaseSequencer,
  type ShardOptions,
} from './base-sequencer.js'
import { withChangedRules } from './changed.js'
import { aroundTeardowns, overhearReporterErrors, type SequencerOptions } from './internals.js'
import { runTests, type RunnerCall } from './run-tests.js'
import { endingOf, refOf, runnerInfoOf } from './runner-info.js'

const JEST_RUN = Symbol.for('testfilter.run')
const RUNNER = fileURLToPath(new URL('runner.cjs', import.meta.url))
const TEST_RUNNER = fileURLToPath(new URL('test-runner.cjs', import.meta.url))

const textOf = (error: unknown): string => causesOf(error)[0]?.message ?? ''

/** One run of Jest: which files it gets, and how they are led through our two wrappers. */
export class JestRun {
  /** One for each project. With more, Jest would count its obsolete snapshot files once for each. */
  private readonly clones = new Map<TestContext, TestContext>()
  private readonly originals = new Map<TestContext, TestContext>()
  /** The files that the core waits for. */
  private scheduled: Test[] = []
  private readonly declined: Test[] = []
  private reporterErrors: string[] = []
  private dropped: Test | undefined
  private standIn: Test | undefined
  private hasRun = false
  private hasAdmitted = false

  private constructor(
    private readonly run: Run,
    private readonly base: BaseSequencer,
    private readonly options: SequencerOptions,
    private readonly globalConfig: Config.GlobalConfig = options.globalConfig,
  ) {}

  static async start(options: SequencerOptions, version: string): Promise<JestRun> {
    const run = await startRun(runnerInfoOf(options, version), launched.current.options)
    const started = new JestRun(run, await createBaseSequencer(run.settings, options), options)
    await overhearReporterErrors((errors) => (started.reporterErrors = errors.map(textOf)))
    await aroundTeardowns(options, (work) =>
      run.tearDown(work, options.globalConfig.testFailureExitCode === 0),
    )
    return started
  }

  async shard(tests: Test[], options: ShardOptions): Promise<Test[]> {
    // A shard that our dealing leaves empty is ours to judge.
    if (this.run.settings.durations !== undefined) this.dropped ??= tests[0]
    return this.run.shard(await this.admit(tests), refOf, (admitted) => {
      if (this.base.shard) return this.base.shard(admitted, options)
      throw new TestFilterError('testfilter: --shard needs a sequencer that has a shard method')
    })
  }

  async sort(tests: Test[]): Promise<Test[]> {
    const scheduled = this.schedule(await this.base.sort(await this.admit(tests)))
    return scheduled.length > 0 || this.globalConfig.onlyFailures ? scheduled : this.nothingToRun()
  }

  async allFailedTests(tests: Test[]): Promise<Test[]> {
    if (!this.base.allFailedTests)
      throw new TestFilterError(
        'testfilter: --onlyFailures needs a sequencer that has an allFailedTests method',
      )
    const scheduled = this.schedule(await this.base.allFailedTests(this.unwrap(tests)))
    return scheduled.length > 0 ? scheduled : this.nothingToRun()
  }

  /** Called by `runner.cjs`. */
  async runTests(call: RunnerCall): Promise<void> {
    this.hasRun = true
    if (this.standIn) return
    const configOf = ({ context }: Test): Config.ProjectConfig =>
      (this.originals.get(context) ?? context).config
    this.declined.push(...(await runTests(call, this.run, configOf)))
  }

  finish(tests: Test[], results: AggregatedResult): void {
    if (this.standIn) results.numTotalTestSuites = 0
    else {
      // A command's trial must not change the order of the next run.
      if ((this.run.options.mode ?? 'run') === 'run')
        this.base.cacheResults?.(this.unwrap(tests), results)
      // A subclass of our sequencer, a watch of failures and a runner may each drop files after us.
      const declined = new Set(this.declined)
      const left = tests.filter((test) => !declined.has(test))
      if (left.length < this.scheduled.length) this.schedule(this.unwrap(left))
    }
    if (tests.length > 0 && !this.hasRun) {
      this.run.fail(
        'the tests ran unfiltered, because the hook into Jest did not take hold: this version of Jest is not supported',
      )
    }
    // Unlike `process.exitCode`, this holds with --forceExit.
    if (this.run.finish(endingOf(results, this.reporterErrors)).failure) results.success = false
  }

  private async admit(found: Test[]): Promise<Test[]> {
    const tests = this.hasAdmitted ? found : await withChangedRules(found, this.run, this.options)
    this.hasAdmitted = true
    const admitted = await this.run.admit(tests, refOf)
    if (admitted.length < tests.length) this.dropped ??= tests[0]
    return admitted
  }

  /** In place of what was scheduled before. */
  private schedule(tests: Test[]): Test[] {
    this.run.unschedule()
    this.scheduled = this.run.schedule(tests, refOf)
    if (this.scheduled.length < tests.length) this.dropped ??= tests[0]
    return this.scheduled.map((test) => this.wrap(test))
  }

  /**
   * Given no file, Jest blames its own patterns and exits with 1. Where we took the files, the
   * verdict is ours: a throw fails the run, and a stand-in that is never loaded lets it go on to its end.
   */
  private nothingToRun(): Test[] {
    const { listTests, passWithNoTests, onlyChanged, lastCommit, collectTests } = this.globalConfig
    if (listTests || collectTests || passWithNoTests || onlyChanged || lastCommit) return []
    if (!this.dropped && !this.run.options.listener) return []
    // After a throw, Jest would write no JSON.
    if (!this.dropped || !this.globalConfig.json) this.run.finishOrThrow()
    if (!this.dropped) throw new TestFilterError('Jest found no test file')
    this.standIn = this.wrap(this.dropped)
    return [this.standIn]
  }

  private wrap(test: Test): Test {
    let context = this.clones.get(test.context)
    if (!context) {
      const config = Object.freeze({
        ...test.context.config,
        runner: RUNNER,
        testRunner: TEST_RUNNER,
      })
      context = Object.defineProperty({ ...test.context, config }, JEST_RUN, { value: this })
      this.clones.set(test.context, context)
      this.originals.set(context, test.context)
    }
    return { ...test, context }
  }

  private unwrap(tests: Test[]): Test[] {
    return tests.map((test) => ({
      ...test,
      context: this.originals.get(test.context) ?? test.context,
    }))
  }
}
