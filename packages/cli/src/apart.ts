// The process of one run that `run-apart.ts` has asked for.
import { allowClosedPipes } from './terminal/closed-pipes.js'
import { exactly } from './runs/exact-tests.js'
import { EXIT, refusal } from './commands/invocation.js'
import { dieWithParent } from './runs/child-process.js'
import type { Message, Order } from './runs/run-apart.js'
import { runOnce } from './runs/run-once.js'

const send = (message: Message): void => void process.send?.({ testfilter: message })

async function serve({ call, options, exact }: Order): Promise<void> {
  dieWithParent()
  const listener = {
    onProgress: (done: number, total: number) => send({ progress: [done, total] }),
  }
  const request = { ...options.request, ...(exact && exactly(exact)) }
  try {
    send({ record: await runOnce(call, { ...options, request, listener }) })
  } catch (error) {
    send({ error: refusal(error, EXIT.error).messages?.join('\n') ?? '' })
  }
}

allowClosedPipes()
process.once('message', (order: Order) => void serve(order))
