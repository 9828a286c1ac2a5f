// Applies `slow` and `retry` rules, which only ever raise a timeout or a count of tries.
import { setTimeout } from 'node:timers/promises'
import type { Circus } from '@jest/types'
import { raisedTimeout, type NodeVerdict } from '#core/worker'
import type { Node } from './tree.js'

/** Where `jest.retryTimes` keeps its settings, on the sandbox's global object. */
const RETRY_TIMES = Symbol.for('RETRY_TIMES')
const WAIT = Symbol.for('WAIT_BEFORE_RETRY')
const LOGS_ERRORS = Symbol.for('LOG_ERRORS_BEFORE_RETRY')

/** Jest gives a wrong count of assertions, or a mismatch, to the first concurrent test that ends. */
const SHARED = /assertions?\S* to be called|Snapshot name: /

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
      // It may pass by timing out.
      if (node.failing) continue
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
 * jest-circus has one count of retries for all the tests of a suite, and matchers change their ways
 * when it is set. So a test that has failed is handed to jest-circus again, in a block of its own.
 */
export class Retries {
  /** `fn` is kept because Jest 29 replaces a concurrent test's with its first result. */
  private readonly rules = new Map<Circus.TestEntry, { retries: number; fn: Circus.TestFn }>()
  private readonly given = new Map<Circus.TestEntry, number>()
  /** The tests that have ended since the last look. */
  private readonly ended = new Set<Circus.TestEntry>()
  private readonly blocks = new WeakSet<object>()
  private due: Circus.TestEntry | undefined

  constructor(
    verdicts: ReadonlyMap<Node, NodeVerdict>,
    private readonly global: Record<symbol, unknown>,
    private readonly state: Circus.State,
    private readonly announce: (event: Circus.Event) => unknown,
    private readonly forgetSnapshots: (test: Circus.TestEntry) => void,
  ) {
    for (const [node, { retries }] of verdicts)
      if (node.type === 'test' && retries) this.rules.set(node, { retries, fn: node.fn })
  }

  /** Whether the event is about a block that the user did not declare. */
  isOurs(event: Circus.Event): boolean {
    return 'describeBlock' in event && this.blocks.has(event.describeBlock as object)
  }

  observe(event: Circus.Event): Promise<void> | undefined {
    if (this.rules.size === 0) return undefined
    const { due } = this
    if (event.name === 'run_describe_start') {
      if (due && this.isOurs(event)) return this.prepare(due)
      const { children } = event.describeBlock
      Object.defineProperty(children, Symbol.iterator, {
        value: () => this.withTries(children),
        configurable: true,
      })
    } else if (event.name === 'run_describe_finish') {
      Reflect.deleteProperty(event.describeBlock.children, Symbol.iterator)
    } else if (event.name === 'test_start') {
      // A `beforeAll` has failed, which another try would not run again.
      if (event.test !== due && event.test.errors.length > 0) this.rules.delete(event.test)
    } else if (event.name === 'test_started' && event.test === due) {
      // Not sooner: jest-circus adds no retry of its own to a test that starts with errors.
      if (this.global[LOGS_ERRORS]) due.retryReasons.push(...due.errors)
      due.errors = []
      this.forgetSnapshots(due)
    } else if ((event.name === 'test_skip' || event.name === 'test_todo') && event.test === due) {
      // The test has failed, and that must stand.
      Object.assign(due, { status: 'done', invocations: due.invocations - 1 })
    } else if (event.name === 'test_done') this.ended.add(event.test)
    return undefined
  }

  /** A suite's children, each followed by the tries that are due when it has run. */
  private *withTries(children: readonly Node[]): Generator<Node> {
    for (const child of children.values()) {
      yield child
      for (const test of this.ended) {
        if (test.parent.children !== children) continue
        this.ended.delete(test)
        const given = this.given.get(test) ?? 0
        const { retries = 0, fn = test.fn } = this.rules.get(test) ?? {}
        if (test.errors.length === 0 || given + this.ownRetries(test) >= retries) continue
        if (test.concurrent && test.errors.some((error) => SHARED.test(String(error)))) continue
        this.given.set(test, given + 1)
        const block = { ...test.parent, parent: test.parent, hooks: [], children: [test] }
        this.blocks.add(block)
        this.due = Object.assign(test, { fn })
        yield block
        this.due = undefined
      }
    }
  }

  private async prepare(test: Circus.TestEntry): Promise<void> {
    await this.announce({ name: 'test_retry', test })
    if (this.global[WAIT]) await setTimeout(Number(this.global[WAIT]))
  }

  /** Those of `jest.retryTimes`. With `entireDescribe`, a suite's take the place of the file's. */
  private ownRetries(test: Circus.TestEntry): number {
    let tries = 1
    for (let block: Circus.DescribeBlock | undefined = test.parent; block; block = block.parent)
      tries *= 1 + (this.state.describeRetryOptions?.get(block)?.numRetries ?? 0)
    return tries - 1 || Math.max(Number(this.global[RETRY_TIMES]) || 0, 0)
  }
}
