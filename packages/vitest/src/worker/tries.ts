// Vitest puts the errors of all of a test's tries in one list: those of its body, its hooks and its
// fixtures alike. This notes where each part begins, and applies `retry` rules.
import type { RunnerTestCase } from 'vitest'
import type { Collector, Runner } from './runner-api.js'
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
  /** The tests to which a rule gives more tries. */
  readonly raised = new WeakSet<RunnerTestCase>()

  constructor(
    private readonly runner: Runner,
    private readonly timeouts: Timeouts,
  ) {}

  /** Raises a test's `retry`, as far as more tries can neither hide a failure nor make one. */
  raise(test: RunnerTestCase, retries: number): void {
    const { retry: own = 0, context } = test
    const ownCount = typeof own === 'number' ? own : (own.count ?? 0)
    if (retries <= ownCount) return
    this.raised.add(test)
    const raised = typeof own === 'number' ? retries : { ...own, count: retries }
    // Before Vitest 5, which has `attempts`, a retry wipes out the failure of an earlier repeat, and
    // tries a `test.fails` until its body passes.
    const isSafe = (): boolean =>
      !test.result || 'attempts' in test.result || !(test.fails || test.result.state === 'fail')
    Object.defineProperty(test, 'retry', { get: () => (isSafe() ? raised : own) })
    const skip = context.skip as (...parameters: unknown[]) => never
    const skipUnlessFailed = (...parameters: unknown[]): never => {
      const current = this.ofTests.get(test)?.at(-1)
      const retry = (test.result?.retryCount ?? 0) - (current?.earlierRetries ?? 0)
      if (parameters[0] === false || retry <= ownCount) return skip(...parameters)
      // The test has failed, and that must stand. This fails the try, and adds no error.
      if (current) current.isSkipped = true
      throw []
    }
    Object.assign(context, { skip: skipUnlessFailed })
  }

  /** Vitest 3 goes on to retry a test with `repeats` that has passed. */
  pass(test: RunnerTestCase): void {
    if (this.raised.has(test) && test.result?.state === 'run') test.result.state = 'pass'
  }

  /** Fixtures are set up within the call of a test, so only its function can tell that they are done. */
  watch(collector: Collector): void {
    const { watched, runner, timeouts } = this
    if (watched.has(collector)) return
    watched.add(collector)
    const { test, tasks } = collector
    const enter = (task: RunnerTestCase): void => {
      const current = this.ofTests.get(task)?.at(-1)
      if (current) current.bodyStart = countOf(task)
    }
    function declare(this: unknown, title: unknown, ...rest: unknown[]): void {
      const spied = rest.map((part) =>
        typeof part === 'function' ? spyOn(part, () => enter(task)) : part,
      )
      test.fn.call(this, title, ...spied)
      const again = timeouts.argumentsFor(tasks.at(-1) as RunnerTestCase, spied)
      if (again && tasks.pop()) test.fn.call(this, title, ...again)
      const task = tasks.at(-1) as RunnerTestCase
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
