// `testfilter bisect`: finds the test that breaks another, or that another needs.
import { STOP_SIGNALS } from '../../runs/child-process.js'
import { withOneWorker } from '../../runs/runner-call.js'
import { jsonLines } from '../../terminal/output.js'
import { EXIT, INTERRUPTED, type CommandResult, type Invocation } from '../invocation.js'
import { bisectResult } from './output.js'
import { bisect, type Bisection } from './bisect.js'
import { BisectRuns } from './steps.js'

export async function perform(invocation: Invocation): Promise<CommandResult> {
  const { operands, flags } = invocation
  // Files that overlap have no order.
  const call = withOneWorker(invocation)
  const stop = new AbortController()
  for (const signal of STOP_SIGNALS) process.on(signal, () => stop.abort())
  const runs = new BisectRuns(call, stop.signal)
  const answer = (bisection: Bisection): CommandResult =>
    bisectResult(bisection, runs.count, call, flags.json)
  const noAnswer = (code: number, verdict: string | null, message: string): CommandResult => ({
    code,
    data: flags.json ? jsonLines({ verdict, tests: [], runs: runs.count, command: null }) : [],
    messages: [`testfilter: ${message}`],
  })

  let soFar: Bisection | undefined
  try {
    const bisection = await bisect(operands[0], runs, (narrowed) => (soFar = narrowed))
    if (bisection) return answer(bisection)
    return noAnswer(
      EXIT.no,
      null,
      'no test failed. Name one that fails alone, or try --order random',
    )
  } catch (error) {
    if (!stop.signal.aborted) throw error
    if (soFar) return answer(soFar)
    return noAnswer(INTERRUPTED, 'interrupted', 'interrupted before all tests had run once')
  }
}
