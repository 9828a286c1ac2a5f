// `file:line` in a selector. A position is matched as a title that no test can have, which the tests
// around that line are given as an alias, followed by the titles of what it points at.
// So precedence and stale rules need no case of their own.
import type { CollectedNode, CollectedSuite, Position } from '../model/protocol.js'
import type { CallRange } from '../model/scanner.js'
import { DEEP } from '../model/selectors/segment.js'
import type { Rule } from '../rules/rule.js'

const MARK = '\0'

export function positionTitle({ line, column }: Position): string {
  return `${MARK}${line}:${column ?? ''}`
}

export function isPositionTitle(title: string | undefined): boolean {
  return title?.startsWith(MARK) === true
}

/** The rule as a selection reads it. */
export function pointing(rule: Rule): Rule {
  const { position } = rule.selector
  if (!position) return rule
  const titles = [DEEP, positionTitle(position)]
  return { ...rule, selector: { ...rule.selector, paths: position.paths, titles } }
}

/** The innermost tests or suites that are declared around `target`: several for a table or a loop. */
export function nodesAt(
  target: Position,
  file: CollectedSuite,
  calls: readonly CallRange[],
): CollectedNode[] {
  const around = calls.filter(({ start, end }) => isBetween(start, target, end))
  const within = (suite: CollectedSuite): CollectedNode[] =>
    suite.children.flatMap((node) => {
      if (node.kind === 'error') return []
      const { position } = node
      // Without the source's calls, only the line on which a declaration starts is known.
      const isAround =
        position &&
        (calls.length === 0
          ? position.line === target.line
          : around.some(({ start, head }) => isBetween(start, position, head)))
      const inner = node.kind === 'suite' ? within(node) : []
      return inner.length === 0 && isAround ? node : inner
    })
  return within(file)
}

/** A position without a column is its whole line. */
function isBetween(start: Position, position: Position, end: Position): boolean {
  const compare = ({ line, column = 0 }: Position): number =>
    position.line - line || (position.column ?? column) - column
  return compare(start) >= 0 && compare(end) <= 0
}
