import type { AssertionResult, Test, TestResult } from '@jest/test-result'
import type { Config } from '@jest/types'
import {
  causesOf,
  ownMessage,
  type CollectedSuite,
  type SuiteError,
  type FileId,
  type FileOutcome,
  type FileVerdict,
  type Run,
  type TestOutcome,
} from '#core'
import { OUR_FAILURE, type Question } from './channel.js'
import { errorAssertions, withAssertions } from './error-tests.js'
import { jestModule } from './internals.js'
import { refOf } from './runner-info.js'
import type { AnnotatedAssertion, AnnotatedResult } from './worker/hooks.js'

export interface Completed {
  readonly result: TestResult
  /** The tests that stand for initialization errors. */
  readonly added: AssertionResult[]
}

/** jest-worker's words for a worker that died. They carry no mark of another kind. */
const WORKER_CRASH =
  /^(?:(?:A )?jest worker (?:process|encountered|ran out)|Call retries were exceeded)/i

interface Decision {
  readonly collected: CollectedSuite
  readonly verdict: FileVerdict
  readonly time: number
}

/** Gives each file's initialization errors a place in its result, and tells the core the outcome. */
export class Outcomes {
  private readonly startTimes = new Map<string, number>()
  private readonly decisions = new Map<string, Decision>()

  constructor(
    private readonly run: Run,
    private readonly globalConfig: Config.GlobalConfig,
  ) {}

  start(test: Test): void {
    this.startTimes.set(keyOf(refOf(test)), Date.now())
  }

  hasStarted(test: Test): boolean {
    return this.startTimes.has(keyOf(refOf(test)))
  }

  decide({ collected, ...id }: Question): FileVerdict {
    const verdict = this.run.decide(id, collected)
    this.decisions.set(keyOf(id), { collected, verdict, time: Date.now() })
    return verdict
  }

  complete(test: Test, given: AnnotatedResult): Completed {
    const { collected, verdict, time } = this.decisions.get(keyOf(refOf(test))) ?? {}
    const added =
      collected && verdict && 'index' in verdict ? errorAssertions(collected, verdict) : []
    // A runner of the user's may give no times.
    const perfStats: Partial<TestResult['perfStats']> = given.perfStats ?? {}
    // Only Jest 30 counts the time that it takes to load the environment.
    const start = perfStats.loadTestEnvironmentStart || perfStats.start || 0
    this.finishFile(test, {
      tests: [...given.testResults, ...added].map(takeOutcome),
      faults: [...takeFaults(given), ...this.obsoleteSnapshots(given)],
      duration: Math.max(0, (perfStats.end ?? 0) - start),
      importDuration: time && start ? Math.max(0, time - start) : undefined,
    })
    const result = collected
      ? withAssertions(given, added, test.context.config, this.globalConfig)
      : given
    return { result, added }
  }

  /** A result in place of a failure to load. A crash, a failed teardown or a failure of ours stays one. */
  replaceFailure(test: Test, thrown: unknown): Completed | undefined {
    const { file, projectId } = refOf(test)
    const key = keyOf({ file, projectId })
    // An error loses its `cause` on the way from a worker, and a rule must match in band too.
    const causes = causesOf(thrown).map((each) => ({ ...each, message: ownMessage(each.message) }))
    const { message = '', stack } = causes[0] ?? {}
    const isCrash = WORKER_CRASH.test(message) || message.startsWith(OUR_FAILURE)
    // `setupFiles` and the environment load before our `testRunner` can see them fail.
    if (!isCrash && !this.decisions.has(key))
      this.decide({ file, projectId, collected: { kind: 'suite', title: '', children: causes } })

    const { collected, verdict } = this.decisions.get(key) ?? {}
    const [first] = collected?.children ?? []
    const isDecided = !isCrash && verdict !== undefined && !('failure' in verdict)
    // If the environment's teardown throws too, its error arrives in place of the load error.
    if (!isDecided || first?.kind !== 'error' || ownMessage(first.message) !== message) {
      const kind = isDecided ? 'teardown' : undefined
      this.finishFile(test, { tests: [], faults: [{ titles: [], message, stack, kind }] })
      return undefined
    }
    const empty = jestModule<{ createEmptyTestResult(): TestResult }>(
      '@jest/test-result',
    ).createEmptyTestResult()
    const end = Date.now()
    const start = this.startTimes.get(key) ?? end
    return this.complete(test, {
      ...empty,
      perfStats: { ...empty.perfStats, start, end, runtime: end - start },
      testFilePath: file,
      displayName: test.context.config.displayName,
    })
  }

  private obsoleteSnapshots({ snapshot }: TestResult): SuiteError[] {
    if (!snapshot?.unchecked || this.globalConfig.updateSnapshot === 'all') return []
    const message = `Obsolete snapshots: ${snapshot.uncheckedKeys.join(', ')}`
    return [{ titles: [], message, kind: 'obsolete-snapshots' }]
  }

  private finishFile(test: Test, outcome: FileOutcome): void {
    this.decisions.delete(keyOf(refOf(test)))
    if (!this.globalConfig.collectTests) this.run.finishFile(refOf(test), outcome)
  }
}

function keyOf({ projectId, file }: FileId): string {
  return `${projectId}\0${file}`
}

function takeFaults(result: AnnotatedResult): SuiteError[] {
  const { testExecError: error, testfilter: faults = [] } = result
  delete result.testfilter
  if (!error || faults.length > 0) return faults
  const stack = error.stack ?? undefined
  return [{ titles: [], message: error.message || (stack ?? ''), stack }]
}

function takeOutcome(assertion: AnnotatedAssertion): TestOutcome {
  const { ancestorTitles, title, status, failureMessages, invocations = 1 } = assertion
  const { testfilter: extra } = assertion
  delete assertion.testfilter
  const failure = status === 'failed' && extra?.unmet !== 'passed' ? failureMessages[0] : undefined
  return {
    titles: [...ancestorTitles, title],
    status: status === 'passed' || status === 'failed' ? status : 'skipped',
    message: failure,
    stack: failure,
    duration: assertion.duration ?? undefined,
    tries: invocations > 1 ? invocations : undefined,
    ...extra,
  }
}
