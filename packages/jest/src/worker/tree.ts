import type { Circus } from '@jest/types'
import {
  NO_TEST_IN_FILE,
  type CollectedNode,
  type CollectedSuite,
  type Expectation,
  type NodeVerdict,
} from '#core/worker'
import type { BrokenBlocks } from './load-errors.js'

type Node = Circus.DescribeBlock | Circus.TestEntry

export function testsIn(block: Circus.DescribeBlock): Circus.TestEntry[] {
  return block.children.flatMap((child) => (child.type === 'test' ? child : testsIn(child)))
}

/** The name that `-t` and snapshots go by. */
export function fullName({ name, parent }: Node): string {
  return parent?.parent ? `${fullName(parent)} ${name}` : name
}

export function collect(state: Circus.State, broken: BrokenBlocks): CollectedSuite {
  const isIdle = (test: Circus.TestEntry): boolean =>
    test.mode === 'skip' ||
    test.mode === 'todo' ||
    test.parent.mode === 'skip' ||
    (state.hasFocusedTests && test.mode === undefined) ||
    state.testNamePattern?.test(fullName(test)) === false
  const childrenOf = (block: Circus.DescribeBlock): CollectedNode[] =>
    broken.errorsOf(block) ??
    block.children.map((child) =>
      child.type === 'test'
        ? { kind: 'test', title: child.name, idle: isIdle(child) }
        : { kind: 'suite', title: child.name, children: childrenOf(child) },
    )
  const root = state.rootDescribeBlock
  const isEmpty = testsIn(root).length === 0
  return {
    kind: 'suite',
    title: '',
    children: isEmpty ? [{ kind: 'error', message: NO_TEST_IN_FILE }] : childrenOf(root),
  }
}

export interface Applied {
  readonly skipped: Circus.TestEntry[]
  readonly expectations: Map<Circus.TestEntry, Expectation>
}

/** Skips and orders. Errors are left to the main process, which adds them to the result. */
export function applyVerdict(
  root: Circus.DescribeBlock,
  verdict: NodeVerdict,
  broken: BrokenBlocks,
): Applied {
  const applied: Applied = { skipped: [], expectations: new Map() }
  function apply(block: Circus.DescribeBlock, { left, children = [] }: NodeVerdict): void {
    // jest-circus would run these for the sake of a `todo`.
    if (left)
      block.hooks = block.hooks.filter(({ type }) => type !== 'beforeAll' && type !== 'afterAll')
    const declared = broken.errorsOf(block) ? [] : block.children
    block.children = children.flatMap((childVerdict) => {
      const child = declared[childVerdict.index]
      if (child?.type === 'describeBlock') apply(child, childVerdict)
      else if (child && childVerdict.skip !== undefined) {
        child.mode = 'skip'
        applied.skipped.push(child)
      } else if (child && childVerdict.expectation)
        applied.expectations.set(child, childVerdict.expectation)
      return child ?? []
    })
  }
  apply(root, verdict)
  return applied
}

/** An error whose stack points at the test's declaration. */
export function errorAt({ asyncError }: Circus.TestEntry, message: string): Error {
  const frames = String((asyncError as Error).stack)
    .split('\n')
    .filter((line) => /^\s+at /.test(line))
  return Object.assign(new Error(message), { stack: [message, ...frames].join('\n') })
}
