// Finds what a package's module loads other than by `import` statements.
import type { Node } from 'oxc-parser'
import { isRequireName } from '../api/loads.js'
import type { ModuleLoad } from '../facts.js'
import { childrenOf, lastName, textOf } from '../syntax/nodes.js'
import { Flow } from './flow.js'
import type { References } from './references.js'

/** Each name that the source spells for an `import()`, or for `require` under any name. */
export function calledLoads(index: References): ModuleLoad[] {
  const flow = new Flow(index)
  for (const node of index.nodes) if (isRequire(node)) flow.add(node, 'require')
  flow.findEvidence()
  const loads = (name: Node | undefined, kind: ModuleLoad['kind']): ModuleLoad[] =>
    (name ? namesIn(name, index) : []).map((specifier) => ({ specifier, kind }))
  return index.nodes.flatMap((node) => {
    if (node.type === 'ImportExpression') return loads(node.source, 'import')
    if (node.type === 'TSExternalModuleReference') return loads(node.expression, 'require')
    const isLoad = node.type === 'CallExpression' && flow.has(node.callee, 'require')
    return isLoad ? loads(node.arguments[0], 'require') : []
  })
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
