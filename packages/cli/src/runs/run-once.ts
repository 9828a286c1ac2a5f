import { recordRun, TestFilterError, type RunOptions, type RunRecord } from '#core'
import { runsTests } from '#core/commands'
import { showProgress } from '../terminal/progress.js'
import { adapterOf, type RunnerCall } from './runner-call.js'

/** Runs the project's runner once in this process, without its reporters. `options` win over the flags. */
export async function runOnce(call: RunnerCall, options: RunOptions): Promise<RunRecord> {
  const { runnerArgs, selection, env } = call
  const launch = await adapterOf(call).launch(runnerArgs)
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
