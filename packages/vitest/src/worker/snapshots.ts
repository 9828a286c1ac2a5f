import type { RunnerTask, RunnerTestCase, RunnerTestFile } from 'vitest'
import {
  keyNumbers,
  SharedKeys,
  snapshotUpdateUnder,
  type Expectation,
  type SnapshotUpdate,
} from '#core/worker'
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
  readonly _updateSnapshot: SnapshotUpdate
  readonly _uncheckedKeys: Set<string>
  readonly _initialData: Record<string, string>
  /** How many snapshots have been taken under each name. */
  readonly _counters: Map<string, number>
  readonly matched: Map<string, number>
  readonly unmatched: Map<string, number>
  markSnapshotsAsCheckedForTest(name: string): void
  clearTest(id: string): void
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
  readonly shared: SharedKeys<RunnerTestCase>
  /** By a test's id. Present once the comparisons are wrapped. */
  held?: Map<string, { readonly test: RunnerTestCase; readonly effect: Effect | undefined }>
}

/** Keeps the snapshots of code that did not run, and keeps known-wrong values out of them. */
export class Snapshots {
  private readonly ofFiles = new WeakMap<RunnerTestFile, Kept>()
  private readonly countersBefore = new WeakMap<RunnerTestCase, number>()

  constructor(private readonly runner: { readonly snapshotClient?: SnapshotClient }) {}

  /** `declared` has the file's tests in the order of its source. */
  keep(file: RunnerTestFile, leftOut: RunnerTask[], declared: readonly RunnerTestCase[]): void {
    const tasks = new Set(leftOut)
    const running = testsOf(file).filter((test) => !tasks.has(test))
    this.ofFiles.set(file, { tasks, shared: new SharedKeys(declared, running, nameOf) })
  }

  /** `effect` is that of the test's rule. */
  holdBack(test: RunnerTestCase, effect: Effect | undefined): void {
    const kept = this.ofFiles.get(test.file)
    const state = (effect ?? kept?.shared.effectOn(test)) && this.stateOf(test)
    if (!kept || !state) return
    kept.held ??= wrapComparisons(state, kept.shared)
    kept.held.set(test.id, { test, effect })
  }

  /** Vitest takes back what its own matchers counted in a failed try, but not what others did. */
  beginTry(test: RunnerTestCase, retry: number, isRaised: boolean): void {
    this.sharedKeysOf(test)?.reset(test)
    const state = isRaised && this.stateOf(test)
    if (!state) return
    if (retry === 0) this.countersBefore.set(test, state._counters.get(nameOf(test)) ?? 0)
    else {
      state.clearTest(test.id)
      state._counters.set(nameOf(test), this.countersBefore.get(test) ?? 0)
    }
  }

  sharedKeysOf({ file }: RunnerTestCase): Kept['shared'] | undefined {
    return this.ofFiles.get(file)?.shared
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

function wrapComparisons(state: SnapshotState, shared: Kept['shared']): NonNullable<Kept['held']> {
  const held: Kept['held'] = new Map()
  const usual = state._updateSnapshot
  let update: SnapshotUpdate | undefined
  // Matchers that keep files of their own read it too, and do not say for which test.
  const ofRunning = (): SnapshotUpdate =>
    [...held.values()]
      .filter(({ test }) => test.result?.state && test.result.duration === undefined)
      .reduce((allowed, { effect }) => snapshotUpdateUnder(effect, allowed), usual)
  Object.defineProperty(state, '_updateSnapshot', { get: () => update ?? ofRunning() })
  for (const method of ['match', 'processDomainSnapshot'] as const) {
    const compare = state[method]?.bind(state)
    if (!compare) continue
    state[method] = (options): { pass: boolean } => {
      const { testId, testName, isInline, rawSnapshot } = options
      const { _counters: counters, matched, unmatched } = state
      const { test, effect } = held.get(testId) ?? {}
      const isKeyed = !isInline && !rawSnapshot
      const sharing = test && shared.effectOn(test)
      try {
        if (sharing && testName !== undefined) {
          const counts = [matched, unmatched].map((map) => [map, map.get(testId) ?? 0] as const)
          const fits = (key: number): boolean => {
            counters.set(testName, key - 1)
            return compare(options).pass
          }
          update = 'none'
          const numbers = keyNumbers(state._initialData, [withPlainLineEnds(testName)])
          counters.set(
            testName,
            shared.next(test, testName, numbers, isKeyed ? fits : undefined) - 1,
          )
          for (const [map, count] of counts) map.set(testId, count)
        }
        const allowed = snapshotUpdateUnder(effect, usual)
        update = isKeyed ? snapshotUpdateUnder(sharing, allowed) : allowed
        return compare(options)
      } finally {
        update = undefined
      }
    }
  }
  return held
}

function nameOf(task: RunnerTask): string {
  return withPlainLineEnds(titlesOf(task).join(' > '))
}

function withPlainLineEnds(name: string): string {
  return name.replace(/\r\n?/g, '\n')
}
