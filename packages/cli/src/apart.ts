// The process of one run that `run-apart.ts` has asked for.
import { allowClosedPipes } from './closed-pipes.js'
import { exactly } from './exact-tests.js'
import { EXIT, refusal } from './invocation.js'
import { dieWithParent } from './process-group.js'
import type { Message, Order } from './run-apart.js'
import { runOnce } from './run-once.js'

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
