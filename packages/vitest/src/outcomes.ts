// Turns Vitest's results into the core's outcomes.
import type { RunnerTask, RunnerTestSuite } from 'vitest'
import type { SerializedError, TestModule } from 'vitest/node'
import type { SuiteError, FileOutcome, Run } from '#core'
import type { ResultExtras } from './channel.js'
import { taskOf } from './internals.js'
import { idOf } from './runner-info.js'
import { isRefusedOnly, thrownOf } from './thrown.js'

type Result = Partial<NonNullable<RunnerTask['result']>> & ResultExtras

/** Tells the core how each file of one run ended, as soon as it has. */
export class Outcomes {
  private readonly ended = new Set<TestModule>()

  constructor(private readonly run: Run) {}

  /** With the unhandled errors so far, since the run may never reach its end. */
  end(module: TestModule): void {
    this.ended.add(module)
    const errors = module.project.vitest.state.getUnhandledErrors() as SerializedError[]
    this.report(
      module,
      errors.filter((error) => error?.VITEST_TEST_PATH === module.moduleId),
    )
  }

  /** An unhandled error counts against the file that it names, or else those that never ended. */
  endAll(
    modules: readonly TestModule[],
    errors: readonly SerializedError[],
    isCutShort: boolean,
  ): void {
    for (const module of modules) {
      const isCutOff = !this.ended.has(module) && ['queued', 'pending'].includes(module.state())
      // A pool of the user's own, or the type checker in a watch, may have announced no end.
      if (!isCutOff && !isCutShort && !this.ended.has(module)) this.end(module)
      const own = errors.filter(({ VITEST_TEST_PATH: path }) =>
        path === undefined ? isCutOff : path === module.moduleId,
      )
      if (own.length > 0) this.report(module, own)
      // To Vitest, a worker's death is one more unhandled error.
      const isIgnored = module.project.vitest.config.dangerouslyIgnoreUnhandledErrors
      if (isCutOff && own.length > 0 && isIgnored && !isCutShort && !this.run.options.resumption)
        this.run.fail(`the worker ended before the tests of ${module.moduleId} did`)
    }
  }

  private report(module: TestModule, errors: readonly SerializedError[]): void {
    const file = taskOf(module)
    const { duration = 0, testfilter: extras }: Result = file.result ?? {}
    if (extras?.failure !== undefined) this.run.fail(extras.failure)
    const { tests, faults } = outcomeOf(file, [])
    const kind = this.ended.has(module) ? 'unhandled' : undefined
    const unhandled = errors.map((error): SuiteError => ({ titles: [], ...thrownOf(error), kind }))
    const {
      prepareDuration = 0,
      environmentLoad = 0,
      setupDuration = 0,
      collectDuration = 0,
    } = file
    const importDuration = prepareDuration + environmentLoad + setupDuration + collectDuration
    this.run.finishFile(idOf(module.project.name, module.moduleId, file.meta.typecheck), {
      tests,
      faults: [...faults, ...unhandled],
      duration: importDuration + duration,
      importDuration,
    })
  }
}

function outcomeOf(task: RunnerTask, titles: string[]): FileOutcome {
  const { state, errors = [], duration, retryCount, testfilter: extras }: Result = task.result ?? {}
  const thrown = errors.map(thrownOf)
  if (task.type === 'suite') {
    const below = task.tasks.map((child) => outcomeOf(child, [...titles, child.name]))
    const own = thrown.map((each, at): SuiteError => ({
      titles,
      ...each,
      kind: kindOf(task, each.message, at),
    }))
    return {
      tests: below.flatMap(({ tests }) => tests),
      faults: [...own, ...below.flatMap(({ faults }) => faults)],
    }
  }
  if (isRefusedOnly(task)) {
    const faults = thrown.map((each): SuiteError => ({ titles, ...each, kind: 'only' }))
    return { tests: [{ titles, status: 'skipped' }], faults }
  }
  const status = state === 'pass' ? 'passed' : state === 'fail' ? 'failed' : 'skipped'
  const error = status === 'failed' && extras?.unmet !== 'passed' && (thrown[0] ?? { message: '' })
  const tries = retryCount ? retryCount + 1 : undefined
  return { tests: [{ titles, status, ...error, duration, tries, ...extras }], faults: [] }
}

function kindOf(suite: RunnerTestSuite, message: string, at: number): SuiteError['kind'] {
  if (isRefusedOnly(suite)) return 'only'
  if (message.startsWith('Obsolete snapshots found')) return 'obsolete-snapshots'
  // After a failed set-up, Vitest skips every test but runs `afterAll`. One that throws stays at "run".
  if (at > 0 && suite.result?.hooks?.afterAll === 'run') return 'teardown'
  return !suite.file.meta.typecheck && suite.tasks.some(hasRun) ? 'teardown' : undefined
}

function hasRun(task: RunnerTask): boolean {
  return task.type === 'suite' ? task.tasks.some(hasRun) : task.result?.startTime !== undefined
}
