import { pathToFileURL } from 'node:url'
import type { Circus } from '@jest/types'
import {
  NO_TEST_IN_FILE,
  type CollectedNode,
  type CollectedSuite,
  type NodeVerdict,
  type Position,
} from '#core/worker'
import type { BrokenBlocks } from './load-errors.js'

export type Node = Circus.DescribeBlock | Circus.TestEntry

export function testsIn(block: Circus.DescribeBlock): Circus.TestEntry[] {
  return block.children.flatMap((child) => (child.type === 'test' ? child : testsIn(child)))
}

/** The name that `-t` and snapshots go by. */
export function fullName({ name, parent }: Node): string {
  return parent?.parent ? `${fullName(parent)} ${name}` : name
}

/** The tests that jest-circus has collected, as the core's tree. */
export function collect(
  state: Circus.State,
  broken: BrokenBlocks,
  positions: ReadonlyMap<Node, Position>,
): CollectedSuite {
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
        ? { kind: 'test', title: child.name, idle: isIdle(child), position: positions.get(child) }
        : {
            kind: 'suite',
            title: child.name,
            children: childrenOf(child),
            position: positions.get(child),
          },
    )
  const root = state.rootDescribeBlock
  const isEmpty = testsIn(root).length === 0
  return {
    kind: 'suite',
    title: '',
    children: isEmpty ? [{ kind: 'error', message: NO_TEST_IN_FILE }] : childrenOf(root),
  }
}

/** Skips and orders, and gives each node's verdict. Errors are left to the main process. */
export function applyVerdict(
  root: Circus.DescribeBlock,
  fileVerdict: NodeVerdict,
  broken: BrokenBlocks,
): Map<Node, NodeVerdict> {
  const verdicts = new Map<Node, NodeVerdict>()
  function apply(node: Node, verdict: NodeVerdict): Node {
    verdicts.set(node, verdict)
    if (node.type === 'test') {
      if (verdict.skip !== undefined) node.mode = 'skip'
      return node
    }
    // jest-circus would run these for the sake of a `todo`.
    if (verdict.left) node.hooks = node.hooks.filter(({ type }) => type.endsWith('Each'))
    const declared = broken.errorsOf(node) ? [] : node.children
    node.children = (verdict.children ?? []).flatMap((inner) => {
      const child = declared[inner.index]
      return child ? apply(child, inner) : []
    })
    return node
  }
  apply(root, fileVerdict)
  return verdicts
}

/** The innermost frame in `file` of the call that is under way. Jest maps stacks back to the source. */
export function positionIn(file: string): Position | undefined {
  const names = [file, pathToFileURL(file).href]
  for (const frame of String(new Error().stack).split('\n')) {
    const [, place = '', line, column] = /^(.*):(\d+):(\d+)\)?$/.exec(frame) ?? []
    if (names.some((name) => place.endsWith(name)))
      return { line: Number(line), column: Number(column) }
  }
  return undefined
}

/** An error whose stack points at the test's declaration. */
export function errorAt({ asyncError }: Circus.TestEntry, message: string): Error {
  const frames = String((asyncError as Error).stack)
    .split('\n')
    .filter((line) => /^\s+at /.test(line))
  return Object.assign(new Error(message), { stack: [message, ...frames].join('\n') })
}
