// The worker's side of `hangAfter`. It shows a thread of its own that it is alive, and notes what it runs.
import { AsyncLocalStorage } from 'node:async_hooks'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { setInterval } from 'node:timers'
import { threadId, Worker } from 'node:worker_threads'
import { ENDED_FILE, type Entry, type Part, type Suspect, type WatchSettings } from './journal.js'

/** Taken before a test can replace them. */
const { openSync, writeSync } = fs
const { stringify } = JSON

/** On `process`, which outlives a test's sandbox, and where the watchdog finds it. */
const WATCH = Symbol.for('testfilter.watch')

export interface WatchdogData {
  readonly settings: WatchSettings
  readonly threadId: number
  readonly journal: number | undefined
  /** A count that rises while the thread is not blocked, the longest timeout under way, and `hangAfter`. */
  readonly pulse: Float64Array
}

/** 0 turns a timeout off, as in the runners. */
const limitOf = (timeout: number): number => (timeout > 0 ? timeout : Infinity)

export class Watch {
  private readonly pulse = new Float64Array(new SharedArrayBuffer(24)).fill(Infinity, 1)
  private readonly journal: number | undefined
  private readonly watchdog: Worker
  private readonly context = new AsyncLocalStorage<number>()
  private readonly parts = new Map<object, { id: number; part: Part }>()
  /** By id: the parts under way, each with the longest timeout that it has started. */
  private readonly open = new Map<number | undefined, { timeout: number; isTest: boolean }>()
  private file: Suspect | undefined
  private beats = 0

  constructor(settings: WatchSettings) {
    const { pulse } = this
    const name = `${process.pid}-${threadId}`
    this.journal = settings.folder ? openSync(join(settings.folder, name), 'a') : undefined
    const workerData: WatchdogData = { settings, threadId, journal: this.journal, pulse }
    const url = new URL('watchdog.js', settings.module)
    this.watchdog = new Worker(url, {
      workerData,
      // Without the project's preloads, unless it takes Yarn's to read our files.
      ...(!process.versions.pnp && { env: {}, execArgv: [] }),
      stdout: true,
      stderr: true,
    })
    this.watchdog.unref()
    setInterval(() => (pulse[0] = ++this.beats), 100).unref()
  }

  begin(projectId: string, file: string, hangAfter: number): void {
    this.file = { projectId, file, titles: [] }
    this.note({ begin: this.file })
    this.pulse.set([0, hangAfter], 1)
  }

  /** Takes the file's tests, each with its titles, in the order of its source. */
  declare(tests: readonly (readonly [object, readonly string[]])[]): void {
    const counts = new Map<string, number>()
    for (const [test, titles] of tests) {
      const nth = counts.get(stringify(titles)) ?? 0
      counts.set(stringify(titles), nth + 1)
      this.parts.set(test, { id: this.parts.size, part: { titles, nth } })
    }
  }

  /** A test or suite starts. A `parent` is no suspect until this one has left. */
  enter(
    node: object,
    titles: readonly string[],
    { timeout, parent, isConcurrent }: { timeout: number; parent?: object; isConcurrent?: boolean },
  ): void {
    const { id, part } = this.parts.get(node) ?? { id: this.parts.size, part: { titles } }
    this.parts.set(node, { id, part })
    const parentId = parent && this.parts.get(parent)?.id
    if (this.open.has(parentId)) this.open.set(parentId, { timeout: 0, isTest: false })
    this.open.set(id, { timeout: limitOf(timeout), isTest: 'nth' in part })
    this.recount()
    if (isConcurrent) this.context.enterWith(id)
    this.note({ enter: id, part, parent: parentId })
  }

  /** For a test or hook that starts with this timeout. */
  allow(timeout: number): void {
    this.pulse[0] = ++this.beats
    this.pulse[1] = Math.max(this.pulse[1] ?? 0, limitOf(timeout))
    const own = this.open.get(this.current())
    const all = [...this.open.values()]
    for (const each of own ? [own] : all.filter((one) => one.isTest || one === all.at(-1)))
      each.timeout = Math.max(each.timeout, limitOf(timeout))
  }

  leave(node: object): void {
    const id = this.parts.get(node)?.id
    this.open.delete(id)
    if ([...this.open.values()].some(({ isTest }) => isTest)) this.recount()
    if (id !== undefined) this.note({ leave: id })
  }

  /** With the file's own global object, the code that it leaves running is still watched. */
  end(sandbox?: object): void {
    if (sandbox) Reflect.set(sandbox, Symbol.for(ENDED_FILE), stringify(this.file))
    this.pulse[1] = sandbox ? 0 : Infinity
    this.parts.clear()
    this.open.clear()
    this.context.disable()
    this.note({ begin: null })
  }

  /** For the watchdog: the concurrent test to which the running code belongs. */
  current(): number | undefined {
    return this.context.getStore()
  }

  private recount(): void {
    this.pulse[1] = Math.max(...Array.from(this.open.values(), ({ timeout }) => timeout))
  }

  private note(entry: Entry): void {
    this.pulse[0] = ++this.beats
    // oxlint-disable-next-line unicorn/require-post-message-target-origin -- not a window
    this.watchdog.postMessage(entry)
    if (this.journal !== undefined) writeSync(this.journal, `${stringify(entry)}\n`)
  }
}

/** Has this thread's one watch begin a file. */
export function watchFile(settings: WatchSettings, projectId: string, file: string): Watch {
  const holder = process as { [WATCH]?: Watch }
  const watch = (holder[WATCH] ??= new Watch(settings))
  watch.begin(projectId, file, settings.hangAfter)
  return watch
}
