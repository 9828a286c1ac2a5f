import type { ExportNamedDeclaration, Node } from 'oxc-parser'
import { API_MODULES } from '../api/names.js'
import { DoubtError } from '../doubt.js'
import { simpleBindings } from '../syntax/scope.js'
import { isErased, keyOf, lastName, nameOf, unwrap } from '../syntax/nodes.js'
import type { Context, Walk } from './walk.js'

/** Walks a top-level statement if it is an export, in ESM or CommonJS. Returns whether it is. */
export function walkExport(walker: Walk, node: Node, at: Context): boolean {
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
  const { left, operator, right } = node.expression
  if (operator !== '=' || left.type !== 'MemberExpression') return false
  const value = unwrap(right)
  const name = lastName(left)
  const isNamed = isModuleExports(unwrap(left.object)) || nameOf(unwrap(left.object)) === 'exports'
  if (isNamed && name !== undefined) exportValue(walker, name, value, at)
  else if (!isModuleExports(left)) return false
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

function walkNamedExport(walker: Walk, node: ExportNamedDeclaration, at: Context): void {
  const { declaration, source } = node
  if (declaration && !isErased(declaration)) {
    walker.visit(declaration, at)
    const patterns =
      declaration.type === 'VariableDeclaration'
        ? declaration.declarations.map(({ id }) => id)
        : [declaration.id]
    for (const { name } of patterns.flatMap((id) => (id && simpleBindings(id)) ?? [])) {
      const value = walker.values.ofName(name, at.scope)
      if (!walker.exports.add(name, value)) walker.escapes.checkValue(value, declaration)
    }
  }
  for (const entry of node.specifiers) {
    if (isErased(entry)) continue
    const name = nameOf(entry.exported) ?? ''
    if (!source) exportValue(walker, name, entry.local, at)
    else {
      const api = { kind: 'module', specifier: source.value } as const
      const isApi = API_MODULES.has(source.value)
      const value = isApi ? walker.values.member(api, nameOf(entry.local)) : undefined
      if (!walker.exports.add(name, value)) walker.escapes.checkValue(value, entry)
    }
  }
}

function exportValue(walker: Walk, name: string, node: Node, at: Context): void {
  if (walker.exports.add(name, walker.values.of(node, at.scope))) walker.visitInside(node, at)
  else walker.visit(node, at)
}

function exportAll(walker: Walk, node: Node, at: Context): void {
  const value = walker.values.of(node, at.scope)
  if (value?.kind !== 'module') {
    walker.exports.addUnknown()
    return walker.visit(node, at)
  }
  walker.exports.addAll(value.specifier)
  if (value.specifier !== undefined) walker.values.assumeAll(value.specifier)
  walker.visitInside(node, at)
}

function isModuleExports(node: Node): boolean {
  const isOfModule = node.type === 'MemberExpression' && nameOf(node.object) === 'module'
  return isOfModule && lastName(node) === 'exports'
}
