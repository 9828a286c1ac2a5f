import { recordRun, TestFilterError, type RunOptions, type RunRecord } from '#core'
import { runsTests } from '#core/commands'
import { detectRunner } from './detect-runner.js'
import type { Invocation } from '../commands/invocation.js'
import { showProgress } from '../terminal/progress.js'

/** The part of a command line that says how to run the runner. */
export type RunnerCall = Pick<Invocation, 'runner' | 'runnerArgs' | 'selection' | 'env'>

/** Runs the project's runner once in this process, without its reporters. `options` win over the flags. */
export async function runOnce(call: RunnerCall, options: RunOptions): Promise<RunRecord> {
  const { runner = detectRunner(process.cwd()), runnerArgs, selection, env } = call
  const launch =
    runner === 'jest'
      ? (await import('#jest')).jestLaunch({}, runnerArgs)
      : // A run that stopped at its first failure would tell nothing of the rest.
        (await import('#vitest')).vitestLaunch({ bail: 0 }, runnerArgs)
  const progress = showProgress(runsTests(options.mode) ? 'ran' : 'collected')
  try {
    const record = await recordRun(launch, {
      listener: { onProgress: (done, total) => progress.update(done, total) },
      ...options,
      overrides: { selection, ...options.overrides, env: { ...env, ...options.overrides?.env } },
    })
    if (record.files.length > 0 || record.view.allowsEmpty) return record
    throw new TestFilterError('the runner found no test file')
  } finally {
    progress.end()
  }
}
