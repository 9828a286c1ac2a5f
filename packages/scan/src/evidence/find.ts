// Finds evidence that a module of an installed package can declare a test.
import type { Node } from 'oxc-parser'
import { importedSpecifier, isRequireName } from '../api/imports.js'
import { API_MODULES, TEST_FUNCTIONS, TEST_CODE, EVALUATORS, GLOBAL_OBJECTS } from '../api/names.js'
import { isErased, isFunction, keyOf, lastName, nameOf, textOf, unwrap } from '../syntax/nodes.js'
import { ValueTracker } from './value-tracker.js'
import { callOf, invocationOf } from './functions.js'
import type { ModuleIndex } from './module-index.js'

/** Members that hold the global object: an environment's `this.global`, and webpack's `g`. */
const GLOBAL_MEMBERS = new Set(['global', 'globalThis', 'g'])

/** The first node that calls a test function, passes one on or replaces one, if there is any. */
export function findEvidence(index: ModuleIndex): Node | undefined {
  const tracker = new ValueTracker(index)
  for (const [name, kind] of TEST_FUNCTIONS) tracker.addAll(index.usesOf(name), kind)
  for (const name of GLOBAL_OBJECTS) tracker.addAll(index.usesOf(name), 'global')
  tracker.addAll(index.usesOf('__vitest_index__'), 'api')
  const direct = index.nodes.find((node) => trackSource(node, tracker, index))
  return direct ?? tracker.run() ?? index.nodes.find((node) => callsLookalike(node, tracker, index))
}

/** Tracks a node that may lead to the API. Returns whether the node is evidence by itself. */
function trackSource(node: Node, tracker: ValueTracker, index: ModuleIndex): boolean {
  switch (node.type) {
    case 'Literal':
    case 'TemplateLiteral':
      trackString(node, tracker)
      return false
    case 'ImportDeclaration':
      if (!isFromApi(node)) return false
      for (const entry of node.specifiers.filter((each) => !isErased(each))) {
        const name = entry.type === 'ImportSpecifier' ? nameOf(entry.imported) : 'default'
        const value = tracker.member('api', name, entry)
        if (value) tracker.addAll(index.usesOf(entry.local.name, node), value)
      }
      return false
    case 'ExportAllDeclaration':
      return isFromApi(node)
    case 'ExportNamedDeclaration':
      return (
        isFromApi(node) &&
        node.specifiers.some(
          (entry) => !isErased(entry) && tracker.member('api', nameOf(entry.local), entry),
        )
      )
    case 'ThisExpression': {
      // In sloppy mode, `this` in an IIFE is the global object.
      const around = index.functionAround(node)
      if (around && callOf(around)) tracker.add(node, 'global')
      return false
    }
    case 'MemberExpression':
      if (GLOBAL_MEMBERS.has(lastName(node) ?? '')) tracker.add(node, 'global')
      if (TEST_FUNCTIONS.has(lastName(node) ?? '') && node.object.type !== 'ThisExpression')
        tracker.add(node, 'lookalike')
      return false
    case 'CallExpression':
    case 'NewExpression': {
      const name = calledName(node.callee)
      if (name !== 'constructor' && !EVALUATORS.has(name)) return false
      const code = index.source.slice(node.callee.end, node.end)
      // Unless it is given a string, `constructor` is taken for a class, not for `Function`.
      if (name === 'constructor' && !/^\(\s*['"`]/.test(code)) return false
      tracker.add(callOf(node) ?? node, 'global')
      return TEST_CODE.test(code)
    }
    case 'Property':
      if (index.isAssigned(node.value) && TEST_FUNCTIONS.has(keyOf(node) ?? ''))
        tracker.bind(node.value, 'lookalike')
      return nameOf(node.key) === 'handleTestEvent'
    case 'MethodDefinition':
    case 'PropertyDefinition':
      return nameOf(node.key) === 'handleTestEvent'
    default:
      return node.type === 'AssignmentExpression' && lastName(node.left) === 'handleTestEvent'
  }
}

function isFromApi(node: Node & { source: { value: string } | null }): boolean {
  return API_MODULES.has(node.source?.value ?? '') && !isErased(node)
}

function trackString(node: Node, tracker: ValueTracker): void {
  const kind = TEST_FUNCTIONS.get(textOf(node))
  if (kind) return tracker.add(node, `${kind}-name`)
  if (!API_MODULES.has(textOf(node))) return
  const parent = node.parent
  if (parent?.type === 'TSExternalModuleReference') return tracker.add(node, 'api')
  if (parent?.type !== 'CallExpression' && parent?.type !== 'ImportExpression') return
  // Any call may be a minified `require`. Like the global object, it counts once `test` is read.
  tracker.add(parent, importedSpecifier(parent) ? 'api' : 'global')
}

/**
 * Whether a call is `x.it(title, body)`, also through a variable, where `x` may be the global
 * object: that has escaped, `x` comes from another module, or `body` is plainly a function.
 */
function callsLookalike(call: Node, tracker: ValueTracker, index: ModuleIndex): boolean {
  if (call.type !== 'CallExpression') return false
  const { target: callee, values } = invocationOf(call)
  const isKnown = tracker.has(callee, 'test') || tracker.has(callee, 'suite')
  if (isKnown || !tracker.has(callee, 'lookalike')) return false
  if (values.length < 2 && values[0]?.type !== 'SpreadElement') return false
  const object = callee.type === 'MemberExpression' ? index.initialValue(callee.object) : callee
  const isRequired = object.type === 'CallExpression' && isRequireName(lastName(object.callee))
  const isOwn = isFunction(object) || object.type === 'ObjectExpression'
  const isImported = isRequired || index.isImported(object)
  return (tracker.globalEscapes && !isOwn) || isImported || isFunction(values[1])
}

/** The last name of a callee, also in `(0, eval)`. */
function calledName(callee: Node): string {
  const node = unwrap(callee)
  return lastName((node.type === 'SequenceExpression' && node.expressions.at(-1)) || node) ?? ''
}
