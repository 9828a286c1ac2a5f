import { allowClosedPipes } from './closed-pipes.js'
import { EXIT, refusal, type Answer, type CommandName, type Invocation } from './invocation.js'

/** It never settles if it has handed the process over to the runner. */
type Perform = (invocation: Invocation) => Answer | Promise<Answer>

const COMMANDS: Record<CommandName, () => Promise<{ perform: Perform }>> = {
  run: () => import('./commands/run.js'),
  list: () => import('./commands/list/command.js'),
  explain: () => import('./commands/explain/command.js'),
  check: () => import('./commands/check/command.js'),
  baseline: () => import('./commands/baseline/command.js'),
  init: () => import('./commands/init/command.js'),
}

async function serve(invocation: Invocation): Promise<void> {
  // The supervisor was killed outright, so no one else will end the runner and its workers.
  process.on('disconnect', () =>
    process.kill(process.platform === 'win32' ? process.pid : -process.pid, 'SIGKILL'),
  )
  process.channel?.unref()
  const answer = await COMMANDS[invocation.command]()
    .then(({ perform }) => perform(invocation))
    .catch((error: unknown) => refusal(error, EXIT.error))
  process.send?.({ answer }, undefined, undefined, () =>
    process.stderr.write('', () => process.exit(0)),
  )
}

allowClosedPipes()
process.once('message', (invocation: Invocation) => void serve(invocation))
