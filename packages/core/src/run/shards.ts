// Deals a run's files to shards by their durations.
import { compareText } from '../platform/collections.js'
import { messageOf, TestFilterError } from '../platform/problem.js'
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

/** The shard of each key, from 1. Longest first, each goes to the shard that has the least so far. */
export function dealByDuration(
  keys: Iterable<string>,
  durations: ReadonlyMap<string, number>,
  count: number,
): Map<string, number> {
  const known = [...durations.values()].toSorted((a, b) => a - b)
  const median = known[known.length >> 1] ?? 1
  const files = [...new Set(keys)]
    .map((key) => ({ key, duration: Math.max(1, durations.get(key) ?? median) }))
    .toSorted((a, b) => b.duration - a.duration || compareText(a.key, b.key))
  const loads = new Float64Array(count)
  return new Map(
    files.map(({ key, duration }) => {
      let least = 0
      for (let at = 1; at < count; at++) if ((loads[at] ?? 0) < (loads[least] ?? 0)) least = at
      loads[least] = (loads[least] ?? 0) + duration
      return [key, least + 1]
    }),
  )
}

/** Equal for shards that had the same files to deal, and dealt them alike. */
export function fingerprint(keys: readonly string[], dealt?: ReadonlyMap<string, number>): string {
  const { createHash } = process.getBuiltinModule('node:crypto')
  const lines = keys.toSorted().map((key) => `${key}\0${dealt?.get(key) ?? ''}\n`)
  return createHash('sha256').update(lines.join('')).digest('hex').slice(0, 16)
}
