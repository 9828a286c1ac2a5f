// Vitest puts the errors of all of a test's tries in one list: those of its body, its hooks and its
// fixtures alike. This notes where each part begins.
import type { RunnerTestCase } from 'vitest'
import type { Collector, Runner } from './runner-api.js'

/** Positions in the list of errors. */
interface Try {
  readonly start: number
  bodyStart?: number
  bodyEnd?: number
  end?: number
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

  constructor(private readonly config: Runner['config']) {}

  /** Fixtures are set up within the call of a test, so only its function can tell that they are done. */
  watch(collector: Collector): void {
    const { watched, config } = this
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
      const task = tasks.at(-1) as RunnerTestCase
      watched.add(task)
      // Vitest looks for it in a few frames, and this one may have pushed it out.
      if (config.includeTaskLocation) task.location ??= callerIn(task.file?.filepath)
    }
    // The original's `fn` is read-only.
    collector.test = Object.defineProperty(test.bind(collector), 'fn', { value: declare }) as never
    Object.setPrototypeOf(collector.test, test)
  }

  begin(test: RunnerTestCase, repeat: number): void {
    // An `aroundEach` may have failed before the first try that we hear of.
    const tries = this.ofTests.get(test) ?? [{ start: 0 }]
    this.ofTests.set(test, tries)
    const start = countOf(test)
    const last = tries.at(-1)
    if (last) last.end = start
    tries[repeat] = { start }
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
    const tries = this.ofTests.get(test) ?? [{ start: 0 }]
    return {
      errors: tries.flatMap(({ start, end }) => all.slice(start, end)),
      inHook: tries.some(
        ({ start, bodyStart, bodyEnd, end = all.length }) =>
          end > start && (bodyStart !== start || bodyEnd !== end),
      ),
    }
  }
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
