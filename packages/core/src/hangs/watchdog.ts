// A thread beside each worker. If that blocks for too long, it finds out where, and ends the process.
import { appendFileSync, writeSync } from 'node:fs'
import { relative } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { BroadcastChannel, parentPort, workerData } from 'node:worker_threads'
import { printable } from '../platform/printable.js'
import type { Blocked } from './inspect.js'
import { suspectsIn, type Entry } from './journal.js'
import type { WatchdogData } from './watch.js'

const TICK = 100
const { settings, threadId, journal, pulse } = workerData as WatchdogData

let entries: Entry[] = []
parentPort?.on('message', (entry: Entry) => {
  if ('begin' in entry) entries = []
  entries.push(entry)
})

function note(entry: Entry): void {
  entries.push(entry)
  if (journal !== undefined) writeSync(journal, `${JSON.stringify(entry)}\n`)
}

const pathOf = (file: string): string => relative(settings.root, file).replaceAll('\\', '/')

function end({ file, line, part, of }: Blocked): void {
  const hang = file ? `blocks at ${pathOf(file)}:${line}` : 'blocks'
  note({ hang, in: part, of })
  if (settings.folder && threadId !== 0 && process.pid === settings.pid) {
    // The runner's own thread is free, and ends the run after its global teardown.
    // oxlint-disable-next-line unicorn/require-post-message-target-origin -- not a window
    return new BroadcastChannel(settings.folder).postMessage(hang)
  }
  const names = suspectsIn(entries).map((each) =>
    printable([pathOf(each.file), ...each.titles].join(' > ')),
  )
  const subject =
    names.length > 1 ? `one of these ${hang}:\n  ${names.join('\n  ')}` : `${names[0]} ${hang}`
  const text = `\ntestfilter: ${subject}\n  Its process is ended, ${pulse[2]} ms past its timeout (hangAfter).\n`
  try {
    if (journal !== undefined) return
    if (process.pid !== settings.pid) appendFileSync(settings.log, `  ${subject}\n`)
    writeSync(2, text)
  } finally {
    // Code that blocks hears no other signal.
    process.kill(process.pid, 'SIGKILL')
  }
}

// Counted in ticks, so that the time for which a run is suspended does not count.
for (let last = 0, blocked = 0; ; await setTimeout(TICK)) {
  const [beats = 0, timeout = 0, hangAfter = 0] = pulse
  const wasBlocked = blocked >= 5 * TICK
  blocked = beats === last && timeout < Infinity ? blocked + TICK : 0
  last = beats
  if (wasBlocked !== blocked >= 5 * TICK) note({ isBlocked: !wasBlocked })
  if (blocked <= timeout + hangAfter + TICK) continue
  // A Node without an inspector cannot say where.
  const found: Blocked | undefined = await import('./inspect.js')
    .then(({ inspect }) => inspect(threadId))
    .catch(() => ({}))
  if (!found) break
  // Between files, other code is the runner's, or a global teardown.
  if (found.of || suspectsIn(entries).length > 0) end(found)
  blocked = 0
}
