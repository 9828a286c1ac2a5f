// Tells the watch of `hangAfter` what runs, and how long that may take.
import type { Circus } from '@jest/types'
import type { Watch } from '#core'
import { testsIn, type Node } from './tree.js'

const titlesOf = ({ name, parent }: Node): string[] => (parent ? [...titlesOf(parent), name] : [])

export function reportTo(watch: Watch, event: Circus.Event, state: Circus.State): void {
  const enter = (node: Node, timeout?: number | null, isConcurrent = false): void =>
    watch.enter(node, titlesOf(node), { timeout: timeout || state.testTimeout, isConcurrent })
  if (event.name === 'run_start') {
    const tests = testsIn(state.rootDescribeBlock)
    watch.declare(tests.map((test) => [test, titlesOf(test)]))
    // Jest 29 calls these early, with no event.
    for (const test of tests.filter(({ concurrent, fn }) => concurrent && fn?.length === 0)) {
      const fn = test.fn as () => Promise<unknown>
      test.fn = function (): Promise<unknown> {
        enter(test, test.timeout, true)
        return fn.call(this)
      }
    }
  } else if (event.name === 'test_started') enter(event.test, event.test.timeout)
  else if (event.name === 'test_done') watch.leave(event.test)
  else if (event.name === 'hook_start') {
    const { type, parent, timeout } = event.hook
    if (type.endsWith('All')) enter(parent, timeout)
    else watch.allow(timeout || state.testTimeout)
  } else if (event.name === 'hook_success' || event.name === 'hook_failure') {
    if (event.hook.type.endsWith('All')) watch.leave(event.hook.parent)
  }
}
