// Finds the snapshots of tests that share a full name. The runners number them in one row of keys,
// so once such a test is skipped or moved, nothing says where the keys of the others start.
import { groupBy } from '../platform/collections.js'
import type { Expectation } from './protocol.js'

/** How far one test has got in one row of keys. */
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
export class SharedKeys<Test> {
  /** For each test whose namesakes were skipped or moved: all of that name, as they were declared. */
  private readonly groups = new Map<Test, readonly Test[]>()
  private readonly cursors = new Map<Test, Map<string, Cursor>>()

  /** `running` are the tests that we did not skip, in their new order. */
  constructor(declared: readonly Test[], running: readonly Test[], nameOf: (test: Test) => string) {
    if (declared.every((test, index) => test === running[index])) return
    const left = groupBy(running, nameOf)
    for (const [name, group] of groupBy(declared, nameOf)) {
      const tests = left.get(name) ?? []
      if (group.every((test, index) => test === tests[index])) continue
      for (const test of tests) this.groups.set(test, group)
    }
  }

  get isEmpty(): boolean {
    return this.groups.size === 0
  }

  /**
   * Limits `-u` for a test that shares its keys, by naming the rule effect that has the same limit.
   * No key is overwritten, since it may be another's. Only the first test knows where to add one.
   */
  effectOn(test: Test): Expectation['effect'] | undefined {
    const group = this.groups.get(test)
    return group && (group[0] === test ? 'flaky' : 'failing')
  }

  /** Forgets the test's snapshots so far. Call it before each try. */
  reset(test: Test): void {
    this.cursors.delete(test)
  }

  /**
   * The number of the key for the test's next snapshot in the row `name`, whose keys have `numbers`.
   * `fits` says whether a key holds the value. An inline snapshot has none, but takes a number.
   */
  next(
    test: Test,
    name: string,
    numbers: readonly number[],
    fits?: (key: number) => boolean,
  ): number {
    const length = numbers.reduce((last, number) => Math.max(last, number), 0)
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

  /** For a test that has passed: its failure, if it is the last of its name and matched another's keys. */
  mismatchOf(test: Test): string | undefined {
    if (this.groups.get(test)?.at(-1) !== test) return undefined
    for (const [name, { offsets, lastStored, length }] of this.cursors.get(test) ?? []) {
      if (lastStored > 0 && !offsets.includes(length - lastStored))
        return `The snapshot \`${name} ${length}\` does not match. Another test shares its name, and was skipped or moved: run both to see the difference, or to update it.`
    }
    return undefined
  }
}

/** The numbers of the stored keys whose name is spelled in one of these ways. */
export function keyNumbers(stored: object, spellings: readonly string[]): number[] {
  return Object.keys(stored).flatMap((key) => {
    const [, name = '', number] = /^([^]*) (\d+)$/.exec(key) ?? []
    return number && spellings.includes(name) ? Number(number) : []
  })
}
