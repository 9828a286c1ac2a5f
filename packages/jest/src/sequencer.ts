import type { AggregatedResult, Test } from '@jest/test-result'
import type { Config } from '@jest/types'
import { TestFilterError } from '#core'
import { IS_OURS } from './base-sequencer.js'
import {
  isWatching,
  overhearOptions,
  type SequencerOptions,
  type ShardOptions,
} from './runner-info.js'
import { JestRun } from './adapter-run.js'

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
  readonly #options: () => SequencerOptions
  #started: Promise<JestRun | undefined> | undefined
  #run: JestRun | undefined

  constructor(options?: SequencerOptions) {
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
    try {
      this.#run = await (this.#started ??= JestRun.start(options))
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
