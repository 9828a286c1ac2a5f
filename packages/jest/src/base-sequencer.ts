import type { AggregatedResult, Test } from '@jest/test-result'
import type { Config } from '@jest/types'
import { loadSequencer, type Run, type RunOptions } from '#core'
import { jestModule, type SequencerOptions } from './internals.js'

export type ShardOptions = NonNullable<Config.GlobalConfig['shard']>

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

interface Launched {
  /** The sequencer of the user's config, whose place ours has taken. */
  readonly replaced?: string
  readonly options?: RunOptions
}

/** Jest makes the sequencer by itself and passes it nothing of ours, so it looks here. */
export const launched: { current: Launched } = { current: {} }

/** Whether the `testSequencer` of a config is ours, or extends it. */
export async function isOurs(file: string, root: string): Promise<boolean> {
  const loaded = await loadSequencer({ root, sequencer: undefined }, file).catch(() => undefined)
  return loaded !== undefined && IS_OURS in loaded
}

/** The one that `sequencer` names, or the one that a command put ours in place of, or Jest's. */
export async function createBaseSequencer(
  settings: Run['settings'],
  options: SequencerOptions,
): Promise<BaseSequencer> {
  const chosen = await loadSequencer(settings, launched.current.replaced)
  const Base =
    chosen === undefined || IS_OURS in chosen
      ? jestModule<{ default: SequencerClass }>('@jest/test-sequencer').default
      : (chosen as SequencerClass)
  return new Base(options)
}
