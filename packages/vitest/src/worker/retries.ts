// Applies `retry` rules. Vitest gives all of a test's tries one context, so what a try leaves there
// could make the next one pass. That is cleared, and where it cannot be, there is no further try.
import type { RunnerTestCase } from 'vitest'
import { thrownOf } from '../thrown.js'
import type { Tries } from './tries.js'

/** `_local` says that the context's `expect` has been read. Vitest then checks only its counts. */
type Context = RunnerTestCase['context'] & { readonly _local?: boolean }

interface Raised {
  /** Whether the context's `expect` had been read when the body last ended. */
  hadLocalExpect?: boolean
  /** Of the signal that we put in the place of an aborted one. */
  controller?: AbortController
  /** Why the test gets no further try. */
  refusal?: string
}

export class Retries {
  private readonly raised = new WeakMap<RunnerTestCase, Raised>()

  constructor(private readonly tries: Tries) {}

  /** Raises a test's `retry`, as far as more tries can neither hide a failure nor make one. */
  raise(test: RunnerTestCase, retries: number): void {
    const { retry: own = 0, context } = test
    const [options, ownCount] = typeof own === 'number' ? [undefined, own] : [own, own.count ?? 0]
    // A `test.fails` would pass by whatever goes wrong in a further try.
    if (retries <= ownCount || test.fails) return
    const raised: Raised = {}
    this.raised.set(test, raised)
    // Vitest reads the count once, but compares with it after each try.
    const valueOf = (): number => {
      const retry = this.tries.retryOf(test)
      if (test.result?.state !== 'fail' || retry >= retries) return retries
      raised.refusal ??= this.refusalFor(test, raised)
      if (raised.refusal) return ownCount
      if (retry >= ownCount) refresh(context, raised)
      return retries
    }
    const get = (): unknown => {
      const { result } = test
      if (result?.retryCount === undefined)
        return options ? { ...options, count: retries } : retries
      // Before Vitest 5, which has `attempts`, a retry wipes out the failure of an earlier repeat.
      if (result.state === 'fail' && !('attempts' in result)) return own
      return { ...options, count: { valueOf }, valueOf }
    }
    Object.defineProperty(test, 'retry', { get })
    const skip = context.skip as (...parameters: unknown[]) => never
    const skipUnlessFailed = (...parameters: unknown[]): never => {
      if (parameters[0] === false || this.tries.retryOf(test) <= ownCount)
        return skip(...parameters)
      // The test has failed, and that must stand. This fails the try, and adds no error.
      this.tries.skip(test)
      throw []
    }
    Object.assign(context, { skip: skipUnlessFailed })
  }

  has(test: RunnerTestCase): boolean {
    return this.raised.has(test)
  }

  /** Whether a try that we gave comes after one that timed out, and may still be running. */
  followsTimeout(test: RunnerTestCase): boolean {
    return this.raised.get(test)?.controller !== undefined
  }

  /** Vitest 3 goes on to retry a test with `repeats` that has passed. */
  pass(test: RunnerTestCase): void {
    if (this.has(test) && test.result?.state === 'run') test.result.state = 'pass'
  }

  endBody(test: RunnerTestCase): void {
    const raised = this.raised.get(test)
    if (!raised) return
    raised.hadLocalExpect = (test.context as Context)._local
    const error = this.tries.failureOf(test).errors.at(-1)
    if (error && /^(?:Test|Hook) timed out in/.test(thrownOf(error).message))
      raised.controller?.abort(error)
  }

  /** For a test that has failed with tries to spare. */
  noteOn(test: RunnerTestCase): string | undefined {
    const refusal = test.result?.state === 'fail' && this.raised.get(test)?.refusal
    return refusal ? `testfilter: the "retry" rule gave no further try: ${refusal}` : undefined
  }

  private refusalFor(test: RunnerTestCase, { hadLocalExpect }: Raised): string | undefined {
    if (this.tries.mayHaveLeftFixtures(test))
      return 'after a failure in a fixture or a hook, Vitest may not set up the fixtures again'
    if (hadLocalExpect === false && (test.context as Context)._local)
      return "a hook took `expect` from the context, so Vitest would no longer count the test's assertions"
    return undefined
  }
}

function refresh(context: Context, raised: Raised): void {
  if (context.signal.aborted) {
    raised.controller = new AbortController()
    Object.assign(context, { signal: raised.controller.signal })
  }
  if (context._local)
    context.expect.setState({
      assertionCalls: 0,
      isExpectingAssertions: false,
      expectedAssertionsNumber: null,
    })
}
