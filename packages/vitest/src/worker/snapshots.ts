import type { RunnerTask, RunnerTestCase, RunnerTestFile } from 'vitest'
import { snapshotUpdateUnder, type Expectation, type SnapshotUpdate } from '#core/worker'
import { testsOf, titlesOf } from './tasks.js'

type Effect = Expectation['effect']

type Compare = (options: {
  testId: string
  testName?: string
  isInline?: boolean
  rawSnapshot?: object
}) => { pass: boolean }

/** The private fields are the only way to keep the keys of a whole file, and to hold back `-u`. */
interface SnapshotState {
  _updateSnapshot: SnapshotUpdate
  readonly _uncheckedKeys: Set<string>
  readonly _initialData: Record<string, string>
  /** How many snapshots have been taken under each name. */
  readonly _counters: Map<string, number>
  readonly unmatched: Map<string, number>
  markSnapshotsAsCheckedForTest(name: string): void
  save(): object
  match: Compare
  processDomainSnapshot?: Compare
}

export interface SnapshotClient {
  readonly snapshotStateMap: ReadonlyMap<string, SnapshotState>
}

/** What we know of one file. */
interface Kept {
  /** The code that did not run, or not to its end. */
  readonly tasks: Set<RunnerTask>
  /** For each test that runs and has the joined name of a skipped one: how many of those precede it. */
  readonly namesakes: Map<string, number>
  /** By a test's id. Present once the comparisons are wrapped. */
  effects?: Map<string, Effect>
}

/** Keeps the snapshots of code that did not run, and keeps known-wrong values out of them. */
export class Snapshots {
  private readonly ofFiles = new WeakMap<RunnerTestFile, Kept>()

  constructor(private readonly runner: { readonly snapshotClient?: SnapshotClient }) {}

  /** `declared` has the file's tests in the order of its source. */
  keep(file: RunnerTestFile, leftOut: RunnerTask[], declared: readonly RunnerTestCase[]): void {
    const kept: Kept = { tasks: new Set(leftOut), namesakes: new Map() }
    this.ofFiles.set(file, kept)
    if (leftOut.length === 0) return
    const before = new Map(leftOut.flatMap(testsOf).map((test) => [nameOf(test), 0]))
    for (const test of declared) {
      const count = before.get(nameOf(test))
      if (count === undefined) continue
      if (kept.tasks.has(test)) before.set(nameOf(test), count + 1)
      else kept.namesakes.set(test.id, count)
    }
  }

  /** A test that shares its keys with a skipped one must not write over them either. */
  holdBack(test: RunnerTestCase, ruled: Effect | undefined): void {
    const kept = this.ofFiles.get(test.file)
    const before = kept?.namesakes.get(test.id)
    const effect = before ? 'failing' : (ruled ?? (before === 0 ? 'flaky' : undefined))
    const state = effect && this.stateOf(test)
    if (!kept || !state) return
    kept.effects ??= wrapComparisons(state, kept.namesakes)
    kept.effects.set(test.id, effect)
  }

  /** For a test that failed as its rule allows, perhaps before its last snapshot. */
  forgive(test: RunnerTestCase): void {
    this.stateOf(test)?.unmatched.delete(test.id)
    this.ofFiles.get(test.file)?.tasks.add(test)
  }

  /** Before Vitest, at the end of a file, removes or reports the keys that no test has used. */
  settle(file: RunnerTestFile, writes: boolean): void {
    const state = this.stateOf(file)
    if (state && !writes) state.save = (): object => ({ saved: false, deleted: false })
    const { tasks } = this.ofFiles.get(file) ?? {}
    if (!state || !tasks?.size) return
    const keys = state._uncheckedKeys
    if (tasks.has(file)) keys.clear()
    const others = testsOf(file).filter((test) => !tasks.has(test))
    const otherNames = new Set(others.map(nameOf))
    const keptNames = new Set([...tasks].map(nameOf))
    const keptTests = new Set([...tasks].filter(({ type }) => type === 'test').map(nameOf))
    for (const key of keys) {
      const name = key.replace(/ \d+$/, '')
      // After a test's name comes a hint, unless the whole is the name of a test that took snapshots.
      const isBelow =
        [...name.matchAll(/ (?=> )/g)].some(({ index }) => keptNames.has(name.slice(0, index))) &&
        !(otherNames.has(name) && state._counters.get(name))
      if (keptTests.has(name) || isBelow) keys.delete(key)
    }
    // For any skipped test, Vitest before 5 keeps each key that is longer than the test's name.
    const skipped = new Set(others.filter(({ mode }) => mode === 'skip').map(nameOf))
    const mark = state.markSnapshotsAsCheckedForTest.bind(state)
    state.markSnapshotsAsCheckedForTest = (name): void => {
      if (skipped.has(withPlainLineEnds(name))) mark(name)
    }
  }

  private stateOf({ file }: RunnerTask): SnapshotState | undefined {
    return this.runner.snapshotClient?.snapshotStateMap.get(file.filepath)
  }
}

function wrapComparisons(state: SnapshotState, namesakes: Kept['namesakes']): Map<string, Effect> {
  const effects = new Map<string, Effect>()
  for (const method of ['match', 'processDomainSnapshot'] as const) {
    const compare = state[method]?.bind(state)
    if (!compare) continue
    state[method] = (options): { pass: boolean } => {
      const update = state._updateSnapshot
      state._updateSnapshot = snapshotUpdateUnder(effects.get(options.testId), update)
      try {
        return compareAfter(namesakes.get(options.testId) ?? 0, state, compare, options)
      } finally {
        state._updateSnapshot = update
      }
    }
  }
  return effects
}

/**
 * Tests of one joined name share a counter, which the `skipped` ones would have raised by one or
 * more each. The first key from there on that matches is taken as the start of this test's own.
 */
function compareAfter(
  skipped: number,
  state: SnapshotState,
  compare: Compare,
  options: Parameters<Compare>[0],
): { pass: boolean } {
  const { testId, testName = '', isInline, rawSnapshot } = options
  const { _counters: counters, _initialData: stored, unmatched } = state
  if (skipped === 0 || isInline || rawSnapshot) return compare(options)
  const taken = counters.get(testName) ?? 0
  const failures = unmatched.get(testId) ?? 0
  const hasKeyAfter = (count: number): boolean => `${testName} ${count + 1}` in stored
  if (taken >= skipped || !hasKeyAfter(skipped)) return compare(options)
  const compareFrom = (count: number): { pass: boolean } => {
    counters.set(testName, count)
    unmatched.set(testId, failures)
    return compare(options)
  }
  for (let count = skipped; hasKeyAfter(count); count++) {
    const result = compareFrom(count)
    if (result.pass) return result
  }
  return compareFrom(skipped)
}

function nameOf(task: RunnerTask): string {
  return withPlainLineEnds(titlesOf(task).join(' > '))
}

function withPlainLineEnds(name: string): string {
  return name.replace(/\r\n?/g, '\n')
}
