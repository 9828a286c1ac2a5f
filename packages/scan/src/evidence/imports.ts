// Finds what a package's module imports other than by `import` statements.
import type { Node } from 'oxc-parser'
import { isRequireName } from '../api/imports.js'
import type { ModuleImport } from '../facts.js'
import { childrenOf, lastName, textOf } from '../syntax/nodes.js'
import { ValueTracker } from './value-tracker.js'
import type { ModuleIndex } from './module-index.js'

/** Each literal specifier that is passed to `import()`, or to `require` under any name. */
export function dynamicImports(index: ModuleIndex): ModuleImport[] {
  const tracker = new ValueTracker(index)
  const imports: ModuleImport[] = []
  const add = (name: Node | undefined, kind: ModuleImport['kind']): void => {
    for (const specifier of name ? possibleStrings(name, index) : [])
      imports.push({ specifier, kind })
  }
  for (const node of index.nodes) {
    if (isRequire(node)) tracker.add(node, 'require')
    else if (node.type === 'ImportExpression') add(node.source, 'import')
    else if (node.type === 'TSExternalModuleReference') add(node.expression, 'require')
  }
  tracker.run()
  for (const node of index.nodes) {
    const isRequireCall = node.type === 'CallExpression' && tracker.has(node.callee, 'require')
    if (isRequireCall) add(node.arguments[0], 'require')
  }
  return imports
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

/** The string literals that an expression may evaluate to. */
function possibleStrings(expression: Node, index: ModuleIndex, seen = new Set<Node>()): string[] {
  const node = index.initialValue(expression)
  if (seen.has(node)) return []
  seen.add(node)
  if (node.type === 'Identifier') return possibleStrings(node, index, seen)
  if (node.type !== 'ConditionalExpression' && node.type !== 'LogicalExpression')
    return textOf(node) === '' ? [] : [textOf(node)]
  return childrenOf(node)
    .slice(-2)
    .flatMap((choice) => possibleStrings(choice, index, seen))
}
