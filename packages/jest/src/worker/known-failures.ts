import type { AssertionResult } from '@jest/test-result'
import type { Circus } from '@jest/types'
import { causesOf, Expectations, type Expectation, type TestOutcome } from '#core/worker'
import { fullName, testsIn } from './tree.js'

/** The main process takes the extra field off again before any reporter sees it. */
export type AnnotatedAssertion = AssertionResult & { testfilter?: Partial<TestOutcome> }

/** Applies `failing` and `flaky` when the file has run, since only then are all retries over. */
export class KnownFailures {
  private expectations: ReadonlyMap<Circus.TestEntry, Expectation> = new Map()
  private names = new Set<string>()
  private readonly failedInHook = new Set<Circus.TestEntry>()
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
    if (event.name === 'test_retry') this.failedInHook.delete(event.test)
    if (event.name !== 'hook_failure' || event.hook.type === 'afterAll') return
    for (const test of event.test ? [event.test] : testsIn(event.hook.parent))
      this.failedInHook.add(test)
  }

  /** Gives the tests whose failures it has taken away. */
  judge(tests: readonly Circus.TestEntry[]): Circus.TestEntry[] {
    const judge = new Expectations()
    const covered: Circus.TestEntry[] = []
    this.annotations = tests.map((test) => {
      const thrown = test.errors.map((error): unknown =>
        Array.isArray(error) ? (error[0] ?? error[1]) : error,
      )
      const messages = thrown.flatMap(causesOf).map(({ message }) => message)
      const status = test.status !== 'done' ? 'skipped' : thrown.length > 0 ? 'failed' : 'passed'
      const inHook =
        status === 'failed' &&
        (this.failedInHook.has(test) || thrown.some((error) => this.unhandled.has(error)))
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

/** An error whose stack points at the test's declaration. */
function errorAt({ asyncError }: Circus.TestEntry, message: string): Error {
  const frames = String((asyncError as Error).stack)
    .split('\n')
    .filter((line) => /^\s+at /.test(line))
  return Object.assign(new Error(message), { stack: [message, ...frames].join('\n') })
}
