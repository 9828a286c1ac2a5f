// The worker's side of `hangAfter`. It shows a thread of its own that it is alive, and notes what it runs.
import { AsyncLocalStorage } from 'node:async_hooks'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { setInterval } from 'node:timers'
import { threadId, Worker } from 'node:worker_threads'
import type { Entry, Part, WatchSettings } from './journal.js'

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

export class Watch {
  private readonly pulse = new Float64Array(new SharedArrayBuffer(24)).fill(Infinity, 1)
  private readonly journal: number | undefined
  private readonly watchdog: Worker
  private readonly context = new AsyncLocalStorage<number>()
  private readonly parts = new Map<object, { id: number; part: Part }>()
  private readonly openTests = new Set<object>()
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
    this.note({ begin: { projectId, file, titles: [] } })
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
    if (this.openTests.size === 0) this.pulse[1] = 0
    if ('nth' in part) this.openTests.add(node)
    this.allow(timeout)
    if (isConcurrent) this.context.enterWith(id)
    this.note({ enter: id, part, parent: parent && this.parts.get(parent)?.id })
  }

  /** For a test or hook that starts with this timeout. 0 turns it off, as in the runners. */
  allow(timeout: number): void {
    this.pulse[0] = ++this.beats
    this.pulse[1] = Math.max(this.pulse[1] ?? 0, timeout > 0 ? timeout : Infinity)
  }

  leave(node: object): void {
    this.openTests.delete(node)
    const id = this.parts.get(node)?.id
    if (id !== undefined) this.note({ leave: id })
  }

  end(): void {
    this.pulse[1] = Infinity
    this.parts.clear()
    this.openTests.clear()
    this.context.disable()
    this.note({ begin: null })
  }

  /** For the watchdog: the concurrent test to which the running code belongs. */
  current(): number | undefined {
    return this.context.getStore()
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
