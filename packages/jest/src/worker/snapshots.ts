import type { Circus } from '@jest/types'
import {
  keyNumbers,
  SharedKeys,
  snapshotUpdateUnder,
  type Expectation,
  type SnapshotUpdate,
} from '#core/worker'
import { errorAt, fullName } from './tree.js'

/** The private fields are the only way to keep a hinted key on Jest 29, and to hold back `-u`. */
interface SnapshotState {
  matched: number
  unmatched: number
  readonly _counters: Map<string, number>
  readonly _snapshotData: Record<string, string>
  _updateSnapshot: SnapshotUpdate
  readonly _uncheckedKeys: Set<string>
  save(): { deleted: boolean; saved: boolean }
  clear(test: Circus.TestEntry): void
  match(options: Comparison): { pass: boolean }
  fail(testName: string, ...rest: unknown[]): unknown
}

interface Comparison {
  readonly testName: string
  readonly isInline?: boolean
  /** Only the latest versions of Jest say. */
  readonly testIdentity?: Circus.TestEntry
}

interface Protected {
  readonly declared: readonly Circus.TestEntry[]
  readonly ordered: readonly Circus.TestEntry[]
  readonly skipped: readonly Circus.TestEntry[]
  readonly broken: readonly Circus.DescribeBlock[]
  readonly expectations: ReadonlyMap<Circus.TestEntry, Expectation>
}

/** Keeps the snapshots of code that did not run, and keeps known-wrong values out of them. */
export class Snapshots {
  private kept: Pick<Protected, 'skipped' | 'broken'> = { skipped: [], broken: [] }
  private shared: SharedKeys<Circus.TestEntry> | undefined
  private current: Circus.TestEntry | undefined
  /** By the name of a test with a `failing` or `flaky` rule. */
  private readonly mismatches = new Map<string, number>()

  constructor(private readonly expect: unknown) {}

  /** As jest-circus does before a retry. */
  forget(test: Circus.TestEntry): void {
    this.state.clear(test)
  }

  private get state(): SnapshotState {
    return (this.expect as { getState(): { snapshotState: SnapshotState } }).getState()
      .snapshotState
  }

  observe(event: Circus.Event): void {
    if (event.name === 'test_started') this.shared?.reset((this.current = event.test))
    if (event.name !== 'test_done' || event.test.failing || event.test.errors.length > 0) return
    const mismatch = this.shared?.mismatchOf(event.test)
    if (mismatch) event.test.errors.push(errorAt(event.test, mismatch))
  }

  protect({ declared, ordered, skipped, broken, expectations }: Protected): void {
    this.kept = { skipped, broken }
    const off = new Set(skipped)
    const running = ordered.filter((test) => !off.has(test))
    this.followSharedKeys(new SharedKeys(declared, running, fullName))
    if (expectations.size > 0) this.holdBackUpdates(expectations)
  }

  /** A new snapshot still passes where it would. Matchers that keep files of their own add none. */
  writeNothing(): void {
    const { state } = this
    const { _updateSnapshot: usual } = state
    const match = state.match.bind(state)
    state._updateSnapshot = 'none'
    state.match = (options): { pass: boolean } => this.under(usual, () => match(options))
    state.save = (): ReturnType<SnapshotState['save']> => ({ deleted: false, saved: false })
  }

  private under<T>(update: SnapshotUpdate, compare: () => T): T {
    const { state } = this
    const { _updateSnapshot: before } = state
    state._updateSnapshot = update
    try {
      return compare()
    } finally {
      state._updateSnapshot = before
    }
  }

  /** Compares each test that shares a row of keys with its own. */
  private followSharedKeys(shared: SharedKeys<Circus.TestEntry>): void {
    if (shared.isEmpty) return
    this.shared = shared
    const { state } = this
    const match = state.match.bind(state)
    const matchKey = (
      key: number,
      update: SnapshotUpdate,
      options: Comparison,
    ): { pass: boolean } => {
      state._counters.set(options.testName, key - 1)
      return this.under(update, () => match(options))
    }
    state.match = (options): { pass: boolean } => {
      const { testName, isInline, testIdentity: test = this.current } = options
      const effect = test && shared.effectOn(test)
      if (!effect) return match(options)
      const { matched, unmatched, _updateSnapshot: update } = state
      const fits = (key: number): boolean =>
        matchKey(key, 'none', { ...options, testIdentity: undefined }).pass
      const numbers = keyNumbers(state._snapshotData, spellings(testName))
      const key = shared.next(test, testName, numbers, isInline ? undefined : fits)
      state.matched = matched
      state.unmatched = unmatched
      return matchKey(key, isInline ? update : snapshotUpdateUnder(effect, update), options)
    }
  }

  private holdBackUpdates(expectations: Protected['expectations']): void {
    const { state } = this
    const effects = new Map([...expectations].map(([test, { effect }]) => [fullName(test), effect]))
    const guarded = <T>(testName: string, compare: () => T): T => {
      const name = withoutHint(testName).find((candidate) => effects.has(candidate))
      if (name === undefined) return compare()
      const { _updateSnapshot: update, unmatched } = state
      const result = this.under(snapshotUpdateUnder(effects.get(name), update), compare)
      this.mismatches.set(name, (this.mismatches.get(name) ?? 0) + state.unmatched - unmatched)
      return result
    }
    const [match, fail] = [state.match.bind(state), state.fail.bind(state)]
    state.match = (options): { pass: boolean } => guarded(options.testName, () => match(options))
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
