// Listens to jest-circus while it runs one file.
import type { JestEnvironment } from '@jest/environment'
import type { AssertionResult, TestResult } from '@jest/test-result'
import type { Circus } from '@jest/types'
import {
  causesOf,
  type CollectedSuite,
  type SuiteError,
  type FileVerdict,
  type NodeVerdict,
  type Position,
  type TestOutcome,
} from '#core/worker'
import type { Watch } from '#core'
import { OUR_FAILURE } from '../channel.js'
import { reportTo } from './hangs.js'
import { KnownFailures, thrownValue } from './known-failures.js'
import { raiseTimeouts, Retries } from './limits.js'
import { BrokenBlocks } from './load-errors.js'
import { Snapshots } from './snapshots.js'
import { applyVerdict, collect, positionIn, testsIn, type Node } from './tree.js'

// The main process takes these fields off again before any reporter sees them.
export type AnnotatedAssertion = AssertionResult & { testfilter?: Partial<TestOutcome> }
export type AnnotatedResult = TestResult & { testfilter?: SuiteError[] }

interface Expect {
  getState(): {
    readonly suppressedErrors: readonly unknown[]
    /** Only the latest versions of Jest tell concurrent tests apart. */
    currentTestIdentity?(): Circus.TestEntry | undefined
  }
}

export class Hooks {
  readonly known: KnownFailures = new KnownFailures()
  private readonly broken = new BrokenBlocks()
  private readonly positions = new Map<Node, Position>()
  private circus: { state: Circus.State; expect: Expect; snapshots: Snapshots } | undefined
  private retries: Retries | undefined
  private usualTimeouts: ReadonlyMap<Circus.TestEntry, number> = new Map()
  private readonly own: JestEnvironment['handleTestEvent']
  private hasAsked = false

  /** With `positionsIn`, the test file, each test and suite gets its position there. */
  constructor(
    private readonly environment: JestEnvironment,
    private readonly ask: (collected: CollectedSuite) => Promise<FileVerdict>,
    private readonly options: {
      readonly positionsIn?: string
      readonly isTrial: boolean
      readonly watch?: Watch
    },
  ) {
    const own = (this.own = environment.handleTestEvent?.bind(environment))
    // The user's handler goes first, so that a test which it adds or renames is filtered too.
    environment.handleTestEvent = ((event: Circus.Event, state: Circus.State): unknown => {
      const pending: unknown = this.retries?.isOurs(event)
        ? undefined
        : own?.(event as Circus.AsyncEvent, state)
      const isAwaited = event.name === 'run_start' || event.name === 'run_finish'
      return isAwaited
        ? Promise.resolve(pending).then(() => this.handle(event, state))
        : (this.handle(event, state) ?? pending)
    }) as Circus.EventHandler
  }

  private handle(event: Circus.Event, state: Circus.State): Promise<void> | undefined {
    if (this.options.watch) reportTo(this.options.watch, event, state)
    this.known.observe(event, () => this.circus?.expect.getState().suppressedErrors ?? [])
    const retrying = this.retries?.observe(event)
    this.circus?.snapshots.observe(event)
    if (event.name === 'setup') {
      const expect = event.runtimeGlobals.expect as Expect
      this.circus = { state, expect, snapshots: new Snapshots(expect) }
      this.broken.guard([event.runtimeGlobals, this.environment.global], state)
    }
    if (event.name === 'start_describe_definition') this.locate(state.currentDescribeBlock)
    if (event.name === 'add_test') this.locate(state.currentDescribeBlock.children.at(-1))
    // `test_start` would be too late: `beforeAll` has run by then, and on Jest 29 concurrent tests.
    if (event.name === 'run_start') return this.decide()
    if (event.name === 'run_finish')
      this.circus?.snapshots.settle(this.known.judge(testsIn(state.rootDescribeBlock)))
    return retrying
  }

  private locate(node: Node | undefined): void {
    const { positionsIn } = this.options
    const position = positionsIn && positionIn(positionsIn)
    if (node && position) this.positions.set(node, position)
  }

  async decide(): Promise<void> {
    if (!this.circus) return
    const { state, expect, snapshots } = this.circus
    const root = state.rootDescribeBlock
    const verdict = await this.verdictOn(() => collect(state, this.broken, this.positions))
    const declared = testsIn(root)
    const verdicts = applyVerdict(root, verdict, this.broken)
    const ordered = testsIn(root)
    const skipped = ordered.filter((test) => verdicts.get(test)?.skip !== undefined)
    const expectations = new Map(
      ordered.flatMap((test) => {
        const expectation = verdicts.get(test)?.expectation
        return expectation ? [[test, expectation] as const] : []
      }),
    )
    this.known.expect(expectations)
    const retried = ordered.filter((test) => verdicts.get(test)?.retries)
    snapshots.protect({
      declared,
      ordered,
      skipped,
      broken: this.broken.blocks(),
      expectations,
      retried,
      isTrial: this.options.isTrial,
    })
    const current = (): Circus.TestEntry | undefined =>
      expect.getState().currentTestIdentity?.() ?? state.currentlyRunningTest ?? undefined
    this.usualTimeouts = raiseTimeouts(verdicts, state.testTimeout, current)
    this.retries = new Retries(
      verdicts,
      this.environment.global,
      state,
      (event) => this.own?.(event as Circus.AsyncEvent, state),
      (test) => snapshots.forget(test),
    )
  }

  /** Adds what the core wants to know, and Jest's result does not say. */
  annotate(result: AnnotatedResult): void {
    if (!this.circus) return
    const { rootDescribeBlock, unhandledErrors } = this.circus.state
    const tests = testsIn(rootDescribeBlock)
    const assertions: AnnotatedAssertion[] = result.testResults
    for (const [index, test] of tests.length === assertions.length ? tests.entries() : []) {
      const [outcome, usualTimeout] = [this.known.outcomes.get(test), this.usualTimeouts.get(test)]
      const assertion = assertions[index]
      if (assertion && (outcome || usualTimeout))
        assertion.testfilter = { ...outcome, usualTimeout }
    }
    if (!result.testExecError) return
    result.testfilter = [...unhandledErrors].flatMap((error) => {
      // Only the error of an `afterAll` comes paired with its place.
      const kind = Array.isArray(error) ? 'teardown' : 'unhandled'
      return [...causesOf(thrownValue(error))].map(({ message, stack }): SuiteError => ({
        titles: [],
        message,
        stack,
        kind,
      }))
    })
  }

  /** Gives what to throw: an error that the main process knows again, however it travels there. */
  async reportLoadError(error: unknown): Promise<unknown> {
    if (this.hasAsked) return error
    const causes = causesOf(error)
    await this.verdictOn(() => ({ kind: 'suite', title: '', children: causes }))
    return Object.assign(new Error(), { message: causes[0]?.message, stack: causes[0]?.stack })
  }

  private async verdictOn(tree: () => CollectedSuite): Promise<NodeVerdict> {
    this.hasAsked = true
    let verdict: FileVerdict
    try {
      verdict = await this.ask(tree())
    } catch (error) {
      throw ourFailure(error)
    }
    if ('failure' in verdict) throw withoutStack(verdict.failure)
    return verdict
  }
}

export function ourFailure(cause: unknown): Error {
  return withoutStack(OUR_FAILURE + (causesOf(cause)[0]?.message ?? ''))
}

function withoutStack(message: string): Error {
  return Object.assign(new Error(message), { stack: message })
}
