import type { AssertionResult, SerializableError, Test, TestResult } from '@jest/test-result'
import type { Config } from '@jest/types'
import {
  causesOf,
  type CollectedSuite,
  type FileId,
  type FileVerdict,
  type Run,
  type TestOutcome,
} from '#core'
import { OUR_FAILURE, type Question } from './channel.js'
import { errorAssertions, withAssertions } from './error-tests.js'
import { jestModule } from './internals.js'
import type { AnnotatedAssertion } from './worker/known-failures.js'

export interface Completed {
  readonly result: TestResult
  /** The tests that stand for initialization errors. */
  readonly added: AssertionResult[]
}

/** jest-worker's words for a worker that died. They carry no mark of another kind. */
const WORKER_CRASH =
  /^(?:(?:A )?jest worker (?:process|encountered|ran out)|Call retries were exceeded)/i

/** Gives each file's initialization errors a place in its result, and tells the core the outcome. */
export class Outcomes {
  private readonly decided = new Map<string, { collected: CollectedSuite; verdict: FileVerdict }>()

  constructor(
    private readonly run: Run,
    private readonly globalConfig: Config.GlobalConfig,
  ) {}

  decide({ projectId, file, collected }: Question): FileVerdict {
    const verdict = this.run.decide({ projectId, file }, collected)
    this.decided.set(`${projectId}\0${file}`, { collected, verdict })
    return verdict
  }

  complete(test: Test, given: TestResult): Completed {
    const { collected, verdict } = this.decisionOn(test) ?? {}
    const added =
      collected && verdict && 'index' in verdict ? errorAssertions(collected, verdict) : []
    const tests = [...given.testResults, ...added].map(takeOutcome)
    const { testExecError: error } = given
    this.finishFile(
      test,
      tests,
      error && { ...error, message: error.message || (error.stack ?? '') },
    )
    const result = collected
      ? withAssertions(given, added, test.context.config, this.globalConfig)
      : given
    return { result, added }
  }

  /** A result in place of a failure to load. A crash, a failed teardown or a failure of ours stays one. */
  replaceFailure(test: Test, thrown: unknown): Completed | undefined {
    const causes = causesOf(thrown)
    const isCrash = causes.some(
      ({ message }) => WORKER_CRASH.test(message) || message.startsWith(OUR_FAILURE),
    )
    // `setupFiles` and the environment load before our `testRunner` can see them fail.
    if (!isCrash && !this.decisionOn(test))
      this.decide({ ...idOf(test), collected: { kind: 'suite', title: '', children: causes } })

    const { collected, verdict } = this.decisionOn(test) ?? {}
    const [first] = collected?.children ?? []
    // If the environment's teardown throws too, its error arrives in place of the load error.
    const isSame = first?.kind === 'error' && first.message === causes[0]?.message
    if (!isSame || !verdict || 'failure' in verdict) {
      this.finishFile(test, [], causes[0])
      return undefined
    }
    const empty = jestModule<{ createEmptyTestResult(): TestResult }>(
      '@jest/test-result',
    ).createEmptyTestResult()
    const now = Date.now()
    const perfStats = { ...empty.perfStats, start: now, end: now }
    return this.complete(test, {
      ...empty,
      perfStats,
      testFilePath: test.path,
      displayName: test.context.config.displayName,
    })
  }

  private decisionOn(test: Test): { collected: CollectedSuite; verdict: FileVerdict } | undefined {
    return this.decided.get(`${test.context.config.id}\0${test.path}`)
  }

  private finishFile(
    test: Test,
    tests: TestOutcome[],
    fault: Partial<SerializableError> | undefined,
  ): void {
    this.decided.delete(`${test.context.config.id}\0${test.path}`)
    if (this.globalConfig.collectTests) return
    const faults = fault
      ? [{ titles: [], message: fault.message ?? '', stack: fault.stack ?? undefined }]
      : []
    this.run.finishFile(idOf(test), { tests, faults })
  }
}

function idOf({ path, context }: Test): FileId {
  return { file: path, projectId: context.config.id }
}

function takeOutcome(assertion: AnnotatedAssertion): TestOutcome {
  const { ancestorTitles, title, status, failureMessages, testfilter: extra } = assertion
  delete assertion.testfilter
  const titles = [...ancestorTitles, title]
  if (status !== 'failed')
    return { titles, status: status === 'passed' ? status : 'skipped', ...extra }
  return { titles, status, message: failureMessages[0], stack: failureMessages[0], ...extra }
}
