// Vitest puts the errors of all of a test's tries in one list: those of its body, its hooks and its
// fixtures alike. This notes where each part begins.
import type { RunnerTestCase } from 'vitest'
import type { Collector, Runner, TaskOptions } from './runner-api.js'
import type { Timeouts } from './timeouts.js'

/** Positions in the list of errors. */
interface Try {
  readonly start: number
  bodyStart?: number
  bodyEnd?: number
  end?: number
  /** The test's `retryCount` when this repeat began. */
  readonly earlierRetries?: number
  /** The last try that was not skipped. */
  readonly previous?: Try
  isSkipped?: boolean
}

export interface Failure {
  /** Those of the last try, of each repeat. */
  readonly errors: readonly unknown[]
  /** A hook or a fixture threw one of them. */
  readonly inHook: boolean
}

export class Tries {
  /** The last try of each repeat. */
  private readonly ofTests = new WeakMap<RunnerTestCase, Try[]>()
  /** Collectors, and the tests that were declared through them. */
  private readonly watched = new WeakSet<object>()
  private readonly withFixtures = new WeakSet<RunnerTestCase>()

  constructor(
    private readonly runner: Runner,
    private readonly timeouts: Timeouts,
  ) {}

  /** Fixtures are set up within the call of a test, so only its function can tell that they are done. */
  watch(collector: Collector): void {
    const { watched, runner, timeouts } = this
    if (watched.has(collector)) return
    watched.add(collector)
    const { test, tasks, task: addTask } = collector
    const noteFixtures = (task: RunnerTestCase, { fixtures }: TaskOptions = {}): RunnerTestCase => {
      const count = Array.isArray(fixtures) ? fixtures.length : fixtures?.get(collector.suite).size
      if (count) this.withFixtures.add(task)
      return task
    }
    // A library's own kind of test is declared this way.
    collector.task = (title, options): RunnerTestCase =>
      noteFixtures(addTask(title, options), options)
    const enter = (task: RunnerTestCase): void => {
      const current = this.ofTests.get(task)?.at(-1)
      if (current) current.bodyStart = countOf(task)
    }
    function declare(this: TaskOptions, title: unknown, ...rest: unknown[]): void {
      const spied = rest.map((part) =>
        typeof part === 'function' ? spyOn(part, () => enter(task)) : part,
      )
      test.fn.call(this, title, ...spied)
      const again = timeouts.argumentsFor(tasks.at(-1) as RunnerTestCase, spied)
      if (again && tasks.pop()) test.fn.call(this, title, ...again)
      const task = noteFixtures(tasks.at(-1) as RunnerTestCase, this)
      // A runner with a `runTask` of its own need not call a test's function.
      if (!runner.runTask) watched.add(task)
      // Vitest looks for it in a few frames, and this one may have pushed it out.
      if (runner.config.includeTaskLocation) task.location ??= callerIn(task.file?.filepath)
    }
    // The original's `fn` is read-only.
    collector.test = Object.defineProperty(test.bind(collector), 'fn', { value: declare }) as never
    Object.setPrototypeOf(collector.test, test)
  }

  begin(test: RunnerTestCase, repeat: number, retry: number): void {
    // An `aroundEach` may have failed before the first try that we hear of.
    const tries = this.ofTests.get(test) ?? [{ start: 0 }]
    this.ofTests.set(test, tries)
    const start = countOf(test)
    const last = tries.at(-1)
    if (last) last.end = start
    const earlierRetries = (test.result?.retryCount ?? 0) - retry
    tries[repeat] = { start, earlierRetries, previous: last && unskipped(last) }
  }

  /** How many tries of this repeat came before the current one. */
  retryOf(test: RunnerTestCase): number {
    return (test.result?.retryCount ?? 0) - (this.ofTests.get(test)?.at(-1)?.earlierRetries ?? 0)
  }

  skip(test: RunnerTestCase): void {
    const current = this.ofTests.get(test)?.at(-1)
    if (current) current.isSkipped = true
  }

  /** Vitest may keep a fixture whose set-up did not end, or whose cleanup was not reached. */
  mayHaveLeftFixtures(test: RunnerTestCase): boolean {
    if (!this.withFixtures.has(test)) return false
    const isSkipped = this.ofTests.get(test)?.at(-1)?.isSkipped
    return isSkipped || !this.watched.has(test) || this.failureOf(test).inHook
  }

  endBody(test: RunnerTestCase): void {
    const current = this.ofTests.get(test)?.at(-1)
    if (!current) return
    current.bodyEnd = countOf(test)
    // A hook that throws keeps the state "run".
    if (!this.watched.has(test) && test.result?.hooks?.beforeEach !== 'run')
      current.bodyStart = current.start
  }

  failureOf(test: RunnerTestCase): Failure {
    const all = test.result?.errors ?? []
    // It fails only by passing.
    if (test.fails) return { errors: all.slice(-1), inHook: false }
    const tries = this.ofTests.get(test)?.map(unskipped) ?? [{ start: 0 }]
    return {
      errors: tries.flatMap(({ start, end }) => all.slice(start, end)),
      inHook: tries.some(
        ({ start, bodyStart, bodyEnd, end = all.length }) =>
          end > start && (bodyStart !== start || bodyEnd !== end),
      ),
    }
  }
}

function unskipped(each: Try): Try {
  return (each.isSkipped && each.previous) || each
}

function countOf(test: RunnerTestCase): number {
  return test.result?.errors?.length ?? 0
}

function callerIn(file: string | undefined): RunnerTestCase['location'] {
  const { stackTraceLimit } = Error
  Error.stackTraceLimit = 30
  const frames = new Error().stack?.split('\n') ?? []
  Error.stackTraceLimit = stackTraceLimit
  const frame = file && frames.find((line) => line.includes(file))
  const [, line, column] = /:(\d+):(\d+)\)?$/.exec(frame ?? '') ?? []
  return line ? { line: Number(line), column: Number(column) } : undefined
}

function spyOn(fn: object, onCall: () => void): object {
  return new Proxy(fn, {
    // Vitest finds the fixtures that a test needs in its source.
    get: (target, key): unknown =>
      key === 'toString'
        ? (target.toString as () => string).bind(target)
        : Reflect.get(target, key),
    // Looked up at each call. With no trap to run, the test's stack gains no frame.
    get apply(): undefined {
      onCall()
      return undefined
    },
  })
}
