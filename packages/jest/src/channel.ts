// How a worker asks the main process for a verdict. Jest carries no answer back to a worker, and
// tests replace what they can reach: sockets, files, timers. So a child process asks over the IPC
// channel that carries its results, and a thread over a BroadcastChannel. Neither leaves a file.
import type { ChildProcess } from 'node:child_process'
import { subscribe } from 'node:diagnostics_channel'
import { threadId } from 'node:worker_threads'
import type { CollectedSuite, FileVerdict } from '#core/worker'

export interface Question {
  readonly projectId: string
  readonly file: string
  readonly collected: CollectedSuite
}

type Answerer = (question: Question) => FileVerdict

/** Where the main process listens. */
export interface Address {
  readonly pid: number
  readonly name: string
  /** Not enumerable, so it is there in band and left behind on the way to a worker. */
  readonly answer?: Answerer
}

/** Node hands a message whose `cmd` starts with `NODE_` to no `message` listener, such as Jest's. */
const COMMAND = 'NODE_TESTFILTER'
const PATIENCE_IN_SECONDS = 120

interface Message {
  readonly cmd: typeof COMMAND
  readonly name: string
  /** The same in a question and its answer. */
  readonly ticket: string
  readonly question?: Question
  readonly verdict?: FileVerdict
}

/** Starts the message of a failure of ours, so that it is never taken for the file's load error. */
export const OUR_FAILURE = 'testfilter could not filter this file: '

const answerers = new Map<string, Answerer>()
let count = 0

/** In the main process: answers the workers' questions, until it is closed. */
export function listen(answer: Answerer): { address: Address; close(): void } {
  // For good, because a runner may keep its workers from one run of a watch to the next.
  if (count++ === 0) subscribe('child_process', listenToChild)
  const name = `testfilter ${threadId} ${count} ${import.meta.url}`
  answerers.set(name, answer)
  const threads = new BroadcastChannel(name)
  threads.onmessage = ({ data }): void => reply(data, (message) => threads.postMessage(message))
  threads.unref()
  return {
    address: Object.defineProperty({ pid: process.pid, name }, 'answer', { value: answer }),
    close(): void {
      answerers.delete(name)
      threads.close()
    },
  }
}

function listenToChild(event: unknown): void {
  const { process: child } = event as { process: ChildProcess }
  // With a callback, a worker that has died meanwhile is no `error` event.
  child.on('internalMessage', (data) => reply(data, (message) => child.send(message, () => {})))
}

function reply(data: unknown, send: (message: Message) => void): void {
  const { question, ...envelope } = data as Message
  const answer = answerers.get(envelope.name)
  if (!answer || !question) return
  try {
    send({ ...envelope, verdict: answer(question) })
  } catch (error) {
    send({ ...envelope, verdict: { failure: OUR_FAILURE + String(error) } })
  }
}

/** In a worker: sends a file's tree, and waits for the verdict. */
export async function ask({ pid, name, answer }: Address, asked: Question): Promise<FileVerdict> {
  // An array that was made in the sandbox keeps all of the sandbox alive, and may have a `toJSON`.
  const question = structuredClone(asked)
  if (answer) return answer(question)
  const message: Message = { cmd: COMMAND, name, ticket: `${threadId} ${count++}`, question }
  const isThread = process.pid === pid
  if (!isThread && !(process.ppid === pid && process.connected))
    throw new Error(
      "the project's runner must run tests in Jest's process, a thread or a fork of it",
    )

  return new Promise((resolve) => {
    const settle = (verdict: FileVerdict): void => {
      clearInterval(timer)
      hangUp()
      resolve(verdict)
    }
    const hangUp = (isThread ? sendFromThread : sendFromChild)(message, ({ ticket, verdict }) => {
      if (ticket === message.ticket && verdict) settle(verdict)
    })
    // Counted in ticks, so that the time for which a run is suspended does not count.
    let seconds = 0
    const timer = setInterval(() => {
      if (++seconds >= PATIENCE_IN_SECONDS || !(isThread || process.connected))
        settle({ failure: `${OUR_FAILURE}the main process does not answer` })
    }, 1000)
  })
}

function sendFromThread(message: Message, listener: (message: Message) => void): () => void {
  const channel = new BroadcastChannel(message.name)
  channel.onmessage = ({ data }): void => listener(data as Message)
  channel.postMessage(message)
  return (): void => channel.close()
}

/** Tests see a copy of `process`, so they cannot replace this `send`. */
function sendFromChild(message: Message, listener: (message: Message) => void): () => void {
  process.on('internalMessage', listener).send?.(message)
  return (): void => void process.off('internalMessage', listener)
}
