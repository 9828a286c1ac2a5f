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
  _inlineSnapshots: unknown[]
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
  readonly retried: readonly Circus.TestEntry[]
  /** No snapshot may be written. A new one still passes where it would. */
  readonly isTrial: boolean
}

/** Keeps the snapshots of code that did not run, and keeps known-wrong values out of them. */
export class Snapshots {
  private kept: Pick<Protected, 'skipped' | 'broken'> = { skipped: [], broken: [] }
  private shared: SharedKeys<Circus.TestEntry> | undefined
  private current: Circus.TestEntry | undefined
  private followed:
    | (Pick<Protected, 'expectations' | 'isTrial'> & { asked: SnapshotUpdate })
    | undefined
  private readonly running = new Set<Circus.TestEntry>()
  /** What each test's last try has added to the state's `unmatched`, which fails the run by itself. */
  private readonly mismatches = new Map<Circus.TestEntry, number>()
  private counted = 0
  /** For each test with a `retry` rule: the state as its last try began. */
  private readonly before = new Map<
    Circus.TestEntry,
    { counters: Map<string, number>; inline: number } | undefined
  >()

  constructor(private readonly expect: unknown) {}

  /**
   * Takes back a failed try. Jest's own `clear` misses what other matchers have counted, and until
   * it was given a test, it forgot the other tests too.
   */
  forget(test: Circus.TestEntry): void {
    const { state } = this
    const { unmatched, _counters: counters } = state
    const before = this.before.get(test)
    if (state.clear.length > 0) state.clear(test)
    else state._inlineSnapshots = state._inlineSnapshots.slice(0, before?.inline)
    state.unmatched = Math.max(0, unmatched - (this.mismatches.get(test) ?? 0))
    for (const name of counters.keys()) {
      if (withoutHint(name).includes(fullName(test)))
        counters.set(name, (!test.concurrent && before?.counters.get(name)) || 0)
    }
  }

  private get state(): SnapshotState {
    return (this.expect as { getState(): { snapshotState: SnapshotState } }).getState()
      .snapshotState
  }

  observe(event: Circus.Event): void {
    if (event.name === 'test_started') {
      this.current = event.test
      this.shared?.reset(event.test)
    }
    if (event.name === 'test_started' || event.name === 'test_done') this.follow(event)
    if (event.name !== 'test_done' || event.test.failing || event.test.errors.length > 0) return
    const mismatch = this.shared?.mismatchOf(event.test)
    if (mismatch) event.test.errors.push(errorAt(event.test, mismatch))
  }

  protect({ declared, ordered, skipped, broken, expectations, retried, isTrial }: Protected): void {
    this.kept = { skipped, broken }
    const off = new Set(skipped)
    const running = ordered.filter((test) => !off.has(test))
    this.followSharedKeys(new SharedKeys(declared, running, fullName))
    for (const test of retried) this.before.set(test, undefined)
    if (!isTrial && expectations.size + retried.length === 0) return
    const { state } = this
    const asked = state._updateSnapshot
    this.followed = { expectations, isTrial, asked }
    this.followComparisons(running, (test) =>
      snapshotUpdateUnder(test && expectations.get(test)?.effect, asked),
    )
    if (!isTrial) return
    state._updateSnapshot = 'none'
    state.save = (): ReturnType<SnapshotState['save']> => ({ deleted: false, saved: false })
  }

  /** Matchers that keep files of their own use the state directly, and do not say for which test. */
  private follow({ name, test }: { name: string; test: Circus.TestEntry }): void {
    if (!this.followed) return
    const {
      state,
      running,
      followed: { expectations, isTrial, asked },
    } = this
    this.count(name === 'test_done' ? test : undefined)
    if (name === 'test_done') running.delete(test)
    else {
      running.add(test)
      if (test.invocations > 1) this.mismatches.delete(test)
      if (this.before.has(test))
        this.before.set(test, {
          counters: new Map(state._counters),
          inline: state._inlineSnapshots.length,
        })
    }
    state._updateSnapshot = [...running].reduce(
      (allowed, each) => snapshotUpdateUnder(expectations.get(each)?.effect, allowed),
      isTrial ? 'none' : asked,
    )
  }

  /** Puts the mismatches since the last count down to this test. */
  private count(test: Circus.TestEntry | undefined): void {
    const { unmatched } = this.state
    if (test) this.mismatches.set(test, (this.mismatches.get(test) ?? 0) + unmatched - this.counted)
    this.counted = unmatched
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

  private followComparisons(
    tests: readonly Circus.TestEntry[],
    updateFor: (test: Circus.TestEntry | undefined) => SnapshotUpdate,
  ): void {
    const { state } = this
    const concurrent = tests.filter((test) => test.concurrent)
    const guarded = <T>({ testName, testIdentity }: Comparison, compare: () => T): T => {
      const names = withoutHint(testName)
      const named = testIdentity
        ? [testIdentity]
        : concurrent.filter((test) => names.includes(fullName(test)))
      const [test = this.current] = named
      this.count(this.current)
      const result = this.under(updateFor(test), compare)
      this.count(named.length > 1 ? undefined : test)
      return result
    }
    const [match, fail] = [state.match.bind(state), state.fail.bind(state)]
    state.match = (options): { pass: boolean } => guarded(options, () => match(options))
    state.fail = (testName, ...rest): unknown =>
      guarded({ testName }, () => fail(testName, ...rest))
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
    for (const test of covered)
      state.unmatched = Math.max(0, state.unmatched - (this.mismatches.get(test) ?? 0))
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
