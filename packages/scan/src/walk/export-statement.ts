import type { ExportNamedDeclaration, Node } from 'oxc-parser'
import { commonJsTarget } from '../api/exports.js'
import { API_MODULES } from '../api/names.js'
import { DoubtError } from '../doubt.js'
import { plainParts } from '../syntax/scope.js'
import { isErased, keyOf, spelledName, unwrap } from '../syntax/nodes.js'
import type { Position, Walk } from './walk.js'

/** Walks a top-level statement if it exports something, and says whether it did. */
export function walkExport(walker: Walk, node: Node, at: Position): boolean {
  if (isErased(node)) return true
  if (node.type === 'ExportAllDeclaration') {
    if (!API_MODULES.has(node.source.value)) return true
    if (node.exported) throw new DoubtError('exports the test API under a name', node)
    walker.exports.addAll(node.source.value)
    walker.values.assumeAll(node.source.value)
    return true
  }
  if (node.type === 'ExportNamedDeclaration') {
    walkNamedExport(walker, node, at)
    return true
  }
  if (node.type !== 'ExpressionStatement' || node.expression.type !== 'AssignmentExpression') {
    return false
  }
  const target = commonJsTarget(node.expression)
  if (!target) return false
  const value = unwrap(node.expression.right)
  if (target.name !== undefined) exportValue(walker, target.name, value, at)
  else if (value.type !== 'ObjectExpression') exportAll(walker, value, at)
  else {
    for (const property of value.properties) {
      const key = keyOf(property)
      if (property.type === 'SpreadElement') exportAll(walker, property.argument, at)
      else if (key === undefined) exportAll(walker, property, at)
      else exportValue(walker, key, property.value, at)
    }
  }
  return true
}

function walkNamedExport(walker: Walk, node: ExportNamedDeclaration, at: Position): void {
  const { declaration, source } = node
  if (declaration && !isErased(declaration)) {
    walker.use(declaration, at)
    const patterns =
      declaration.type === 'VariableDeclaration'
        ? declaration.declarations.map(({ id }) => id)
        : [declaration.id]
    for (const { name } of patterns.flatMap((id) => (id && plainParts(id)) ?? [])) {
      const value = walker.values.ofName(name, at.scope)
      if (!walker.exports.add(name, value)) walker.escapes.value(value, declaration)
    }
  }
  for (const entry of node.specifiers) {
    if (isErased(entry)) continue
    const name = spelledName(entry.exported) ?? ''
    if (!source) exportValue(walker, name, entry.local, at)
    else {
      const value = API_MODULES.has(source.value)
        ? walker.values.member(
            { kind: 'module', specifier: source.value },
            spelledName(entry.local),
          )
        : undefined
      if (!walker.exports.add(name, value)) walker.escapes.value(value, entry)
    }
  }
}

function exportValue(walker: Walk, name: string, node: Node, at: Position): void {
  if (walker.exports.add(name, walker.values.of(node, at.scope))) walker.enter(node, at)
  else walker.use(node, at)
}

function exportAll(walker: Walk, node: Node, at: Position): void {
  const value = walker.values.of(node, at.scope)
  if (value?.kind !== 'module') {
    walker.exports.addUnknown()
    return walker.use(node, at)
  }
  walker.exports.addAll(value.specifier)
  if (value.specifier !== undefined) walker.values.assumeAll(value.specifier)
  walker.enter(node, at)
}
