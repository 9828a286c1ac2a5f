import { TestFilterError } from '../platform/problem.js'
import type { Conclusion } from '../report/conclusion.js'
import { withJob, type Job } from '../run/job.js'

/** What the runner itself made of a run. */
export interface RunnerVerdict {
  readonly success: boolean
  /** Failures that belong to no file, such as unhandled rejections. */
  readonly errors: readonly string[]
}

/**
 * Runs a runner once in this process, with the adapter in place and no output of the runner's.
 * It updates no snapshot when it is told that the job only collects.
 */
export type Launch = (job: Pick<Job, 'collectOnly'>) => Promise<RunnerVerdict>

/** Throws a `TestFilterError` for an error in the configuration, a filter or an ordering. */
export async function runJob(
  launch: Launch,
  job: Job,
): Promise<{ conclusion: Conclusion; verdict: RunnerVerdict }> {
  const found: Conclusion[] = []
  const errors: Error[] = []
  const listeners: Job = {
    onFinish: (conclusion) => found.push(conclusion),
    onError: (error) => errors.push(error),
  }
  const verdict = await withJob({ quiet: true, ...job, ...listeners }, () => launch(job)).catch(
    (error: unknown) => {
      // An adapter may end a run that it must fail with a throw. The conclusion says why.
      if (found[0]?.failure) return { success: false, errors: [] }
      throw error
    },
  )
  if (errors[0]) throw errors[0]
  const [conclusion] = found
  if (!conclusion)
    throw new TestFilterError(
      ['the runner stopped before it ran any test', ...verdict.errors].join('\n'),
    )
  if (conclusion.failure?.kind === 'error') throw new TestFilterError(conclusion.failure.message)
  return { conclusion, verdict }
}
