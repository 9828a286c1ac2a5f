// Applies `slow` rules, by giving Vitest's own timers higher numbers.
import type { RunnerTask, RunnerTestCase, RunnerTestSuite } from 'vitest'
import { raisedTimeout, type Slow } from '#core/worker'
import type { Runner, RunnerApi } from './runner-api.js'
import { testsOf } from './tasks.js'

/** Vitest reads these from a hook when it runs the hook's cleanup, or an around hook. */
const TIMEOUT_KEYS = [Symbol.for('VITEST_CLEANUP_TIMEOUT'), Symbol.for('VITEST_AROUND_TIMEOUT')]

/**
 * Stands in for a number. Vitest takes a timeout when a test or hook is declared, before the verdict
 * is known, but only computes with it when that runs.
 */
class Timeout {
  constructor(
    readonly usual: number,
    public rules: () => (Slow | undefined)[] = () => [],
  ) {}

  [Symbol.toPrimitive](): number {
    return Math.max(this.usual, ...this.rules().map((slow) => raisedTimeout(this.usual, slow)))
  }
}

const usualOf = (timeout: unknown): number =>
  timeout instanceof Timeout ? timeout.usual : Number(timeout)
const isLimit = (timeout: unknown): timeout is number =>
  typeof timeout === 'number' && timeout > 0 && timeout < Infinity

export class Timeouts {
  private readonly slow = new WeakMap<RunnerTask, Slow>()
  private readonly usual = new WeakMap<RunnerTask, number>()
  private readonly running = new Set<RunnerTask>()
  private isOn = false

  constructor(
    private readonly config: Runner['config'],
    private readonly api: RunnerApi,
  ) {}

  /** Before a file is loaded, in a run that has a `slow` rule. */
  turnOn(): void {
    if (this.isOn) return
    this.isOn = true
    for (const key of ['testTimeout', 'hookTimeout'] as const) {
      let usual = usualOf(this.config[key])
      Object.defineProperty(this.config, key, {
        get: () => (isLimit(usual) ? new Timeout(usual, () => this.rulesOfRunning()) : usual),
        set: (timeout) => {
          usual = usualOf(timeout)
        },
      })
    }
  }

  /** For a test that was declared with a timeout of its own: the arguments to declare it anew. */
  argumentsFor({ timeout }: RunnerTestCase, given: readonly unknown[]): unknown[] | undefined {
    if (!this.isOn || !isLimit(timeout)) return undefined
    const [options, fn] = ['object', 'function'].map((type) =>
      given.find((part) => typeof part === type),
    )
    return [{ ...(options as object), timeout: new Timeout(timeout) }, fn]
  }

  /** Gives each test a plain number again, for the reporters. */
  adopt(file: RunnerTestSuite): void {
    for (const test of this.isOn ? testsOf(file) : []) {
      const timeout: unknown = test.timeout
      if (!(timeout instanceof Timeout)) continue
      timeout.rules = (): (Slow | undefined)[] => [this.slow.get(test)]
      test.timeout = timeout.usual
      this.usual.set(test, timeout.usual)
    }
  }

  raise(task: RunnerTask, slow: Slow): void {
    // It may pass by timing out.
    if ('fails' in task && task.fails) return
    this.slow.set(task, slow)
    if (task.type === 'test') task.timeout = raisedTimeout(task.timeout, slow)
  }

  usualTimeoutOf(test: RunnerTestCase): number | undefined {
    return this.slow.has(test) ? this.usual.get(test) : undefined
  }

  enter(task: RunnerTask): void {
    if (!this.isOn || task.mode !== 'run' || task.result?.state === 'fail') return
    this.running.add(task)
    if (task.type === 'test') return
    for (const hook of Object.values(this.api.getHooks(task) ?? {}).flat()) {
      for (const key of TIMEOUT_KEYS.filter((each) => each in hook)) {
        const timeout = new Timeout(usualOf(Reflect.get(hook, key)), () => this.rulesOfRunning())
        Object.defineProperty(hook, key, { get: () => Number(timeout) })
      }
    }
  }

  leave(task: RunnerTask): void {
    this.running.delete(task)
  }

  /** A hook runs for one of the innermost tasks that are under way. */
  private rulesOfRunning(): (Slow | undefined)[] {
    // A test that skips itself never leaves.
    const tasks = [...this.running].filter(({ mode }) => mode === 'run')
    return tasks
      .filter(
        (task) => !tasks.some((inner) => inner !== task && (inner.suite ?? inner.file) === task),
      )
      .map((task) => this.slow.get(task))
  }
}
