// The process of a command, or of one run that a command has asked for.
import { COMMANDS } from './commands/definitions.js'
import {
  EXIT,
  errorResult,
  type CommandDefinition,
  type Invocation,
} from './commands/invocation.js'
import { serve, tellParent } from './runs/child-process.js'
import type { InspectRequest } from './runs/inspect.js'
import type { RunRequest } from './runs/run-in-child.js'
import { adapterOf } from './runs/runner-call.js'
import { allowClosedPipes } from './terminal/closed-pipes.js'

async function performCommand(invocation: Invocation): Promise<void> {
  const answer = await (COMMANDS[invocation.command] as CommandDefinition)
    .load()
    .then((command) => command.perform(invocation))
    .catch((error: unknown) => errorResult(error, EXIT.error))
  await tellParent(answer)
  process.stderr.write('', () => process.exit(answer.code))
}

async function performRun({ call, options, exact }: RunRequest): Promise<void> {
  const { exactly } = await import('./runs/exact-tests.js')
  const { runOnce } = await import('./runs/run-once.js')
  const { keepJournals } = await import('./runs/journals.js')
  const journals = options.resumption && keepJournals(options.resumption.folder)
  const request = { ...options.request, ...(exact && exactly(exact)) }
  const onProgress = (...progress: number[]): void => void tellParent({ progress })
  const listener = { onProgress, ...journals?.listener }
  const answer = await runOnce(call, { ...options, request, listener }).then(
    (record) => ({ record }),
    failureOf,
  )
  journals?.close()
  // In band, what the last test did not await may yet start a loop, which must count.
  if (journals) await new Promise((resolve) => setTimeout(resolve, 50))
  await tellParent(answer)
}

async function inspectConfig({ inspect }: InspectRequest): Promise<void> {
  const loading = adapterOf(inspect).inspect(inspect.runnerArgs)
  await tellParent(await loading.then((config) => ({ config }), failureOf))
}

function failureOf(error: unknown): { error?: string } {
  return { error: errorResult(error, EXIT.error).messages?.join('\n') }
}

allowClosedPipes()
serve<Invocation | RunRequest | InspectRequest>((task) => {
  if ('inspect' in task) return inspectConfig(task)
  return 'call' in task ? performRun(task) : performCommand(task)
})
