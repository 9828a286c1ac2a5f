import type { CallExpression, Node } from 'oxc-parser'
import { isDeclarer, type Declarer } from '../api/values.js'
import { DoubtError } from '../doubt.js'
import { touchesOtherProperties } from '../api/escapes.js'
import { isGlobImport } from '../api/globs.js'
import { loadedSpecifier } from '../api/loads.js'
import { FLOATING } from '../titles/outline.js'
import { rowTitles } from '../titles/row-titles.js'
import { followConstants, type Scope } from '../syntax/scope.js'
import { isFunction, lastName, unwrap, type AnyFunction } from '../syntax/nodes.js'
import { readTags } from '../titles/tags-option.js'
import { shapeOf } from '../syntax/strings.js'
import type { Position, Walk } from './walk.js'

/** Vitest moves these calls to the top of the file, even out of a test. */
const HOISTED_CALL = /\.\s*(?:mock|hoisted)\s*[(<]/

export function walkCall(walker: Walk, call: CallExpression, at: Position): void {
  const callee = walker.values.of(call.callee, at.scope)
  if (isDeclarer(callee)) return walkDeclaration(walker, call, callee, at)
  if (callee?.kind !== 'builder' && callee?.kind !== 'hook') return walkOtherCall(walker, call, at)
  walker.enter(call.callee, at)
  for (const argument of call.arguments) {
    if (callee.kind !== 'builder') walkDeferred(walker, argument, at)
    else if (callee.name.endsWith('If')) walker.check(argument, at)
    else walker.use(argument, at)
  }
}

function walkDeclaration(
  walker: Walk,
  call: CallExpression,
  declarer: Declarer,
  at: Position,
): void {
  const [title, ...rest] = call.arguments
  if (!title || call.arguments.some((argument) => argument.type === 'SpreadElement')) {
    throw new DoubtError(`declares a ${declarer.kind} with unknown arguments`, call)
  }
  walker.enter(call.callee, at)
  if (title.type !== 'Literal') walker.use(title, at)
  const shape = shapeOf(title, at.scope)
  const titles = declarer.table ? rowTitles(shape, declarer.table) : [shape]
  const tags = declarer.hasUnknownTags ? null : readTags(rest[0], at.scope)
  const place = declarer.floats ? FLOATING : at.place
  if (declarer.kind === 'test') {
    walker.outline.addTest(place, titles, tags)
    for (const argument of rest) walkDeferred(walker, argument, at)
    return
  }
  const inside = { scope: at.scope, place: walker.outline.addSuite(place, titles, tags) }
  const body = rest.map(unwrap).find(isFunction)
  for (const argument of rest) {
    if (unwrap(argument) === body) continue
    if (!body && !declarer.table) checkNamedBody(walker, argument, at.scope)
    walker.use(argument, at)
  }
  if (body)
    walker.enterFunction(body, inside, declarer.table ? undefined : testParameter(walker, body))
}

/** The body of a test or hook runs once every test has been declared. */
function walkDeferred(walker: Walk, argument: Node, at: Position): void {
  const isDeferred =
    isFunction(unwrap(argument)) &&
    !HOISTED_CALL.test(walker.source.slice(argument.start, argument.end))
  if (!isDeferred) walker.use(argument, at)
}

/** Vitest passes `test` to the body of a suite. Returns the name under which the body takes it. */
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

/** A suite's body that is written elsewhere must be seen to ignore that argument. */
function checkNamedBody(walker: Walk, argument: Node, scope: Scope): void {
  const { node } = followConstants(argument, scope)
  if (node.type === 'Literal' || node.type === 'ObjectExpression') return
  if (!isFunction(node) || testParameter(walker, node) !== undefined) {
    throw new DoubtError('has a suite whose body comes from elsewhere', argument)
  }
}

function walkOtherCall(walker: Walk, call: CallExpression, at: Position): void {
  walker.noteLoad(call, at)
  if (isGlobImport(call)) return
  walker.escapes.call(call, at.scope)
  const callee = unwrap(call.callee)
  const isUnderstood = loadedSpecifier(call) !== undefined || looksLikeRegExpTest(call)
  if (runsInPlace(callee)) walker.enterFunction(callee, at)
  else if (isUnderstood && !walker.values.of(callee, at.scope)) walker.enter(callee, at)
  else walker.use(callee, at)

  for (const [index, argument] of call.arguments.entries()) {
    const node = unwrap(argument)
    if (index > 0) walker.use(node, at)
    else if (runsInPlace(node) && isArrayLoop(callee, at.scope)) walker.enterFunction(node, at)
    else if (isHarmlessTarget(walker, call, node, at.scope)) walker.enter(node, at)
    else walker.use(node, at)
  }
}

function looksLikeRegExpTest({ callee, arguments: [first, second] }: CallExpression): boolean {
  return lastName(callee) === 'test' && first !== undefined && first.type !== 'Literal' && !second
}

/** A first argument that the call is known to leave alone, as `expect.any(Function)` does. */
function isHarmlessTarget(walker: Walk, call: CallExpression, node: Node, scope: Scope): boolean {
  // Libraries probe for passive listeners with an event named "test".
  if (node.type === 'Literal') return lastName(call.callee)?.endsWith('EventListener') === true
  if (lastName(node) === 'Function' && node.type === 'Identifier') {
    return /^(?:any|toBeInstanceOf)$/.test(lastName(call.callee) ?? '')
  }
  return (
    walker.values.of(node, scope)?.kind === 'global-object' && touchesOtherProperties(call, scope)
  )
}

function runsInPlace(node: Node): node is AnyFunction {
  return isFunction(node) && !node.async && !node.generator
}

/** `forEach` or `map` of what is certainly an array, which calls back at once and never again. */
function isArrayLoop(callee: Node, scope: Scope): boolean {
  if (callee.type !== 'MemberExpression') return false
  if (!/^(?:forEach|map|flatMap)$/.test(lastName(callee) ?? '')) return false
  const { node } = followConstants(callee.object, scope)
  if (node.type === 'ArrayExpression') return true
  return (
    node.type === 'CallExpression' &&
    node.callee.type === 'MemberExpression' &&
    lastName(node.callee.object) === 'Object' &&
    /^(?:keys|values|entries)$/.test(lastName(node.callee) ?? '')
  )
}
