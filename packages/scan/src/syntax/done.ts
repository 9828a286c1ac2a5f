import type { Node } from 'oxc-parser'
import { childrenOf, isFunction, lastName, nameOf } from './nodes.js'
import { parseModule } from './parse.js'
import { scriptsIn } from './scripts.js'

/** Whether a function in the file has a parameter `done`, other than that of a `new Promise`. */
export function takesDone(file: string, source: string): boolean {
  const visit = (node: Node, isExecutor = false): boolean =>
    (!isExecutor && isFunction(node) && node.params.some((each) => nameOf(each) === 'done')) ||
    childrenOf(node).some((child) =>
      visit(child, node.type === 'NewExpression' && lastName(node.callee) === 'Promise'),
    )
  return scriptsIn(file, source).some(({ code, language }) =>
    visit(parseModule(file, code, language).program),
  )
}
