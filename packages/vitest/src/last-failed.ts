// Keeps the `--last-failed` of Vitest 5.1 true beside our filters.
import type { RunnerTask, RunnerTestFile } from 'vitest'
import type { TestSpecification, Vitest } from 'vitest/node'
import { ERROR_TITLE } from '#core'

type Specs = TestSpecification[]

export function isLastFailed({ config }: Vitest): boolean {
  return Boolean((config as { cliOptions?: { lastFailed?: boolean } }).cliOptions?.lastFailed)
}

/** The files that Vitest would keep. It picks them only after we have had ours. */
export function lastFailedOf(vitest: Vitest, specs: Specs): Specs {
  if (!isLastFailed(vitest)) return specs
  const cache = vitest.cache as unknown as {
    getTestSpecificationResult(spec: TestSpecification): { failed: boolean } | undefined
  }
  return specs.filter((spec) => cache.getTestSpecificationResult(spec)?.failed)
}

/** Vitest remembers a load error by the name of our test for it, which a mended file no longer has. */
export function rerunLoadErrorsWhole(specs: Specs): Specs {
  for (const spec of specs as { testNames?: string[] }[]) {
    if (spec.testNames?.some((name) => name.includes(`${ERROR_TITLE}: `)))
      spec.testNames = undefined
  }
  return specs
}

/** After a file has run whole, Vitest forgets its earlier failures. After a `.only`, it keeps them. */
export function keepFailuresOfSkipped(file: RunnerTestFile & { containsOnly?: boolean }): void {
  if (file.containsOnly === false && hasOurSkip(file)) file.containsOnly = true
}

function hasOurSkip(task: RunnerTask): boolean {
  if (task.type === 'suite') return task.tasks.some(hasOurSkip)
  return task.mode === 'skip' && 'testfilter' in task.meta
}
