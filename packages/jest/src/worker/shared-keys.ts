// Jest numbers snapshots by the test's joined name, so `a b > c` and `a > b c` share one row of keys.
// Once such a test is skipped or moved, nothing says where the keys of the others start.
import type { Circus } from '@jest/types'
import { errorAt, fullName } from './tree.js'

/** One test's way along one row of keys. */
interface Cursor {
  /** How many keys may lie before the test's own, given the values that it has shown. */
  offsets: number[]
  taken: number
  /** The last of those taken that is in the file, and not inline. */
  lastStored: number
  readonly length: number
}

/**
 * Finds a test's keys by their values. Those of the first test of a name start the row, and those
 * of the last must end it.
 */
export class SharedKeys {
  /** For each test whose row is disturbed: all that share it, as they were declared. */
  private readonly groups = new Map<Circus.TestEntry, readonly Circus.TestEntry[]>()
  private readonly cursors = new Map<Circus.TestEntry, Map<string, Cursor>>()

  /** `running` are the tests that we did not skip, in their new order. */
  constructor(declared: readonly Circus.TestEntry[], running: readonly Circus.TestEntry[]) {
    const left = byName(running)
    for (const [name, group] of byName(declared)) {
      const tests = left.get(name) ?? []
      if (group.every((test, index) => test === tests[index])) continue
      for (const test of tests) this.groups.set(test, group)
    }
  }

  get isEmpty(): boolean {
    return this.groups.size === 0
  }

  has(test: Circus.TestEntry): boolean {
    return this.groups.has(test)
  }

  /** Before each try. */
  reset(test: Circus.TestEntry): void {
    this.cursors.delete(test)
  }

  /**
   * The number of the key for the test's next snapshot in the row `name`, which has `length` keys.
   * `fits` says whether a key holds the value. An inline snapshot has none, but takes a number.
   */
  next(
    test: Circus.TestEntry,
    name: string,
    length: number,
    fits?: (key: number) => boolean,
  ): number {
    const rows = this.cursors.get(test) ?? new Map<string, Cursor>()
    const starts = this.groups.get(test)?.[0] === test ? 1 : length || 1
    const offsets = Array.from({ length: starts }, (_, offset) => offset)
    const cursor = rows.get(name) ?? { offsets, taken: 0, lastStored: 0, length }
    this.cursors.set(test, rows.set(name, cursor))
    const taken = ++cursor.taken
    const fitting = fits ? cursor.offsets.filter((offset) => fits(offset + taken)) : []
    if (fitting.length > 0) cursor.offsets = fitting
    if (fits) cursor.lastStored = taken
    return (cursor.offsets.at(-1) ?? 0) + taken
  }

  /** After each try. Fails the last test of a name if it matched only the keys of another. */
  check(test: Circus.TestEntry): void {
    if (this.groups.get(test)?.at(-1) !== test || test.errors.length > 0) return
    for (const [name, { offsets, lastStored, length }] of this.cursors.get(test) ?? []) {
      if (lastStored === 0 || offsets.includes(length - lastStored)) continue
      const message = `The snapshot \`${name} ${length}\` does not match. Another test shares its name, and was skipped or moved: run both to see the difference, or to update it.`
      test.errors.push(errorAt(test, message))
    }
  }
}

function byName(tests: readonly Circus.TestEntry[]): Map<string, Circus.TestEntry[]> {
  const groups = new Map<string, Circus.TestEntry[]>()
  for (const test of tests) {
    const name = fullName(test)
    if (groups.get(name)?.push(test) === undefined) groups.set(name, [test])
  }
  return groups
}
