// Asks a runner which config it loads. Each question gets a new process, which has cached no module.
import type { LoadedConfig } from '#core'
import { startChild } from './child-process.js'
import type { RunnerCall } from './runner-call.js'

export interface InspectRequest {
  readonly inspect: RunnerCall
}

/** The config, or else in one line why the runner cannot load it. */
export async function inspect(call: RunnerCall): Promise<LoadedConfig | string> {
  let answer: { config?: LoadedConfig; error?: string } = {}
  const end = (message: typeof answer): void => {
    answer = message
    child.signal('SIGKILL')
  }
  const child = startChild(
    { inspect: call },
    call,
    { stdio: ['ignore', 'ignore', 'ignore', 'ipc'] },
    end,
  )
  const timer = setTimeout(end, 120_000, { error: 'it gave no answer in two minutes' })
  const { how } = await child.ended
  clearTimeout(timer)
  const { config, error = `it ended with ${how}` } = answer
  return config ?? error.replace(/^testfilter: |\n\s+at [^]*/g, '').replace(/\s+/g, ' ')
}
