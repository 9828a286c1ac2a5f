import { types } from 'node:util'
import type { Circus } from '@jest/types'
import { causesOf, type CollectedError } from '#core/worker'

type Callable = ((...parameters: unknown[]) => unknown) & Record<string, unknown>

/** Keeps a throwing `describe` from taking its whole file down, and remembers what it threw. */
export class BrokenBlocks {
  private readonly errors = new Map<Circus.DescribeBlock, CollectedError[]>()

  errorsOf(block: Circus.DescribeBlock): CollectedError[] | undefined {
    return this.errors.get(block)
  }

  blocks(): Circus.DescribeBlock[] {
    return [...this.errors.keys()]
  }

  /** `holders` are where tests get `describe` from: the global object, and `@jest/globals`. */
  guard(holders: readonly object[], state: Circus.State): void {
    const guarded = new Map<unknown, Callable>()
    const guard = (describe: Callable): Callable => {
      let wrapper = guarded.get(describe)
      if (wrapper) return wrapper
      guarded.set(describe, (wrapper = Object.assign(this.guardCall(describe, state), describe)))
      const { each, only, skip } = describe as Partial<Record<string, Callable>>
      if (each)
        wrapper.each = (...table: unknown[]): Callable =>
          this.guardCall(each(...table) as Callable, state)
      if (only) wrapper.only = guard(only)
      if (skip) wrapper.skip = guard(skip)
      return wrapper
    }
    const [source = {}] = holders as Record<string, Callable | undefined>[]
    for (const name of ['describe', 'fdescribe', 'xdescribe']) {
      const describe = source[name]
      for (const holder of holders as Record<string, unknown>[]) {
        if (describe && holder[name] === describe) holder[name] = guard(describe)
      }
    }
  }

  private guardCall(describe: Callable, state: Circus.State): Callable {
    const attempt = (run: () => unknown, isOurs: () => boolean): unknown => {
      const { currentDescribeBlock, hasFocusedTests } = state
      try {
        return run()
      } catch (error) {
        if (state.hasStarted || !isOurs()) throw error
        this.markBroken(state.currentDescribeBlock, error)
        // A `.only` in what was thrown away must not silence the rest of the file.
        Object.assign(state, { currentDescribeBlock, hasFocusedTests })
        return undefined
      }
    }
    // The body is guarded so that the other rows of `.each` go on, and the call for what
    // jest-circus throws itself once the block is open, as it does for an async body.
    const guarded = (...parameters: unknown[]): unknown => {
      const parent = state.currentDescribeBlock
      const isOpen = (): boolean => state.currentDescribeBlock !== parent
      const [, body] = parameters
      if (typeof body === 'function') {
        parameters[1] = (...row: unknown[]): unknown =>
          attempt(() => callBody(body as Callable, row), isOpen)
      }
      return attempt(() => describe(...parameters), isOpen)
    }
    return guarded as Callable
  }

  private markBroken(block: Circus.DescribeBlock, error: unknown): void {
    this.errors.set(block, causesOf(error))
    block.hooks = []
    // Until the run starts, so that jest-circus does not object to hooks around a block with no test.
    block.children = [{ type: 'test', name: '', mode: 'skip', parent: block } as Circus.TestEntry]
  }
}

/**
 * jest-circus refuses a body that returns a promise. What it would do after an `await` is then out
 * of place: its tests would land in another block, and its rejection would end the process.
 */
function callBody(body: Callable, row: unknown[]): unknown {
  const returned = types.isAsyncFunction(body) ? Promise.resolve() : body(...row)
  if (types.isPromise(returned)) returned.catch(() => {})
  return returned
}
