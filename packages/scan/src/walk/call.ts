import type { CallExpression, Node } from 'oxc-parser'
import { isTestFunction, type TestFunction } from '../api/values.js'
import { DoubtError } from '../doubt.js'
import { isGlobImport } from '../api/globs.js'
import { importedSpecifier } from '../api/imports.js'
import { TEST_FUNCTIONS } from '../api/names.js'
import { ANY_SUITE } from '../titles/declared-tests.js'
import { rowTitles } from '../titles/row-titles.js'
import { followConstants, type Scope } from '../syntax/scope.js'
import {
  entriesOf,
  isFunction,
  isRegExpTest,
  lastName,
  unwrap,
  type AnyFunction,
} from '../syntax/nodes.js'
import { readTags } from '../titles/tags-option.js'
import { exactString, shapeOf } from '../syntax/strings.js'
import type { Context, Walk } from './walk.js'

/** Vitest moves these calls to the top of the file, even out of a test. */
const HOISTED_CALL = /\.\s*(?:mock|hoisted)\s*[(<]/

/** Walks a call, and records the test, suite or import if it is one. */
export function walkCall(walker: Walk, call: CallExpression, at: Context): void {
  const callee = walker.values.of(call.callee, at.scope)
  if (isTestFunction(callee)) return walkTestCall(walker, call, callee, at)
  if (callee?.kind !== 'builder' && callee?.kind !== 'hook') return walkOtherCall(walker, call, at)
  walker.visitInside(call.callee, at)
  for (const argument of call.arguments) {
    if (callee.kind !== 'builder') walkTestArgument(walker, argument, at)
    else if (callee.name.endsWith('If')) walker.visitCondition(argument, at)
    else walker.visit(argument, at)
  }
}

function walkTestCall(walker: Walk, call: CallExpression, callee: TestFunction, at: Context): void {
  const [title, ...rest] = call.arguments
  if (!title || call.arguments.some((argument) => argument.type === 'SpreadElement')) {
    throw new DoubtError(`declares a ${callee.kind} with unknown arguments`, call)
  }
  walker.visitInside(call.callee, at)
  if (title.type !== 'Literal') walker.visit(title, at)
  const shape = shapeOf(title, at.scope)
  const titles = callee.table ? rowTitles(shape, callee.table) : [shape]
  const tags = callee.hasUnknownTags ? null : readTags(rest[0], at.scope)
  const paths = callee.inAnySuite ? ANY_SUITE : at.paths
  if (callee.kind === 'test') {
    walker.declared.addTest(paths, titles, tags)
    for (const argument of rest) walkTestArgument(walker, argument, at)
    return
  }
  const inside = { scope: at.scope, paths: walker.declared.addSuite(paths, titles, tags) }
  const body = rest.map(unwrap).find(isFunction)
  for (const argument of rest) {
    if (unwrap(argument) === body) continue
    if (!body && !callee.table) checkNamedBody(walker, argument, at.scope)
    walker.visit(argument, at)
  }
  if (body)
    walker.visitFunction(body, inside, callee.table ? undefined : testParameter(walker, body))
}

/** Skips the body of a test or hook, which runs only after all tests have been collected. */
function walkTestArgument(walker: Walk, argument: Node, at: Context): void {
  const code = walker.source.slice(argument.start, argument.end)
  if (!isFunction(unwrap(argument)) || HOISTED_CALL.test(code)) walker.visit(argument, at)
}

/** The name of the parameter in which a suite's body receives `test` from Vitest, if it has one. */
function testParameter(walker: Walk, body: AnyFunction): string | undefined {
  const [first] = body.params.filter((parameter) => lastName(parameter) !== 'this')
  const readsArguments =
    body.type !== 'ArrowFunctionExpression' &&
    /\barguments\s*[[.,;)\]\n]/.test(walker.source.slice(body.start, body.end))
  if (readsArguments || (first && first.type !== 'Identifier')) {
    throw new DoubtError('has a suite that takes the test API as an argument', body)
  }
  return first && lastName(first)
}

/** Throws unless a suite's body that is defined elsewhere is known to have no such parameter. */
function checkNamedBody(walker: Walk, argument: Node, scope: Scope): void {
  const { node } = followConstants(argument, scope)
  if (node.type === 'Literal' || node.type === 'ObjectExpression') return
  if (!isFunction(node) || testParameter(walker, node) !== undefined) {
    throw new DoubtError('has a suite whose body comes from elsewhere', argument)
  }
}

function walkOtherCall(walker: Walk, call: CallExpression, at: Context): void {
  walker.recordImport(call, at)
  if (isGlobImport(call)) return
  walker.escapes.checkCall(call, at.scope)
  const callee = unwrap(call.callee)
  const isKnownCall = importedSpecifier(call) !== undefined || isRegExpTest(call)
  if (isSyncFunction(callee)) walker.visitFunction(callee, at)
  else if (isKnownCall && !walker.values.of(callee, at.scope)) walker.visitInside(callee, at)
  else walker.visit(callee, at)

  for (const [index, argument] of call.arguments.entries()) {
    const node = unwrap(argument)
    if (index > 0) walker.visit(node, at)
    else if (isSyncFunction(node) && isArrayLoop(callee, at.scope)) walker.visitFunction(node, at)
    else if (isHarmlessArgument(walker, call, node, at.scope)) walker.visitInside(node, at)
    else walker.visit(node, at)
  }
}

/** Whether a call cannot declare tests with its first argument, as in `expect.any(Function)`. */
function isHarmlessArgument(walker: Walk, call: CallExpression, node: Node, scope: Scope): boolean {
  // Libraries probe for passive listeners with an event named "test".
  if (node.type === 'Literal') return lastName(call.callee)?.endsWith('EventListener') === true
  if (lastName(node) === 'Function' && node.type === 'Identifier') {
    return /^(?:any|toBeInstanceOf)$/.test(lastName(call.callee) ?? '')
  }
  const isGlobal = walker.values.of(node, scope)?.kind === 'global-object'
  return isGlobal && touchesOtherProperties(call, scope)
}

/** Whether a call such as `vi.spyOn(globalThis, 'fetch')` leaves the test functions alone. */
function touchesOtherProperties(call: CallExpression, scope: Scope): boolean {
  const [, second, ...rest] = call.arguments
  const name = lastName(call.callee) ?? ''
  if (/^(?:defineProperty|spyOn|replaceProperty|getOwnPropertyDescriptor)$/.test(name)) {
    return !TEST_FUNCTIONS.has(exactString(second, scope) ?? 'test')
  }
  if (name !== 'assign' && name !== 'defineProperties') return false
  return rest.length === 0 && entriesOf(second)?.every(([key]) => !TEST_FUNCTIONS.has(key)) === true
}

function isSyncFunction(node: Node): node is AnyFunction {
  return isFunction(node) && !node.async && !node.generator
}

/** Whether a callee is `forEach` or `map` of an array, which runs its callback at once. */
function isArrayLoop(callee: Node, scope: Scope): boolean {
  if (callee.type !== 'MemberExpression') return false
  if (!/^(?:forEach|map|flatMap)$/.test(lastName(callee) ?? '')) return false
  const { node } = followConstants(callee.object, scope)
  if (node.type === 'ArrayExpression') return true
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false
  const name = `${lastName(node.callee.object)}.${lastName(node.callee)}`
  return /^Object\.(?:keys|values|entries)$/.test(name)
}
