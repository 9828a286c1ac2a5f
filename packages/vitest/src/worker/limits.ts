// Applies `slow` and `retry` rules.
import type { RunnerTask, RunnerTestCase, RunnerTestSuite } from 'vitest'
import { raisedTimeout, type NodeVerdict, type Slow } from '#core/worker'
import type { Hook, Runner, RunnerApi } from './runner-api.js'
import { callSlowly } from './timeouts.js'

/** Vitest reads these from a hook when it runs the hook's cleanup, or an around hook. */
const TIMEOUT_KEYS = [Symbol.for('VITEST_CLEANUP_TIMEOUT'), Symbol.for('VITEST_AROUND_TIMEOUT')]

export class Limits {
  private readonly slowTests = new WeakMap<RunnerTask, { slow: Slow; usual: number }>()
  /** The hook that each of ours stands for. */
  private readonly originals = new WeakMap<Hook, Hook>()
  private wrapsTests = false

  constructor(
    private readonly runner: Runner,
    private readonly api: RunnerApi,
  ) {}

  raise(task: RunnerTask, { slow, retries }: NodeVerdict): void {
    if (task.type === 'suite') return slow && this.wrapHooks(task, slow)
    if (retries) {
      const { retry = 0 } = task
      task.retry =
        typeof retry === 'number'
          ? Math.max(retry, retries)
          : { ...retry, count: Math.max(retry.count ?? 0, retries) }
    }
    if (!slow) return
    this.slowTests.set(task, { slow, usual: task.timeout })
    task.timeout = raisedTimeout(task.timeout, slow)
    this.wrapTests()
  }

  /** The hooks around a test are shared with its siblings, so each test sets their timeouts anew. */
  prepare(test: RunnerTestCase): void {
    const slow = this.slowTests.get(test)?.slow
    if (!this.wrapsTests || (test.concurrent && !slow)) return
    for (let { suite } = test; ; suite = suite.suite) {
      const { beforeEach = [], aroundEach = [] } = this.api.getHooks(suite ?? test.file) ?? {}
      for (const hook of [...beforeEach, ...aroundEach]) this.setTimeouts(hook, slow)
      if (!suite) return
    }
  }

  /** By now the test has given its `onTestFinished` and `onTestFailed` hooks. */
  endBody(test: RunnerTestCase & { onFinished?: Hook[]; onFailed?: Hook[] }): void {
    const slow = this.slowTests.get(test)?.slow
    if (!slow) return
    const wrap =
      (hook: Hook): Hook =>
      (context) =>
        callSlowly(this.runner, () => hook(context), slow, 'Hook')
    test.onFinished &&= test.onFinished.map(wrap)
    test.onFailed &&= test.onFailed.map(wrap)
  }

  usualTimeoutOf(test: RunnerTestCase): number | undefined {
    return this.slowTests.get(test)?.usual
  }

  private wrapTests(): void {
    if (this.wrapsTests) return
    this.wrapsTests = true
    const { runner, api } = this
    const run = runner.runTask?.bind(runner) ?? ((test): unknown => api.getFn(test)())
    runner.runTask = (test): unknown =>
      callSlowly(runner, () => run(test), this.slowTests.get(test)?.slow, 'Test')
  }

  private wrapHooks(suite: RunnerTestSuite, ofSuite: Slow): void {
    for (const [name, hooks] of Object.entries(this.api.getHooks(suite) ?? {})) {
      const slowOf = (context: unknown): Slow | undefined => {
        if (name.startsWith('around')) return undefined
        if (name.endsWith('All')) return ofSuite
        return this.slowTests.get((context as RunnerTestCase['context']).task)?.slow
      }
      for (const [at, hook] of hooks.entries()) {
        const ours: Hook = (...parameters) =>
          callSlowly(this.runner, () => hook(...parameters), slowOf(parameters[0]), 'Hook')
        hooks[at] = Object.assign(ours, hook)
        this.originals.set(ours, hook)
        this.setTimeouts(ours, ofSuite)
      }
    }
  }

  private setTimeouts(hook: Hook, slow: Slow | undefined): void {
    const original = this.originals.get(hook)
    for (const key of TIMEOUT_KEYS) {
      const usual: unknown = original && Reflect.get(original, key)
      if (typeof usual === 'number') Reflect.set(hook, key, raisedTimeout(usual, slow))
    }
  }
}
