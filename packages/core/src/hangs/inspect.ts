// Asks Node's inspector where a blocked thread is. The session is within the process: no port opens.
import { EventEmitter, once } from 'node:events'
import { Session, type Debugger, type Runtime } from 'node:inspector'
import { SourceMap } from 'node:module'
import { isAbsolute } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { ENDED_FILE, type Suspect } from './journal.js'

export interface Blocked {
  readonly file?: string
  readonly line?: number
  /** The id of the concurrent test whose code it is. */
  readonly part?: number
  /** The file whose code it is, if that has ended. */
  readonly of?: Suspect
}

type Post = (method: string, params?: object) => Promise<unknown>

/** Native code, such as `execSync`, never pauses. */
const PATIENCE = 5000
/** Enough to go round most loops, so that the same line is named every time. */
const STEPS = 100

/** Gives nothing if a debugger may be what holds the thread. */
export async function inspect(threadId: number): Promise<Blocked | undefined> {
  const session = new Session()
  session.connectToMainThread()
  const toMain: Post = (method, params) =>
    new Promise((resolve) => session.post(method, params, (_, result) => resolve(result)))
  let found: Blocked | undefined = {}
  async function look(): Promise<void> {
    const isDebugged = (post: Post): Promise<unknown> =>
      evaluate(post, "require('inspector').url()")
    const [post, events] =
      threadId === 0 ? [toMain, session] : await attach(session, toMain, threadId)
    if ((await isDebugged(toMain)) || (await isDebugged(post))) return void (found = undefined)
    const scripts = new Map<string, Debugger.ScriptParsedEventDataType>()
    events.on('Debugger.scriptParsed', ({ params }) => scripts.set(params.scriptId, params))
    await post('Debugger.enable')
    let outermost = Infinity
    for (let step = 0; step < STEPS; step++) {
      void post(step === 0 ? 'Debugger.pause' : 'Debugger.stepOver')
      const [{ params }] = await once(events, 'Debugger.paused')
      const own = (params as Debugger.PausedEventDataType).callFrames
        .map(({ location, callFrameId }) => ({
          location,
          callFrameId,
          script: scripts.get(location.scriptId),
        }))
        .filter(({ script }) => isOwn(fileOf(script?.url)))
      if (step === 0) {
        const part = await evaluate(post, "process[Symbol.for('testfilter.watch')].current()")
        const ended = await evaluate(
          post,
          `globalThis[Symbol.for('${ENDED_FILE}')]`,
          own.at(-1)?.callFrameId,
        )
        found = { part: part as number | undefined, of: ended && JSON.parse(ended as string) }
      }
      // Stepping over leaves each function that returns. The loop's first line is the lowest of the rest.
      const [top] = own
      if (!top?.script || own.length > outermost) continue
      const line = lineOf(top.script, top.location)
      if (own.length < outermost || line < (found?.line ?? 0))
        found = { ...found, file: fileOf(top.script.url), line }
      outermost = own.length
    }
  }
  await Promise.race([look(), setTimeout(PATIENCE)])
  session.disconnect()
  return found
}

async function evaluate(post: Post, expression: string, callFrameId?: string): Promise<unknown> {
  const method = callFrameId ? 'Debugger.evaluateOnCallFrame' : 'Runtime.evaluate'
  const answer = await post(method, { expression, callFrameId, includeCommandLineAPI: true })
  return (answer as Runtime.EvaluateReturnType | undefined)?.result.value
}

/** A worker thread is reached through the main one. */
async function attach(
  session: Session,
  toMain: Post,
  threadId: number,
): Promise<[Post, EventEmitter]> {
  const events = new EventEmitter()
  session.on('NodeWorker.receivedMessageFromWorker', ({ params }) => {
    const message = JSON.parse(params.message) as { id?: number; method?: string }
    events.emit(message.method ?? String(message.id), message)
  })
  const sessionId = await new Promise((resolve) => {
    session.on('NodeWorker.attachedToWorker', ({ params }) => {
      if (params.workerInfo.title.match(/\d+/)?.[0] === String(threadId)) resolve(params.sessionId)
    })
    void toMain('NodeWorker.enable', { waitForDebuggerOnStart: false })
  })
  let count = 0
  const post: Post = async (method, params) => {
    const message = JSON.stringify({ id: ++count, method, params })
    void toMain('NodeWorker.sendMessageToWorker', { sessionId, message })
    return (await once(events, String(count)))[0].result
  }
  return [post, events]
}

const fileOf = (url = ''): string => (url.startsWith('file:') ? fileURLToPath(url) : url)
const isOwn = (file: string): boolean => isAbsolute(file) && !file.includes('node_modules')

/** Both runners put a source map in the code that they have transformed. */
function lineOf(
  { sourceMapURL = '' }: Debugger.ScriptParsedEventDataType,
  at: Debugger.Location,
): number {
  const data = /^data:.*;base64,(.*)/.exec(sourceMapURL)?.[1]
  const map = data && new SourceMap(JSON.parse(Buffer.from(data, 'base64').toString()))
  const entry = map ? map.findEntry(at.lineNumber, at.columnNumber ?? 0) : {}
  return ('originalLine' in entry ? Number(entry.originalLine) : at.lineNumber) + 1
}
