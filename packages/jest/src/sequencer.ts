import type { AggregatedResult, Test } from '@jest/test-result'
import type { Config } from '@jest/types'
import { checkVersion, expectRun, TestFilterError } from '#core'
import { JestRun } from './adapter-run.js'
import { IS_OURS, type ShardOptions } from './base-sequencer.js'
import { jestModule, overhearOptions, type SequencerOptions } from './internals.js'
import { isWatching } from './runner-info.js'
import { VERSIONS } from './version.js'

/** As much of Jest's `Test` as a caller has to know. */
interface JestTest {
  readonly path: string
  readonly context: { readonly config: Config.ProjectConfig }
}

/**
 * Jest makes one for each run, and calls `shard` if asked to, `sort`, `allFailedTests` if asked to,
 * and after the run `cacheResults`. Files are dropped in whichever comes first.
 */
export class TestFilterSequencer {
  static readonly [IS_OURS]: boolean = true
  readonly #version = jestModule<{ version: string }>('@jest/core/package.json').version
  readonly #options: () => SequencerOptions | undefined
  #started: Promise<JestRun | undefined> | undefined
  #run: JestRun | undefined

  constructor(options?: SequencerOptions) {
    expectRun(options?.globalConfig?.rootDir ?? process.cwd())
    checkVersion(VERSIONS, this.#version)
    this.#options = options?.globalConfig ? (): SequencerOptions => options : overhearOptions()
  }

  shard<T extends JestTest>(tests: T[], options: ShardOptions): Promise<T[]> {
    return this.#step(tests, (run, list) => run.shard(list, options))
  }

  sort<T extends JestTest>(tests: T[]): Promise<T[]> {
    return this.#step(tests, (run, list) => run.sort(list))
  }

  allFailedTests<T extends JestTest>(tests: T[]): Promise<T[]> {
    return this.#step(tests, (run, list) => run.allFailedTests(list))
  }

  cacheResults(tests: JestTest[], results: { success: boolean }): void {
    this.#run?.finish(tests as Test[], results as AggregatedResult)
  }

  async #step<T>(tests: T[], step: (run: JestRun, tests: Test[]) => Promise<Test[]>): Promise<T[]> {
    const options = this.#options()
    if (!options)
      throw new TestFilterError(
        'testfilter: the hook into Jest did not take hold: this version of Jest is not supported',
      )
    try {
      this.#run = await (this.#started ??= JestRun.start(options, this.#version))
      return this.#run ? ((await step(this.#run, tests as Test[])) as T[]) : []
    } catch (error) {
      // After a throw, a watch would never run again.
      if (!(error instanceof TestFilterError) || !isWatching(options.globalConfig)) throw error
      process.stderr.write(`${error.message}\n`)
      this.#started = Promise.resolve((this.#run = undefined))
      return []
    }
  }
}
