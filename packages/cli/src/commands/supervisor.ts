import { fork, type ChildProcess } from 'node:child_process'
import { constants } from 'node:os'
import { EXIT, type Answer, type Invocation } from './invocation.js'
import {
  HAS_GROUPS,
  INTERRUPTED,
  signalAll,
  STOP_SIGNALS,
  unfinished,
} from '../runs/child-process.js'

/** How long the runner may take to tidy up after a signal. */
const GRACE_MS = 2000

/**
 * Has a child do the command, in a process group of its own. Whatever tests then do, they cannot
 * write to our stdout, keep us alive or outlive a Ctrl-C, and no file is written from half a run.
 */
export function supervise(invocation: Invocation): Promise<Answer> {
  const isRun = invocation.command === 'run'
  const child = fork(new URL('child.js', import.meta.url), invocation.runnerArgs, {
    detached: HAS_GROUPS,
    serialization: 'advanced',
    stdio: ['inherit', isRun ? 'inherit' : process.stderr.fd, 'inherit', 'ipc'],
  })
  let answer: Answer | undefined
  let stoppedBy: NodeJS.Signals | undefined
  const stop = (signal: NodeJS.Signals): void => {
    // One Ctrl-C may come several times: from the terminal, and from each npm that passes it on.
    if (stoppedBy) return
    stoppedBy = signal
    signalAll(child, signal)
    setTimeout(() => signalAll(child, 'SIGKILL'), GRACE_MS).unref()
  }
  for (const signal of STOP_SIGNALS) process.on(signal, stop)
  if (HAS_GROUPS) shareTerminal(child)

  return new Promise((resolve, reject) => {
    child.on('error', reject)
    // Code that the runner loads may send messages of its own.
    child.on('message', (message) => (answer ??= (message as { answer?: Answer } | null)?.answer))
    child.on('close', (code, signal) => {
      if (stoppedBy || !isRun) signalAll(child, 'SIGKILL')
      const cause = stoppedBy ?? signal
      const status = cause ? 128 + constants.signals[cause] : (code ?? EXIT.error)
      if (stoppedBy) {
        const { data, messages } = answer?.code === INTERRUPTED ? answer : ({} as Partial<Answer>)
        return resolve({ code: status, data, messages })
      }
      resolve(
        answer ??
          (isRun
            ? { code: status }
            : { code: EXIT.error, messages: [unfinished(signal ?? `code ${code}`)] }),
      )
      // What is left to do cannot be cut in half, since files are written between two events.
      for (const each of STOP_SIGNALS)
        process.off(each, stop).on(each, () => process.exit(128 + constants.signals[each]))
    })
    child.send(invocation)
  })
}

/** The terminal signals only our own group about a new size, or Ctrl-Z. */
function shareTerminal(child: ChildProcess): void {
  for (const signal of ['SIGWINCH', 'SIGCONT'] as const)
    process.on(signal, () => signalAll(child, signal))
  process.on('SIGTSTP', () => {
    signalAll(child, 'SIGSTOP')
    process.kill(process.pid, 'SIGSTOP')
  })
}
