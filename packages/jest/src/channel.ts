import { mkdtempSync, rmSync } from 'node:fs'
import { connect, createServer, type Socket } from 'node:net'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import type { CollectedSuite, FileVerdict } from '#core/worker'

// Jest lets a worker send messages, but carries no answer back. Hence a local socket of our own.

export interface Question {
  readonly projectId: string
  readonly file: string
  readonly collected: CollectedSuite
}

export type Answerer = (question: Question) => FileVerdict

/**
 * How a worker reaches the main process. It rides in the global config: the project's config is
 * part of the key of Jest's transform cache, which a new address would empty on every run.
 */
export interface Link {
  /** The `testRunner` that ours wraps, by the project's id. */
  readonly testRunners: Readonly<Record<string, string>>
  readonly address?: string
  /** Not enumerable, so it is there in band and left behind on the way to a worker. */
  readonly answer?: Answerer
}

/** Unix limits a socket's path to about 100 bytes. */
const LONGEST_FOLDER = 70

export async function listen(answer: Answerer): Promise<{ address: string; close(): void }> {
  const isWindows = process.platform === 'win32'
  const folder = mkdtempSync(
    join(
      isWindows || Buffer.byteLength(tmpdir()) <= LONGEST_FOLDER ? tmpdir() : '/tmp',
      'testfilter-',
    ),
  )
  const address = isWindows ? `\\\\.\\pipe\\${basename(folder)}` : join(folder, 'socket')
  const server = createServer((socket) => {
    readLine(socket)
      .then((line) => socket.end(`${JSON.stringify(answer(JSON.parse(line) as Question))}\n`))
      .catch((error: unknown) =>
        socket.end(`${JSON.stringify({ failure: `testfilter: ${String(error)}` })}\n`),
      )
  })
  const close = (): void => {
    process.off('exit', close)
    server.close()
    rmSync(folder, { recursive: true, force: true })
  }
  // With --bail, Jest exits in the middle of a run.
  process.on('exit', close)
  await new Promise<void>((resolve, reject) =>
    server.once('error', reject).listen(address, resolve),
  )
  return { address, close }
}

export async function ask({ address, answer }: Link, question: Question): Promise<FileVerdict> {
  if (answer) return answer(question)
  if (address === undefined)
    return { failure: 'testfilter: this worker cannot reach the main process' }
  const socket = connect(address)
  try {
    socket.write(`${JSON.stringify(question)}\n`)
    return JSON.parse(await readLine(socket)) as FileVerdict
  } catch (error) {
    return { failure: `testfilter: this worker cannot reach the main process: ${String(error)}` }
  } finally {
    socket.destroy()
  }
}

function readLine(socket: Socket): Promise<string> {
  return new Promise((resolve, reject) => {
    let text = ''
    socket.setEncoding('utf8').on('error', reject)
    socket.on('close', () => reject(new Error('the connection was closed')))
    socket.on('data', (chunk: string) => {
      text += chunk
      if (chunk.endsWith('\n')) resolve(text)
    })
  })
}
