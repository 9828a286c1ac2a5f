import type { RunnerTestSuite, TestError } from 'vitest'
import { errorOf, serialize } from './errors.js'
import type { Collector, Runner, RunnerApi } from './runner-api.js'

interface Specification {
  readonly fileTags?: readonly string[]
}

/** Catches what a file or a `describe` throws while it is collected, so that collecting goes on. */
export class LoadErrors {
  private readonly ofSuites = new WeakMap<RunnerTestSuite, TestError[]>()
  private readonly ofFiles = new Map<string, TestError[]>()
  private current: TestError[] = []

  /** `onCollector` sees each suite's collector before a test is declared in it. */
  constructor(
    private readonly runner: Runner,
    private readonly api: RunnerApi,
    private readonly onCollector: (collector: Collector) => void,
  ) {
    const importFile = runner.importFile.bind(runner)
    runner.importFile = async (file, source): Promise<void> => {
      onCollector(api.getCurrentSuite())
      try {
        // After a setup file has failed, Vitest would load nothing more either.
        if (this.current.length === 0) await importFile(file, source)
      } catch (error) {
        this.current.push(...serialize(error))
      }
      if (source === 'collect') this.finishFile(file)
    }
    this.catchUndeclaredTags(runner)
  }

  errorsOf(suite: RunnerTestSuite): TestError[] | undefined {
    return 'filepath' in suite
      ? this.ofFiles.get(suite.filepath as string)
      : this.ofSuites.get(suite)
  }

  /** For a fault that is found after collecting. */
  add(suite: RunnerTestSuite, message: string): TestError[] {
    const errors = [errorOf(message)]
    if ('filepath' in suite) this.ofFiles.set(suite.filepath as string, errors)
    else this.ofSuites.set(suite, errors)
    return errors
  }

  private finishFile(file: string): void {
    const root = this.api.getCurrentSuite()
    if (this.current.length > 0) {
      this.ofFiles.set(file, this.current)
      this.current = []
      root.clear()
    } else {
      this.ofFiles.delete(file)
      for (const task of root.tasks) this.guard(task)
    }
  }

  private guard(collector: Collector['tasks'][number]): void {
    if (collector.type !== 'collector') return
    this.onCollector(collector)
    // The inner collectors are made, and collected, within the one call.
    const { tasks } = collector
    const push = (...added: Collector['tasks']): number => {
      for (const task of added) this.guard(task)
      return Array.prototype.push.apply(tasks, added)
    }
    Object.defineProperty(tasks, 'push', { value: push })
    const collect = collector.collect.bind(collector)
    collector.collect = (file): Promise<RunnerTestSuite> =>
      collect(file).catch((error: unknown) => {
        const { suite } = collector
        this.ofSuites.set(suite, serialize(error))
        // A `.only` on what was thrown away must not silence the rest of the file. Where Vitest
        // refuses `.only`, it must still see it.
        const isRefused = !this.runner.config.allowOnly && hasOnly(collector)
        return Object.assign(suite, { tasks: [], mode: isRefused ? 'only' : 'run' })
      })
  }

  /**
   * Vitest refuses an undeclared `@module-tag` before it imports anything, and leaves a file that
   * cannot be given a test. It announces each file just before that check, which we then take over.
   */
  private catchUndeclaredTags(runner: Runner): void {
    const { config } = runner
    if (!config.strictTags) return
    let specification: Specification | undefined
    Object.defineProperty(runner, '_currentSpecification', {
      configurable: true,
      get: () => specification,
      set: (next: Specification | undefined) => {
        specification = next
        const tag = next?.fileTags?.find(
          (name) => !config.tags?.some((declared) => declared.name === name),
        )
        config.strictTags = tag === undefined
        if (tag !== undefined)
          this.current.push(
            errorOf(`The tag "${tag}" is not defined in the "tags" of Vitest's config`),
          )
      },
    })
  }
}

function hasOnly(task: Collector['tasks'][number]): boolean {
  return task.mode === 'only' || (task.type === 'collector' && task.tasks.some(hasOnly))
}
