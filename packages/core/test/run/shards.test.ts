import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { dealByDuration, readDurations } from '../../src/run/shards.js'

const timed = (times: number[]) => new Map(times.map((time, at) => [`f${at}`, time]))

function slowest(durations: Map<string, number>, count: number) {
  const loads = Array<number>(count).fill(0)
  for (const [key, shard] of dealByDuration(durations.keys(), durations, count))
    loads[shard - 1]! += durations.get(key)!
  return Math.max(...loads)
}

test('each file gets one shard that exists, in whatever order the files and durations come', () => {
  const key = fc.nat(60).map((at) => `f${at}`)
  const time = fc.oneof(fc.nat(3), fc.double({ min: 0, max: 1e6, noNaN: true }))
  const known = fc.uniqueArray(fc.tuple(key, time), { selector: ([name]) => name, size: 'medium' })
  fc.assert(
    fc.property(
      fc.array(key, { size: 'medium' }),
      known,
      fc.integer({ min: 1, max: 20 }),
      (keys, pairs, count) => {
        const dealt = dealByDuration(keys, new Map(pairs), count)
        expect(new Set(dealt.keys())).toEqual(new Set(keys))
        expect([...dealt.values()].filter((shard) => !(shard >= 1 && shard <= count))).toEqual([])
        expect(dealByDuration(keys.toReversed(), new Map(pairs.toReversed()), count)).toEqual(dealt)
      },
    ),
    { seed: 13, numRuns: 300 },
  )
})

test('with five files a shard or more, the slowest is within 5% of the mean or the longest file', () => {
  const suite = fc.integer({ min: 2, max: 16 }).chain((count) => {
    const time = fc
      .noBias(fc.integer({ min: 0, max: 600 }))
      .map((at) => Math.round(50 * 1.01 ** at))
    return fc.tuple(fc.constant(count), fc.array(time, { minLength: 5 * count, maxLength: 200 }))
  })
  fc.assert(
    fc.property(suite, ([count, times]) => {
      const best = Math.max(times.reduce((a, b) => a + b) / count, ...times)
      expect(slowest(timed(times), count) / best).toBeLessThanOrEqual(1.05)
    }),
    { seed: 13, numRuns: 200 },
  )
})

test('a swap mends what longest first gets wrong', () => {
  expect(slowest(timed([300, 300, 200, 200, 200]), 2)).toBe(600)
})

test('an unknown file counts as the median', () => {
  const known = new Map(Object.entries({ long: 900, middle: 500, short: 10 }))
  const dealt = dealByDuration(['long', 'middle', 'new', 'short'], known, 2)
  expect(Object.fromEntries(dealt)).toEqual({ long: 1, short: 1, middle: 2, new: 2 })
})

test.for([
  undefined,
  '',
  '{ "version": 1, "files": { "a": 1',
  '{ "version": 2, "files": {} }',
  '{ "version": 1, "files": [] }',
  '{ "version": 1, "files": { "a": "1" } }',
  '{ "version": 1, "files": { "a": -1 } }',
])('durations that are missing or damaged are refused by name: %s', (content) => {
  const folder = mkdtempSync(join(tmpdir(), 'durations-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  if (content !== undefined) writeFileSync(join(folder, 'd.json'), content)
  expect(() => readDurations(join(folder, 'd.json'))).toThrow(
    /cannot read the durations, .*d\.json/,
  )
})
