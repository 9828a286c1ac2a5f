import { withOptions } from '#core'
import { detectRunner } from '../../runs/detect-runner.js'
import { EXIT, refusal, type Answer, type Invocation } from '../invocation.js'

/** Hands the process over to the runner's own command, which prints and exits as it always does. */
export async function perform(invocation: Invocation): Promise<Answer> {
  const { runner = detectRunner(process.cwd()), runnerArgs, env, selection } = invocation
  const command =
    runner === 'jest'
      ? (await import('#jest')).runJestCommand
      : (await import('#vitest')).runVitestCommand
  return withOptions({ overrides: { env, selection } }, async () => {
    await command(runnerArgs)
    // A watch goes on after the command has returned, and its reruns need the options too.
    return new Promise<never>(() => {})
  }).catch((error: unknown) => refusal(error, EXIT.no))
}
