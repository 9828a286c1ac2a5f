import type { RunnerTestCase, TestError } from 'vitest'
import { Expectations, type Expectation } from '#core/worker'
import type { ResultExtras } from '../channel.js'
import { errorOf } from './errors.js'
import type { Snapshots } from './snapshots.js'

type TestResult = NonNullable<RunnerTestCase['result']> &
  ResultExtras & {
    /** Vitest 5 prints the errors of these, and not the result's own. */
    attempts?: { state: string; errors?: TestError[] }[]
  }

/** Applies `failing` and `flaky` to each test, after its last retry. */
export class KnownFailures {
  private readonly expected = new WeakMap<
    RunnerTestCase,
    { expectation: Expectation; judge: Expectations }
  >()
  private readonly errorsAfterBody = new WeakMap<RunnerTestCase, number>()

  constructor(private readonly snapshots: Snapshots) {}

  /** The expectations of one file. */
  expect(expectations: ReadonlyMap<RunnerTestCase, Expectation>): void {
    const judge = new Expectations()
    for (const [test, expectation] of expectations) this.expected.set(test, { expectation, judge })
  }

  prepare(test: RunnerTestCase): void {
    const effect = this.expected.get(test)?.expectation.effect
    if (effect && test.mode === 'run') this.snapshots.holdBack(test, effect)
  }

  noteBodyEnd(test: RunnerTestCase): void {
    this.errorsAfterBody.set(test, test.result?.errors?.length ?? 0)
  }

  judge(test: RunnerTestCase): void {
    const result: TestResult | undefined = test.result
    if (!result) return
    const status =
      result.state === 'fail' ? 'failed' : result.state === 'pass' ? 'passed' : 'skipped'
    const errors = status === 'failed' ? (result.errors ?? []) : []
    // A hook that throws keeps the state "run". What fails after the body adds to the errors.
    const inHook =
      status === 'failed' &&
      (Object.values(result.hooks ?? {}).includes('run') ||
        (!test.fails && errors.length !== this.errorsAfterBody.get(test)))
    if (inHook) result.testfilter = { inHook }

    const { expectation, judge } = this.expected.get(test) ?? {}
    const judgement =
      expectation &&
      judge?.judge(expectation, { status, messages: errors.map(({ message }) => message), inHook })
    if (!judgement) return
    if (judgement.status === 'failed') {
      result.state = 'fail'
      const error = errorOf(judgement.message)
      result.errors = [...errors, error]
      const last = result.attempts?.at(-1)
      if (last) Object.assign(last, { state: 'fail', errors: [...(last.errors ?? []), error] })
      return
    }
    const { known, note } = judgement
    Object.assign(result, {
      state: judgement.status === 'passed' ? 'pass' : 'skip',
      errors: undefined,
      attempts: undefined,
      note,
      testfilter: { known },
    })
    Object.assign(test.meta, { testfilter: { reason: note } })
    this.snapshots.forgive(test)
  }
}
