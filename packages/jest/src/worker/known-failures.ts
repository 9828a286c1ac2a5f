import type { AssertionResult } from '@jest/test-result'
import type { Circus } from '@jest/types'
import { causesOf, Expectations, type Expectation, type TestOutcome } from '#core/worker'
import { errorAt, fullName } from './tree.js'

/** Applies `failing` and `flaky` when the file has run, since only then are all retries over. */
export class KnownFailures {
  private expectations: ReadonlyMap<Circus.TestEntry, Expectation> = new Map()
  private names = new Set<string>()
  /** Errors that have no place to tell that they are not of a test's body. */
  private readonly foreign = new Set<unknown>()
  /** Each test's list of errors, as it was before jest-circus swapped it for one of its own wording. */
  private readonly asThrown = new Map<Circus.TestEntry, readonly unknown[]>()
  private softErrorsBeforeHook = 0
  /** What only the worker knows of how each test ended. */
  readonly outcomes: Map<Circus.TestEntry, Partial<TestOutcome>> = new Map()

  expect(expectations: ReadonlyMap<Circus.TestEntry, Expectation>): void {
    this.expectations = expectations
    this.names = new Set([...expectations.keys()].map(fullName))
  }

  covers({ ancestorTitles, title }: AssertionResult): boolean {
    return this.names.size > 0 && this.names.has([...ancestorTitles, title].join(' '))
  }

  /** `softErrors` gives those that matchers have not thrown, as for a snapshot that differs. */
  observe(event: Circus.Event, softErrors: () => readonly unknown[]): void {
    if (event.name === 'error') this.foreign.add(event.error)
    else if (event.name === 'test_fn_start') this.asThrown.set(event.test, event.test.errors)
    else if (event.name === 'hook_start') this.softErrorsBeforeHook = softErrors().length
    else if (event.name === 'hook_success')
      for (const error of softErrors().slice(this.softErrorsBeforeHook)) this.foreign.add(error)
  }

  /** Gives the tests whose failures it has taken away. */
  judge(tests: readonly Circus.TestEntry[]): Circus.TestEntry[] {
    const judge = new Expectations()
    return tests.filter((test) => {
      const thrown = test.errors.map(thrownValue)
      const messages = thrown.flatMap(causesOf).map(({ message }) => message)
      const status = test.status !== 'done' ? 'skipped' : thrown.length > 0 ? 'failed' : 'passed'
      // jest-circus pairs an error with the place of the test or hook that threw it.
      const inHook = [...(this.asThrown.get(test) ?? []), ...test.errors].some(
        (error) =>
          (Array.isArray(error) && error[1] !== test.asyncError) ||
          this.foreign.has(thrownValue(error)),
      )
      const expectation = this.expectations.get(test)
      const judgement = expectation && judge.judge(expectation, { status, messages, inHook })
      const several = messages.length > 1 ? messages : undefined
      if (judgement && judgement.status !== 'failed') {
        test.errors = []
        if (judgement.status === 'skipped') test.status = 'skip'
        this.outcomes.set(test, { known: judgement.known, messages: several })
        return true
      }
      if (judgement) test.errors.push(errorAt(test, judgement.complaint))
      if (judgement || status === 'failed')
        this.outcomes.set(test, {
          message: messages[0],
          messages: several,
          inHook,
          unmet: judgement?.unmet,
        })
      return false
    })
  }
}

export function thrownValue(error: unknown): unknown {
  return Array.isArray(error) ? error[0] : error
}
