import { firstLine, withoutColours } from '../platform/printable.js'
import type { Expectation, Slow, Unmet } from './protocol.js'
import { errorHolds } from './reason.js'

/** How a test ended in the runner's eyes, after its last retry. */
export interface Ending {
  readonly status: 'passed' | 'failed' | 'skipped'
  readonly messages: readonly string[]
  /** A hook failed, or something outside the test's body did. */
  readonly inHook: boolean
}

type Judgement =
  /** The failure is known. Its errors go, and the test takes this status. */
  | { readonly status: 'passed' | 'skipped'; readonly known: string; readonly note: string }
  /** The rule is not met. The runner is to show the complaint, beside the test's own errors. */
  | { readonly status: 'failed'; readonly unmet: Unmet; readonly complaint: string }

/** What to tell of a test that passed, although the rule with this name says that it fails. */
export function passedText(rule: string): string {
  return `This test passed, but a rule says that it fails. If it is mended, remove the rule:\n  ${rule}`
}

/** Judges the tests of one file by their `failing` and `flaky` rules. Runs in browsers too. */
export class Expectations {
  private readonly groups = new Map<string, { ended: number; failed: number }>()

  /** What a test's result becomes under its rule. `undefined` leaves it as it is. */
  judge(expectation: Expectation, { status, messages, inHook }: Ending): Judgement | undefined {
    const { effect, error, rule, roots, key, namesakes, isCounted } = expectation
    const group = this.groups.get(key) ?? { ended: 0, failed: 0 }
    this.groups.set(key, group)
    group.ended++
    if (status === 'failed') group.failed++

    if (status === 'skipped' || inHook) return undefined
    if (status === 'passed') {
      const mayPass = effect === 'flaky' || isCounted || group.failed > 0 || group.ended < namesakes
      return mayPass
        ? undefined
        : { status: 'failed', unmet: 'passed', complaint: passedText(rule) }
    }

    const known = withoutColours(messages[0] ?? '')
    // One expected message must not excuse another beside it.
    const all = [known, ...messages.slice(1)]
    const isExpected = (message: string): boolean =>
      error === undefined || roots.some((root) => errorHolds(error, message, root))
    if (!all.every(isExpected)) {
      const complaint = `This test failed with another error than ${JSON.stringify(error)}, which its rule expects:\n  ${rule}`
      return { status: 'failed', unmet: 'other-error', complaint }
    }
    const note = `${rule}: ${firstLine(known)}`
    return { status: effect === 'failing' ? 'passed' : 'skipped', known, note }
  }
}

/** Which snapshots a runner may write. Both runners use these words. */
export type SnapshotUpdate = 'all' | 'new' | 'none'

/** Which snapshots a test may write. A `failing` test's values are wrong, and a `flaky` one's may be. */
export function snapshotUpdateUnder(
  effect: Expectation['effect'] | undefined,
  asked: SnapshotUpdate,
): SnapshotUpdate {
  if (effect === 'failing') return 'none'
  return effect === 'flaky' && asked === 'all' ? 'new' : asked
}

const SLOW_FACTOR = 3
/** A timer that is set for longer fires at once. */
export const LONGEST_TIMER: number = 2 ** 31 - 1

/** The timeout under a `slow` rule. It is never lowered, nor set where 0 or Infinity turned it off. */
export function raisedTimeout(usual: number, slow: Slow | undefined): number {
  if (!slow || usual <= 0) return usual
  return Math.max(usual, Math.min(slow.timeout ?? usual * SLOW_FACTOR, LONGEST_TIMER))
}
