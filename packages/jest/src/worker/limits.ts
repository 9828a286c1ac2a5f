// Applies `slow` and `retry` rules, which only ever raise a timeout or a count of tries.
import type { Circus } from '@jest/types'
import { raisedTimeout, type NodeVerdict } from '#core/worker'
import type { Node } from './tree.js'

/** Where `jest.retryTimes` keeps its settings, on the sandbox's global object. */
const RETRY_TIMES = Symbol.for('RETRY_TIMES')
const LOGS_ERRORS = Symbol.for('LOG_ERRORS_BEFORE_RETRY')

/** Gives the timeout that each slow test had. `current` is the test for which a hook is running. */
export function raiseTimeouts(
  verdicts: ReadonlyMap<Node, NodeVerdict>,
  fallback: number,
  current: () => Circus.TestEntry | undefined,
): Map<Circus.TestEntry, number> {
  const usualTimeouts = new Map<Circus.TestEntry, number>()
  for (const [node, { slow }] of verdicts) {
    if (!slow) continue
    if (node.type === 'test') {
      const usual = node.timeout || fallback
      usualTimeouts.set(node, usual)
      node.timeout = raisedTimeout(usual, slow)
      continue
    }
    for (const hook of node.hooks) {
      const usual = hook.timeout || fallback
      const get = (): number => {
        const test = hook.type.endsWith('Each') && current()
        return raisedTimeout(usual, test ? verdicts.get(test)?.slow : slow)
      }
      Object.defineProperty(hook, 'timeout', { get })
    }
  }
  return usualTimeouts
}

/**
 * jest-circus has one count of retries for a whole file. So a test that has failed gets its next try
 * in a block of its own, which joins the end of its suite for as long as that runs.
 */
export class Retries {
  /** `fn` is kept because Jest 29 replaces a concurrent test's with its first result. */
  private readonly spare = new Map<Circus.TestEntry, { tries: number; fn: Circus.TestFn }>()
  private readonly blocks = new Set<Node>()
  private readonly waiting = new Set<Circus.TestEntry>()
  private due: Circus.TestEntry | undefined

  constructor(
    verdicts: ReadonlyMap<Node, NodeVerdict>,
    private readonly global: Record<symbol, unknown>,
    private readonly forgetSnapshots: (test: Circus.TestEntry) => void,
  ) {
    const own = Number.parseInt(String(global[RETRY_TIMES]), 10) || 0
    for (const [node, { retries = 0 }] of verdicts) {
      if (node.type === 'test' && retries > Math.max(own, 0))
        this.spare.set(node, { tries: retries - Math.max(own, 0), fn: node.fn })
    }
  }

  /** Whether the event is about a block that the user did not declare. */
  isOurs(event: Circus.Event): boolean {
    return (
      this.blocks.size > 0 &&
      'describeBlock' in event &&
      this.blocks.has(event.describeBlock as Node)
    )
  }

  observe(event: Circus.Event): void {
    if (event.name === 'test_start') this.start(event.test)
    else if (event.name === 'test_done') this.queue(event.test)
    else if (event.name === 'run_describe_start' && this.isOurs(event)) {
      const test = event.describeBlock.children[0] as Circus.TestEntry
      this.waiting.delete(test)
      // One of Jest's own retries may have passed meanwhile.
      if (test.errors.length > 0) this.due = test
      else event.describeBlock.children = []
    } else if (event.name === 'run_describe_finish' && this.blocks.size > 0) {
      const { describeBlock: block } = event
      block.children = block.children.filter((child) => !this.blocks.has(child))
    }
  }

  private queue(test: Circus.TestEntry): void {
    const spare = this.spare.get(test)
    if (!spare?.tries || test.errors.length === 0 || this.waiting.has(test)) return
    spare.tries--
    test.fn = spare.fn
    const block = { ...test.parent, parent: test.parent, hooks: [], children: [test] }
    this.waiting.add(test)
    this.blocks.add(block)
    test.parent.children.push(block)
  }

  /** The errors stay until here: jest-circus adds no retry of its own to a test that starts with some. */
  private start(test: Circus.TestEntry): void {
    if (test === this.due) {
      this.due = undefined
      if (this.global[LOGS_ERRORS]) test.retryReasons.push(...test.errors)
      test.errors = []
      this.forgetSnapshots(test)
    } else if (test.errors.length > 0) {
      // A `beforeAll` has failed, which another try would not run again.
      this.spare.delete(test)
    }
  }
}
