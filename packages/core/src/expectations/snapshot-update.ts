import type { Expectation } from '../run/protocol.js'

/** Which snapshots a runner may write. Both runners use these words. */
export type SnapshotUpdate = 'all' | 'new' | 'none'

/** A `failing` test's values are known to be wrong, and a `flaky` test's may be. */
export function snapshotUpdateUnder(
  effect: Expectation['effect'] | undefined,
  asked: SnapshotUpdate,
): SnapshotUpdate {
  if (effect === 'failing') return 'none'
  return effect === 'flaky' && asked === 'all' ? 'new' : asked
}
