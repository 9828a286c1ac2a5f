import { inspect } from 'node:util'
import { EXIT, type Answer, type CommandName, type Invocation } from './invocation.js'

/** Without an answer, the command has handed the process over to the runner. */
type Perform = (invocation: Invocation) => Answer | Promise<Answer | undefined>

const COMMANDS: Record<CommandName, () => Promise<{ perform: Perform }>> = {
  run: () => import('./commands/run.js'),
  list: () => import('./commands/list.js'),
  explain: () => import('./commands/explain.js'),
  check: () => import('./commands/check.js'),
  baseline: () => import('./commands/baseline.js'),
  init: () => import('./commands/init.js'),
}

async function serve(invocation: Invocation): Promise<void> {
  // The supervisor was killed outright, so no one else will end the runner and its workers.
  process.on('disconnect', () =>
    process.kill(process.platform === 'win32' ? process.pid : -process.pid, 'SIGKILL'),
  )
  process.channel?.unref()
  const answer = await COMMANDS[invocation.command]()
    .then(({ perform }) => perform(invocation))
    .catch(refusal)
  if (!answer) return
  process.send?.({ answer }, undefined, undefined, () =>
    process.stderr.write('', () => process.exit(0)),
  )
}

/** By name, because the runner's config may have loaded another copy of this package. */
function refusal(error: unknown): Answer {
  const { name, message = '' } = Object(error) as Partial<Error>
  const text = name === 'TestFilterError' ? message : inspect(error)
  return { code: EXIT.error, messages: [text.replace(/^(?!testfilter: )/, 'testfilter: ')] }
}

process.once('message', (invocation: Invocation) => void serve(invocation))
