import { expectRun } from '#core'
import { adapterOf } from '../../runs/runner-call.js'
import { EXIT, errorResult, type CommandResult, type Invocation } from '../invocation.js'

/** Hands the process over to the runner's own command, which prints and exits as it always does. */
export async function perform(invocation: Invocation): Promise<CommandResult> {
  const { runnerArgs, env, selection } = invocation
  expectRun(process.cwd(), { ...process.env, ...env })
  return adapterOf(invocation)
    .runCommand(runnerArgs, { overrides: { env, selection } })
    .then(
      // A watch goes on after the command has returned.
      () => new Promise<never>(() => {}),
      (error: unknown) => errorResult(error, EXIT.no),
    )
}
