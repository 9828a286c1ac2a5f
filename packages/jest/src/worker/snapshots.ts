import type { Circus } from '@jest/types'
import { snapshotUpdateUnder, type Expectation, type SnapshotUpdate } from '#core/worker'
import { fullName } from './tree.js'

/** The private fields are the only way to keep a hinted key on Jest 29, and to hold back `-u`. */
interface SnapshotState {
  unmatched: number
  _updateSnapshot: SnapshotUpdate
  readonly _uncheckedKeys: Set<string>
  match(options: { testName: string }): unknown
  fail(testName: string, ...rest: unknown[]): unknown
}

interface Protected {
  readonly skipped: readonly Circus.TestEntry[]
  readonly broken: readonly Circus.DescribeBlock[]
  readonly expectations: ReadonlyMap<Circus.TestEntry, Expectation>
}

/** Keeps the snapshots of code that did not run, and keeps known-wrong values out of them. */
export class Snapshots {
  private kept: Protected = { skipped: [], broken: [], expectations: new Map() }
  /** By the name of a test with a `failing` or `flaky` rule. */
  private readonly mismatches = new Map<string, number>()

  constructor(private readonly expect: unknown) {}

  private get state(): SnapshotState {
    return (this.expect as { getState(): { snapshotState: SnapshotState } }).getState()
      .snapshotState
  }

  protect(kept: Protected): void {
    this.kept = kept
    if (kept.expectations.size === 0) return
    const { state } = this
    const effects = new Map(
      [...kept.expectations].map(([test, { effect }]) => [fullName(test), effect]),
    )
    const guarded = (testName: string, compare: () => unknown): unknown => {
      const name = withoutHint(testName).find((candidate) => effects.has(candidate))
      if (name === undefined) return compare()
      const { _updateSnapshot: update, unmatched } = state
      state._updateSnapshot = snapshotUpdateUnder(effects.get(name), update)
      try {
        return compare()
      } finally {
        state._updateSnapshot = update
        this.mismatches.set(name, (this.mismatches.get(name) ?? 0) + state.unmatched - unmatched)
      }
    }
    const [match, fail] = [state.match.bind(state), state.fail.bind(state)]
    state.match = (options): unknown => guarded(options.testName, () => match(options))
    state.fail = (testName, ...rest): unknown => guarded(testName, () => fail(testName, ...rest))
  }

  /** `covered` are the tests that failed as their rules allow, perhaps before their last snapshot. */
  settle(covered: readonly Circus.TestEntry[]): void {
    const { skipped, broken } = this.kept
    if (skipped.length + broken.length + covered.length === 0) return
    const { state } = this
    const names = new Set([...skipped, ...covered].map(fullName).flatMap(spellings))
    const suites = broken.map(fullName).flatMap(spellings)
    for (const key of state._uncheckedKeys) {
      const name = key.replace(/ \d+$/, '')
      const isKept =
        withoutHint(name).some((test) => names.has(test)) ||
        suites.some((suite) => name.startsWith(`${suite} `))
      if (isKept) state._uncheckedKeys.delete(key)
    }
    // A mismatch fails the run by itself. A retry has taken back its earlier ones already.
    for (const name of new Set(covered.map(fullName))) {
      state.unmatched = Math.max(0, state.unmatched - (this.mismatches.get(name) ?? 0))
    }
  }
}

/** The names that a test could have, if its snapshot is named `test: hint`. Longest first. */
function withoutHint(name: string): string[] {
  return [name, ...[...name.matchAll(/: /g)].map(({ index }) => name.slice(0, index)).toReversed()]
}

/** Jest 30 escapes line breaks in keys, and in Jest 29's files a CR reads back as a line feed. */
function spellings(name: string): string[] {
  return [name, name.replaceAll('\r', '\\r').replaceAll('\n', '\\n'), name.replace(/\r\n?/g, '\n')]
}
