// Deals a run's files to shards by their durations.
import { inspect } from 'node:util'
import type { Settings } from '../config/settings.js'
import { compareText, groupBy } from '../platform/collections.js'
import { withoutMachinePaths } from '../platform/machine-paths.js'
import { messageOf, TestFilterError } from '../platform/errors.js'
import { readText } from '../platform/text.js'
import type { FilePlace } from '../rules/active-rules.js'

/** A file's key in the file of durations. */
export function durationKey({ path, project }: FilePlace): string {
  return (project ? `${path} [${project}]` : path).normalize()
}

/** Reads `{ "version": 1, "files": { key: milliseconds } }`. Shards that disagree would lose files. */
export function readDurations(file: string): Map<string, number> {
  try {
    const { version, files } = Object(JSON.parse(readText(file).text)) as Record<string, unknown>
    if (version !== 1 || typeof files !== 'object' || !files || Array.isArray(files))
      throw new Error('it is not a file of version 1 from "testfilter report --durations"')
    const durations = new Map(Object.entries(files as Record<string, number>))
    for (const [key, duration] of durations) {
      if (!Number.isFinite(duration) || duration < 0) throw new Error(`"${key}" has no duration`)
    }
    return durations
  } catch (error) {
    throw new TestFilterError(`testfilter: cannot read the durations, ${file}: ${messageOf(error)}`)
  }
}

interface Timed {
  readonly key: string
  readonly duration: number
}

interface Hand {
  load: number
  readonly files: Timed[]
}

/** A slowest shard within this share of the best possible is left as it is. */
const CLOSE_ENOUGH = 1.02
/** Trading stops after this many tries. A limit of time would differ from shard to shard. */
const MOST_TRIES = 5_000_000

/** The shard of each key, from 1. Longest first, each goes to the shard that has the least so far. */
export function dealByDuration(
  keys: Iterable<string>,
  durations: ReadonlyMap<string, number>,
  count: number,
): Map<string, number> {
  const known = [...durations.values()].toSorted((a, b) => a - b)
  const median = known[known.length >> 1] ?? 1
  // Projects without names share a file's key, and so its shard.
  const files = [...groupBy(keys, (key) => key)]
    .map(([key, { length }]) => ({
      key,
      duration: length * Math.max(1, durations.get(key) ?? median),
    }))
    .toSorted((a, b) => b.duration - a.duration || compareText(a.key, b.key))
  const hands = files.slice(0, count).map((file): Hand => ({ load: file.duration, files: [file] }))
  for (const file of files.slice(count)) {
    const least = hands.reduce((a, b) => (b.load < a.load ? b : a))
    least.load += file.duration
    least.files.push(file)
  }
  const mean = files.reduce((sum, { duration }) => sum + duration, 0) / count
  if (files[0]) trade(hands, Math.max(mean, files[0].duration) * CLOSE_ENOUGH)
  return new Map(hands.flatMap((hand, at) => hand.files.map(({ key }) => [key, at + 1] as const)))
}

/** With few files a shard, longest first can be a third too slow. So the slowest swaps for shorter ones. */
function trade(hands: readonly Hand[], goal: number): void {
  for (let tries = 0; tries < MOST_TRIES;) {
    const slowest = hands.reduce((a, b) => (b.load > a.load ? b : a))
    if (slowest.load <= goal) return
    let best: { gain: number; hand: Hand; given: Timed; taken: Timed } | undefined
    for (const hand of hands) {
      for (const given of hand === slowest || tries > MOST_TRIES ? [] : slowest.files) {
        tries += hand.files.length
        for (const taken of hand.files) {
          const moved = given.duration - taken.duration
          const gain = Math.min(moved, slowest.load - hand.load - moved)
          if (gain > (best?.gain ?? 0)) best = { gain, hand, given, taken }
        }
      }
    }
    if (!best) return
    const { hand, given, taken } = best
    slowest.files[slowest.files.indexOf(given)] = taken
    hand.files[hand.files.indexOf(taken)] = given
    slowest.load -= given.duration - taken.duration
    hand.load += given.duration - taken.duration
  }
}

/** Each custom filter's module and options. Two that differ may well describe themselves alike. */
export function filterKeys({ filters, root }: Pick<Settings, 'filters' | 'root'>): string[] {
  const whole = { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Infinity }
  return filters.map(({ name, options = {} }) =>
    withoutMachinePaths(inspect([name, options], { ...whole, compact: true, sorted: true }), root),
  )
}

/** Equal for shards that had the same files to deal, and dealt them alike. */
export function fingerprint(keys: readonly string[], dealt?: ReadonlyMap<string, number>): string {
  const { createHash } = process.getBuiltinModule('node:crypto')
  const lines = keys.toSorted().map((key) => `${key}\0${dealt?.get(key) ?? ''}\n`)
  return createHash('sha256').update(lines.join('')).digest('hex').slice(0, 16)
}
