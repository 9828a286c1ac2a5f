import type { RunnerTask, RunnerTestCase, RunnerTestFile, RunnerTestSuite } from 'vitest'
import { snapshotUpdateUnder, type Expectation, type SnapshotUpdate } from '#core/worker'
import { titlesOf } from './tree.js'

type Compare = (options: { testId: string }) => unknown

/** The private fields are the only way to keep the keys of a whole file, and to hold back `-u`. */
interface SnapshotState {
  _updateSnapshot: SnapshotUpdate
  readonly _uncheckedKeys: Set<string>
  readonly unmatched: Map<string, number>
  match: Compare
  processDomainSnapshot?: Compare
}

export interface SnapshotClient {
  readonly snapshotStateMap: ReadonlyMap<string, SnapshotState>
}

/** Keeps the snapshots of code that did not run, and keeps known-wrong values out of them. */
export class Snapshots {
  private readonly kept = new WeakMap<RunnerTestFile, RunnerTask[]>()
  private readonly effects = new WeakMap<SnapshotState, Map<string, Expectation['effect']>>()

  constructor(private readonly runner: { readonly snapshotClient?: SnapshotClient }) {}

  /** Vitest itself keeps those of skipped tests. */
  keep(task: RunnerTask): void {
    this.kept.set(task.file, [...(this.kept.get(task.file) ?? []), task])
  }

  holdBack(test: RunnerTestCase, effect: Expectation['effect']): void {
    const state = this.stateOf(test)
    if (!state) return
    const effects = this.effects.get(state) ?? this.guard(state)
    effects.set(test.id, effect)
  }

  /** For a test that failed as its rule allows, perhaps before its last snapshot. */
  forgive(test: RunnerTestCase): void {
    this.stateOf(test)?.unmatched.delete(test.id)
    this.keep(test)
  }

  /** Before Vitest, at the end of a file, removes or reports the keys that no test has used. */
  settle(suite: RunnerTestSuite): void {
    const keys = suite === suite.file ? this.stateOf(suite)?._uncheckedKeys : undefined
    for (const task of (keys && this.kept.get(suite.file)) ?? []) {
      const name = titlesOf(task).join(' > ').replace(/\r\n?/g, '\n')
      for (const key of keys ?? []) {
        if (task === suite || key.startsWith(`${name} > `) || key.replace(/ \d+$/, '') === name)
          keys?.delete(key)
      }
    }
  }

  private guard(state: SnapshotState): Map<string, Expectation['effect']> {
    const effects = new Map<string, Expectation['effect']>()
    this.effects.set(state, effects)
    for (const method of ['match', 'processDomainSnapshot'] as const) {
      const compare = state[method]?.bind(state)
      if (!compare) continue
      state[method] = (options): unknown => {
        const update = state._updateSnapshot
        state._updateSnapshot = snapshotUpdateUnder(effects.get(options.testId), update)
        try {
          return compare(options)
        } finally {
          state._updateSnapshot = update
        }
      }
    }
    return effects
  }

  private stateOf({ file }: RunnerTask): SnapshotState | undefined {
    return this.runner.snapshotClient?.snapshotStateMap.get(file.filepath)
  }
}
