// Finds what a package's module loads other than by `import` statements.
import type { CallExpression, Node } from 'oxc-parser'
import { isRequireName } from '../api/loads.js'
import type { ModuleLoad } from '../facts.js'
import { childrenOf, lastName, textOf } from '../syntax/nodes.js'
import { Flow } from './flow.js'
import type { References } from './references.js'

/** Each name that the source spells for an `import()`, or for `require` under any name. */
export function calledLoads(index: References): ModuleLoad[] {
  const flow = new Flow(index)
  const loads: ModuleLoad[] = []
  const calls: CallExpression[] = []
  const add = (name: Node | undefined, kind: ModuleLoad['kind']): void => {
    for (const specifier of name ? namesIn(name, index) : []) loads.push({ specifier, kind })
  }
  for (const node of index.nodes) {
    if (isRequire(node)) flow.add(node, 'require')
    if (node.type === 'CallExpression') calls.push(node)
    else if (node.type === 'ImportExpression') add(node.source, 'import')
    else if (node.type === 'TSExternalModuleReference') add(node.expression, 'require')
  }
  flow.findEvidence()
  for (const call of calls) if (flow.has(call.callee, 'require')) add(call.arguments[0], 'require')
  return loads
}

/** `require`, or a call of `createRequire`, which a minifier may have renamed. */
function isRequire(node: Node): boolean {
  if (node.type === 'Identifier' || node.type === 'MemberExpression') {
    const name = lastName(node)
    return isRequireName(name) || name === 'requireActual'
  }
  if (node.type !== 'CallExpression' || !node.arguments[0]) return false
  const [from] = node.arguments
  const isMeta = from.type === 'MemberExpression' && from.object.type === 'MetaProperty'
  return isMeta || lastName(from) === '__filename' || lastName(node.callee) === 'createRequire'
}

/** The strings that an expression may be, as far as it spells them. */
function namesIn(expression: Node, index: References, seen = new Set<Node>()): string[] {
  const node = index.initialValue(expression)
  if (seen.has(node)) return []
  seen.add(node)
  if (node.type === 'Identifier') return namesIn(node, index, seen)
  if (node.type !== 'ConditionalExpression' && node.type !== 'LogicalExpression')
    return textOf(node) === '' ? [] : [textOf(node)]
  return childrenOf(node)
    .slice(-2)
    .flatMap((choice) => namesIn(choice, index, seen))
}
