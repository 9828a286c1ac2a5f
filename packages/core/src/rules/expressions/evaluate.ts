import type { ExpressionNode, Term } from './parse.js'

/** `undefined` is "not known yet". */
export type Truth = boolean | undefined

/** Evaluates an expression in which some terms may be unknown, as tags are before a file is loaded. */
export function evaluate(node: ExpressionNode, truthOf: (term: Term) => Truth): Truth {
  if (node.op === 'term') return truthOf(node)
  if (node.op === 'not') return not(evaluate(node.operand, truthOf))
  const decisive = node.op === 'or'
  let result: Truth = !decisive
  for (const operand of node.operands) {
    const truth = evaluate(operand, truthOf)
    if (truth === decisive) return decisive
    if (truth === undefined) result = undefined
  }
  return result
}

export function not(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth
}
