import type { RunnerTask, RunnerTestCase } from 'vitest'

export function titlesOf(task: RunnerTask): string[] {
  return 'filepath' in task ? [] : [...(task.suite ? titlesOf(task.suite) : []), task.name]
}

export function testsOf(task: RunnerTask): RunnerTestCase[] {
  return task.type === 'test' ? [task] : task.tasks.flatMap(testsOf)
}
