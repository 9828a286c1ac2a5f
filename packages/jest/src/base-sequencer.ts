import type { AggregatedResult, Test } from '@jest/test-result'
import { currentJob, loadSequencer, type Run } from '#core'
import { jestModule } from './internals.js'
import type { SequencerOptions, ShardOptions } from './runner-info.js'

/** A user's own need not extend Jest's, so only `sort` is certain. */
export interface BaseSequencer {
  sort(tests: Test[]): Test[] | Promise<Test[]>
  shard?(tests: Test[], options: ShardOptions): Test[] | Promise<Test[]>
  allFailedTests?(tests: Test[]): Test[] | Promise<Test[]>
  cacheResults?(tests: Test[], results: AggregatedResult): void
}

type SequencerClass = new (options: SequencerOptions) => BaseSequencer

/** Marks our sequencer and its subclasses, from whichever copy of this package. */
export const IS_OURS: unique symbol = Symbol.for('testfilter.sequencer')

/** The one that `sequencer` names, or the one that a command put ours in place of, or Jest's. */
export async function createBaseSequencer(
  run: Run,
  options: SequencerOptions,
): Promise<BaseSequencer> {
  const chosen = await loadSequencer(run.plan, currentJob()?.replacedSequencer)
  const Base =
    chosen === undefined || IS_OURS in chosen
      ? jestModule<{ default: SequencerClass }>('@jest/test-sequencer').default
      : (chosen as SequencerClass)
  return new Base(options)
}
