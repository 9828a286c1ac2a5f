// How a module's own functions are called, and what they pass on.
import type { CallExpression, Node } from 'oxc-parser'
import { isFunction, lastName, unwrap, type AnyFunction } from '../syntax/nodes.js'
import type { ModuleIndex } from './module-index.js'

/** The function that a call runs and its arguments, also for `f.call(self, …)`. */
export function invocationOf({ callee, arguments: values }: CallExpression): {
  target: Node
  values: readonly Node[]
} {
  const target = unwrap(callee)
  return target.type === 'MemberExpression' && lastName(target) === 'call'
    ? { target: unwrap(target.object), values: values.slice(1) }
    : { target, values }
}

/** The function of this module that an expression stands for, if the source shows it. */
export function functionOf(node: Node | undefined, index: ModuleIndex): AnyFunction | undefined {
  const value = node && index.initialValue(node)
  return isFunction(value) ? value : undefined
}

/** The expressions that refer to a function: the uses of its name, or else itself. */
export function referencesTo(node: AnyFunction, index: ModuleIndex): Node[] {
  const named = node.id ? index.usesOf(node.id.name, node.id) : []
  const parent = node.parent
  if (node.type === 'FunctionDeclaration' && parent) {
    const uses = node.id ? index.usesOf(node.id.name, node) : []
    return parent.type.startsWith('Export') ? [...uses, node] : uses
  }
  if (parent?.type !== 'VariableDeclarator' || parent.id.type !== 'Identifier') {
    return [...named, node]
  }
  const uses = [...named, ...index.usesOf(parent.id.name, parent)]
  return isExported(parent) ? [...uses, node] : uses
}

/** The call that runs an expression, directly or by `.call`. */
export function callOf(node: Node): CallExpression | undefined {
  const parent = node.parent
  const call = parent?.type === 'MemberExpression' ? parent.parent : parent
  return call?.type === 'CallExpression' && invocationOf(call).target === node ? call : undefined
}

/** Whether a variable is declared by `export const` or the like. */
export function isExported(declarator: Node): boolean {
  return declarator.parent?.parent?.type === 'ExportNamedDeclaration'
}

/** The function around a call, if it passes its own first argument on to the call unchanged. */
export function wrapperAround(call: CallExpression, index: ModuleIndex): AnyFunction | undefined {
  const around = index.functionAround(call)
  const isApplied = lastName(call.callee) === 'apply'
  const first = isApplied ? call.arguments[1] : invocationOf(call).values[0]
  if (!around || !first) return undefined
  const isList = isApplied || first.type === 'SpreadElement'
  const passed = unwrap(first.type === 'SpreadElement' ? first.argument : first)
  if (passed.type !== 'Identifier' || index.ownerOf(passed.name, passed) !== around)
    return undefined
  const [parameter] = around.params
  const own = parameter?.type === 'RestElement' && isList ? parameter.argument : parameter
  const isArguments = isList && passed.name === 'arguments'
  const isFirst = own?.type === 'Identifier' && own.name === passed.name
  if (!isArguments && (!isFirst || isList === (own === parameter))) return undefined
  const isChanged = (name: string, isItems: boolean): boolean =>
    index.usesOf(name, passed).some((use) => use !== own && mayChange(use, isItems, index))
  // In a sloppy function, the first parameter is the first of `arguments`.
  if (!isList && around.type !== 'ArrowFunctionExpression' && isChanged('arguments', true))
    return undefined
  if (isArguments && own?.type === 'Identifier' && isChanged(own.name, false)) return undefined
  return isChanged(passed.name, isList) ? undefined : around
}

/** Whether a use of a parameter may change it, or for a list of arguments, its first item. */
function mayChange(use: Node, isList: boolean, index: ModuleIndex): boolean {
  if (index.isAssigned(use)) return true
  const parent = use.parent
  if (!isList || parent?.type === 'SpreadElement') return false
  if (parent?.type === 'CallExpression') return lastName(parent.callee) !== 'apply'
  if (parent?.type !== 'MemberExpression') return true
  const key = lastName(parent)
  if (!parent.computed) return !/^(?:length|at|slice|find\w*|some|every)$/.test(key ?? '')
  return index.isAssigned(parent) && (key === undefined || key === '0')
}
