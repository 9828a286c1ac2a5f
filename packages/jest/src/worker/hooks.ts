// Listens to jest-circus while it runs one file.
import type { JestEnvironment } from '@jest/environment'
import type { Circus } from '@jest/types'
import { causesOf, type CollectedSuite, type FileVerdict, type NodeVerdict } from '#core/worker'
import { OUR_FAILURE } from '../channel.js'
import { KnownFailures } from './known-failures.js'
import { BrokenBlocks } from './load-errors.js'
import { Snapshots } from './snapshots.js'
import { applyVerdict, collect, testsIn } from './tree.js'

export class Hooks {
  readonly known: KnownFailures = new KnownFailures()
  private readonly broken = new BrokenBlocks()
  private snapshots: Snapshots | undefined
  private state: Circus.State | undefined
  private hasAsked = false

  constructor(
    private readonly environment: JestEnvironment,
    private readonly ask: (collected: CollectedSuite) => Promise<FileVerdict>,
  ) {
    const own = environment.handleTestEvent?.bind(environment)
    // The user's handler goes first, so that a test which it adds or renames is filtered too.
    environment.handleTestEvent = ((event: Circus.Event, state: Circus.State): unknown => {
      const pending: unknown = own?.(event as Circus.AsyncEvent, state)
      const isAwaited = event.name === 'run_start' || event.name === 'run_finish'
      return isAwaited
        ? Promise.resolve(pending).then(() => this.handle(event, state))
        : (this.handle(event, state) ?? pending)
    }) as Circus.EventHandler
  }

  private handle(event: Circus.Event, state: Circus.State): Promise<void> | undefined {
    this.known.observe(event)
    this.snapshots?.observe(event)
    if (event.name === 'setup') {
      this.state = state
      this.snapshots = new Snapshots(event.runtimeGlobals.expect)
      this.broken.guard([event.runtimeGlobals, this.environment.global], state)
    }
    // `test_start` would be too late: `beforeAll` has run by then, and on Jest 29 concurrent tests.
    if (event.name === 'run_start') return this.decide()
    if (event.name === 'run_finish')
      this.snapshots?.settle(this.known.judge(testsIn(state.rootDescribeBlock)))
    return undefined
  }

  async decide(): Promise<void> {
    const { state, snapshots, broken, known } = this
    if (!state || !snapshots) return
    const verdict = await this.verdictOn(() => collect(state, broken))
    const declared = testsIn(state.rootDescribeBlock)
    const { skipped, expectations } = applyVerdict(state.rootDescribeBlock, verdict, broken)
    known.expect(expectations)
    const ordered = testsIn(state.rootDescribeBlock)
    snapshots.protect({ declared, ordered, skipped, broken: broken.blocks(), expectations })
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
