// The process in which a command is performed.
import { allowClosedPipes } from './terminal/closed-pipes.js'
import { COMMANDS } from './commands/index.js'
import { EXIT, refusal, type CommandDefinition, type Invocation } from './commands/invocation.js'
import { dieWithParent } from './runs/child-process.js'

async function serve(invocation: Invocation): Promise<void> {
  dieWithParent()
  const answer = await (COMMANDS[invocation.command] as CommandDefinition)
    .load()
    .then((command) => command.perform(invocation))
    .catch((error: unknown) => refusal(error, EXIT.error))
  process.send?.({ answer }, undefined, undefined, () =>
    process.stderr.write('', () => process.exit(0)),
  )
}

allowClosedPipes()
process.once('message', (invocation: Invocation) => void serve(invocation))
