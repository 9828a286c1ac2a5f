// The process in which a command is performed.
import { allowClosedPipes } from './closed-pipes.js'
import { COMMANDS } from './commands/index.js'
import { EXIT, refusal, type CommandDefinition, type Invocation } from './invocation.js'
import { dieWithParent } from './process-group.js'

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
