import type { RunnerTestCase, TestError } from 'vitest'
import { Expectations, thrownParts, type Expectation } from '#core/worker'
import type { ResultExtras } from '../channel.js'
import { thrownOf } from '../thrown.js'
import { errorOf } from './errors.js'
import type { Snapshots } from './snapshots.js'
import type { Tries } from './tries.js'

type TestResult = NonNullable<RunnerTestCase['result']> &
  ResultExtras & {
    /** Vitest 5 prints the errors of these, and not the result's own. */
    attempts?: { state: string; errors?: TestError[] }[]
  }

/** Applies `failing` and `flaky` to each test, after its last try. */
export class KnownFailures {
  private readonly expected = new WeakMap<
    RunnerTestCase,
    { expectation: Expectation; judge: Expectations }
  >()

  constructor(
    private readonly snapshots: Snapshots,
    private readonly tries: Tries,
  ) {}

  /** The expectations of one file. */
  expect(expectations: ReadonlyMap<RunnerTestCase, Expectation>): void {
    const judge = new Expectations()
    for (const [test, expectation] of expectations) this.expected.set(test, { expectation, judge })
  }

  prepare(test: RunnerTestCase): void {
    if (test.mode === 'run')
      this.snapshots.holdBack(test, this.expected.get(test)?.expectation.effect)
  }

  judge(test: RunnerTestCase): void {
    const result: TestResult | undefined = test.result
    if (!result) return
    const hasPassed = result.state === 'pass' && !test.fails
    const mismatch = hasPassed && this.snapshots.sharedKeysOf(test)?.mismatchOf(test)
    if (mismatch) addFailure(result, mismatch)
    const status =
      result.state === 'fail' ? 'failed' : result.state === 'pass' ? 'passed' : 'skipped'
    const { errors = [], inHook = false } = status === 'failed' ? this.tries.failureOf(test) : {}
    // Before 4.1, Vitest leaves an AggregateError in one piece.
    const thrown = errors.flatMap(thrownParts).map(thrownOf)
    // A test that throws an empty array fails with no error.
    const messages = thrown.length > 0 ? thrown.map(({ message }) => message) : ['']
    if (status === 'failed') result.testfilter = { ...thrown[0], messages, inHook }

    const { expectation, judge } = this.expected.get(test) ?? {}
    const judgement = expectation && judge?.judge(expectation, { status, messages, inHook })
    if (!judgement) return
    if (judgement.status === 'failed') {
      result.testfilter = { ...result.testfilter, unmet: judgement.unmet }
      return addFailure(result, judgement.complaint)
    }
    const { known, note } = judgement
    Object.assign(result, {
      state: judgement.status === 'passed' ? 'pass' : 'skip',
      errors: undefined,
      attempts: undefined,
      note,
      testfilter: { known, messages: messages.length > 1 ? messages : undefined },
    })
    Object.assign(test.meta, { testfilter: { reason: note } })
    this.snapshots.forgive(test)
  }
}

export function addFailure(result: TestResult, message: string): void {
  const error = errorOf(message)
  // A test that has passed still has the errors of its earlier tries.
  result.errors = [...((result.state === 'fail' && result.errors) || []), error]
  result.state = 'fail'
  const last = result.attempts?.at(-1)
  if (last) Object.assign(last, { state: 'fail', errors: [...(last.errors ?? []), error] })
}
