import { runJob, TestFilterError, type Job } from '#core'
import { detectRunner } from './detect-runner.js'
import type { Invocation } from './invocation.js'
import { showProgress } from './progress.js'

/** Runs the project's runner once, without its reporters. The job's variables win over the flags. */
export async function runOnce(invocation: Invocation, job: Job): ReturnType<typeof runJob> {
  const { runner = detectRunner(process.cwd()), runnerArgs, selection, env } = invocation
  const launch =
    runner === 'jest'
      ? (await import('#jest')).jestLaunch({}, runnerArgs)
      : // A run that stopped at its first failure would tell nothing of the rest.
        (await import('#vitest')).vitestLaunch({ bail: 0 }, runnerArgs)
  const progress = showProgress(job.collectOnly ? 'collected' : 'ran')
  try {
    const ran = await runJob(launch, {
      ...job,
      selection,
      env: { ...env, ...job.env },
      onProgress: (done, total) => progress.update(done, total),
    })
    const { files, policy } = ran.conclusion
    if (files.length > 0 || policy.context.allowsEmpty) return ran
    throw new TestFilterError('the runner found no test file')
  } finally {
    progress.end()
  }
}
