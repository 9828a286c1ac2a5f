import type { AssertionResult } from '@jest/test-result'
import type { Circus } from '@jest/types'
import { causesOf, Expectations, type Expectation, type TestOutcome } from '#core/worker'
import { errorAt, fullName } from './tree.js'

/** The main process takes the extra field off again before any reporter sees it. */
export type AnnotatedAssertion = AssertionResult & { testfilter?: Partial<TestOutcome> }

/** Applies `failing` and `flaky` when the file has run, since only then are all retries over. */
export class KnownFailures {
  private expectations: ReadonlyMap<Circus.TestEntry, Expectation> = new Map()
  private names = new Set<string>()
  private readonly unhandled = new Set<unknown>()
  /** For each test, in the order of the results. */
  private annotations: AnnotatedAssertion['testfilter'][] = []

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
    const covered: Circus.TestEntry[] = []
    this.annotations = tests.map((test) => {
      const thrown = test.errors.map((error): unknown => (Array.isArray(error) ? error[0] : error))
      const messages = thrown.flatMap(causesOf).map(({ message }) => message)
      const status = test.status !== 'done' ? 'skipped' : thrown.length > 0 ? 'failed' : 'passed'
      // jest-circus pairs an error with the place of the test or hook that threw it.
      const inHook =
        test.errors.some((error) => Array.isArray(error) && error[1] !== test.asyncError) ||
        thrown.some((error) => this.unhandled.has(error))
      const expectation = this.expectations.get(test)
      const judgement = expectation && judge.judge(expectation, { status, messages, inHook })
      if (!judgement) return status === 'failed' ? { message: messages[0], inHook } : undefined
      if (judgement.status === 'failed') {
        test.errors.push(errorAt(test, judgement.message))
        return { message: messages[0] ?? judgement.message }
      }
      test.errors = []
      if (judgement.status === 'skipped') test.status = 'skip'
      covered.push(test)
      return { known: judgement.known }
    })
    return covered
  }

  annotate(assertions: readonly AnnotatedAssertion[]): void {
    if (assertions.length !== this.annotations.length) return
    for (const [index, assertion] of assertions.entries()) {
      if (this.annotations[index]) assertion.testfilter = this.annotations[index]
    }
  }
}
