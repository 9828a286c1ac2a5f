// The parent of a command's process. It passes signals on, and waits for the result.
import { printable } from '#core/commands'
import {
  HAS_GROUPS,
  startChild,
  statusOf,
  STOP_SIGNALS,
  unfinished,
  type Child,
} from '../runs/child-process.js'
import { applyScript } from '../runs/test-script.js'
import { printNow } from '../terminal/output.js'
import { COMMANDS } from './definitions.js'
import { EXIT, INTERRUPTED, type CommandResult, type Invocation } from './invocation.js'

/** How long the runner may take to tidy up after a signal. */
const GRACE_MS = 2000

/** Has a child perform the command. Only its answer is written, so no file comes from half a run. */
export async function supervise(given: Invocation): Promise<CommandResult> {
  const invocation = withScript(given)
  const isRun = invocation.command === 'run'
  let answer: CommandResult | undefined
  let stoppedBy: NodeJS.Signals | undefined
  const stdout = isRun ? 'inherit' : process.stderr.fd
  const child = startChild(
    invocation,
    invocation,
    // An answer has the bytes of files in it.
    { stdio: ['inherit', stdout, 'inherit', 'ipc'], serialization: 'advanced' },
    (sent: CommandResult) => {
      answer = sent
    },
  )
  const stop = (signal: NodeJS.Signals): void => {
    // One Ctrl-C may come several times: from the terminal, and from each npm that passes it on.
    if (stoppedBy) return
    stoppedBy = signal
    // Under `run`, all that the runner has started gets the signal, as it would from a terminal.
    if (isRun && HAS_GROUPS) child.signal(signal)
    else child.stop(signal)
    setTimeout(() => child.signal('SIGKILL'), GRACE_MS).unref()
  }
  for (const signal of STOP_SIGNALS) process.on(signal, stop)
  if (HAS_GROUPS) shareTerminal(child)

  const { status, how } = await child.ended
  if (stoppedBy || !isRun) child.signal('SIGKILL')
  if (stoppedBy) {
    const { data, messages } =
      answer?.code === INTERRUPTED ? answer : ({} as Partial<CommandResult>)
    return { code: statusOf(stoppedBy), data, messages }
  }
  // What is left to do cannot be cut in half, since files are written between two events.
  for (const each of STOP_SIGNALS)
    process.off(each, stop).on(each, () => process.exit(statusOf(each)))
  return answer ?? (isRun ? { code: status } : { code: EXIT.error, messages: [unfinished(how)] })
}

function withScript(invocation: Invocation): Invocation {
  const { command, flags, script } = invocation
  const startsRunner = COMMANDS[command]?.takes?.includes('TESTFILTER_CONFIG') && !('from' in flags)
  if (!startsRunner || script === false) return invocation
  const { call, note } = applyScript(invocation, script)
  if (note) printNow(`note: ${printable(note)}`)
  return call
}

/** The terminal signals only our own group about a new size, or Ctrl-Z. */
function shareTerminal(child: Child): void {
  for (const signal of ['SIGWINCH', 'SIGCONT'] as const)
    process.on(signal, () => child.signal(signal))
  process.on('SIGTSTP', () => {
    child.signal('SIGSTOP')
    process.kill(process.pid, 'SIGSTOP')
  })
}
