import type { RunnerTask, RunnerTestFile } from 'vitest'
import type { Reporter, SerializedError, TestModule, TestProject } from 'vitest/node'
import type { Fault, FileOutcome, Run, TestOutcome } from '#core'
import { allowOurFiles } from './browser.js'
import type { ResultExtras } from './channel.js'
import { idOf } from './projects.js'

/** Tells the core how each file ended, as soon as it has. */
export class OutcomeReporter implements Reporter {
  private readonly started = new Set<TestModule>()
  private readonly ended = new Set<TestModule>()

  constructor(
    private readonly currentRun: () => Run | undefined,
    private readonly onEnd: () => void,
  ) {}

  onBrowserInit(project: TestProject): void {
    allowOurFiles(project)
  }

  onTestModuleStart(module: TestModule): void {
    this.started.add(module)
  }

  onTestModuleEnd(module: TestModule): void {
    this.ended.add(module)
    this.report(module, [])
  }

  /** An unhandled error counts against the file that it names, or else those that never ended. */
  onTestRunEnd(modules: readonly TestModule[], errors: readonly SerializedError[]): void {
    for (const module of modules) {
      const isCutOff =
        !this.ended.has(module) && (this.started.has(module) || module.state() === 'queued')
      const own = errors.filter(({ VITEST_TEST_PATH: path }) =>
        path === undefined ? isCutOff : path === module.moduleId,
      )
      if (own.length > 0) this.report(module, own)
    }
    this.started.clear()
    this.ended.clear()
    this.onEnd()
  }

  private report(module: TestModule, errors: readonly SerializedError[]): void {
    const file = taskOf(module)
    const { tests, faults } = outcomeOf(file, [])
    const stray = this.ended.has(module)
    const unhandled = errors.map(({ message, stack }): Fault => ({
      titles: [],
      message,
      stack,
      stray,
    }))
    this.currentRun()?.finishFile(idOf(module.project.name, module.moduleId, file.meta.typecheck), {
      tests,
      faults: [...faults, ...unhandled],
    })
  }
}

function taskOf(module: TestModule): RunnerTestFile {
  return (module as unknown as { task: RunnerTestFile }).task
}

function outcomeOf(task: RunnerTask, titles: string[]): FileOutcome {
  const {
    state,
    errors = [],
    testfilter: extras,
  } = (task.result ?? {}) as NonNullable<RunnerTask['result']> & ResultExtras
  if (task.type === 'test') {
    const status = state === 'pass' ? 'passed' : state === 'fail' ? 'failed' : 'skipped'
    const { message, stack } = (status === 'failed' && errors[0]) || {}
    const test: TestOutcome = { titles, status, message, stack, ...extras }
    return { tests: [test], faults: [] }
  }
  const below = task.tasks.map((child) => outcomeOf(child, [...titles, child.name]))
  return {
    tests: below.flatMap(({ tests }) => tests),
    faults: [
      ...errors.map(({ message, stack }) => ({ titles, message, stack })),
      ...below.flatMap(({ faults }) => faults),
    ],
  }
}
