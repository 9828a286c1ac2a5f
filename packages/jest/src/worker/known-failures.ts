import type { AssertionResult } from '@jest/test-result'
import type { Circus } from '@jest/types'
import { causesOf, Expectations, type Expectation, type TestOutcome } from '#core/worker'
import { errorAt, fullName } from './tree.js'

/** Applies `failing` and `flaky` when the file has run, since only then are all retries over. */
export class KnownFailures {
  private expectations: ReadonlyMap<Circus.TestEntry, Expectation> = new Map()
  private names = new Set<string>()
  private readonly unhandled = new Set<unknown>()
  /** What only the worker knows of how each test ended. */
  readonly outcomes: Map<Circus.TestEntry, Partial<TestOutcome>> = new Map()

  expect(expectations: ReadonlyMap<Circus.TestEntry, Expectation>): void {
    this.expectations = expectations
    this.names = new Set([...expectations.keys()].map(fullName))
  }

  covers({ ancestorTitles, title }: AssertionResult): boolean {
    return this.names.size > 0 && this.names.has([...ancestorTitles, title].join(' '))
  }

  observe(event: Circus.Event): void {
    if (event.name === 'error') this.unhandled.add(event.error)
  }

  /** Gives the tests whose failures it has taken away. */
  judge(tests: readonly Circus.TestEntry[]): Circus.TestEntry[] {
    const judge = new Expectations()
    return tests.filter((test) => {
      const thrown = test.errors.map(thrownValue)
      const messages = thrown.flatMap(causesOf).map(({ message }) => message)
      const status = test.status !== 'done' ? 'skipped' : thrown.length > 0 ? 'failed' : 'passed'
      // jest-circus pairs an error with the place of the test or hook that threw it.
      const inHook =
        test.errors.some((error) => Array.isArray(error) && error[1] !== test.asyncError) ||
        thrown.some((error) => this.unhandled.has(error))
      const expectation = this.expectations.get(test)
      const judgement = expectation && judge.judge(expectation, { status, messages, inHook })
      if (judgement && judgement.status !== 'failed') {
        test.errors = []
        if (judgement.status === 'skipped') test.status = 'skip'
        this.outcomes.set(test, { known: judgement.known })
        return true
      }
      if (judgement) test.errors.push(errorAt(test, judgement.message))
      if (judgement || status === 'failed') {
        const message = messages[0] ?? judgement?.message
        this.outcomes.set(test, {
          message,
          inHook,
          ...(messages.length > 1 && { messages: [...messages] }),
        })
      }
      return false
    })
  }
}

export function thrownValue(error: unknown): unknown {
  return Array.isArray(error) ? error[0] : error
}
