// The rule for installed packages: a module is a doubt only where its code shows that it can
// declare a test.
import type { Node } from 'oxc-parser'
import { isRequireName } from '../api/loads.js'
import {
  API_MODULES,
  DECLARERS,
  DECLARING_CODE,
  EVALUATORS,
  GLOBAL_OBJECTS,
  LOADERS,
} from '../api/names.js'
import {
  isErased,
  isFunction,
  keyOf,
  lastName,
  spelledName,
  textOf,
  unwrap,
} from '../syntax/nodes.js'
import { Flow } from './flow.js'
import { callOf, invocationOf } from './functions.js'
import type { References } from './references.js'

/** Members that hold the global object: an environment's `this.global`, and webpack's `g`. */
const GLOBAL_MEMBERS = new Set(['global', 'globalThis', 'g'])

/** Where a module shows that it can declare a test, if it does. */
export function findEvidence(index: References, source: string): Node | undefined {
  const flow = new Flow(index)
  for (const [name, kind] of DECLARERS) for (const use of index.usesOf(name)) flow.add(use, kind)
  for (const name of GLOBAL_OBJECTS) for (const use of index.usesOf(name)) flow.add(use, 'global')
  for (const use of index.usesOf('__vitest_index__')) flow.add(use, 'api')
  const [outright] = index.nodes.filter((node) => start(node, flow, index, source))
  return (
    outright ?? flow.findEvidence() ?? index.nodes.find((node) => callsLookalike(node, flow, index))
  )
}

/** Gives the flow a node that may lead to the API. Returns whether the node is evidence by itself. */
function start(node: Node, flow: Flow, index: References, source: string): boolean {
  switch (node.type) {
    case 'Literal':
    case 'TemplateLiteral':
      startText(node, flow)
      return false
    case 'ImportDeclaration':
      if (!isFromApi(node)) return false
      for (const entry of node.specifiers.filter((each) => !isErased(each))) {
        const name = entry.type === 'ImportSpecifier' ? spelledName(entry.imported) : 'default'
        const value = flow.member('api', name, entry)
        if (value) for (const use of index.usesOf(entry.local.name, node)) flow.add(use, value)
      }
      return false
    case 'ExportAllDeclaration':
      return isFromApi(node)
    case 'ExportNamedDeclaration':
      return (
        isFromApi(node) &&
        node.specifiers.some(
          (entry) => !isErased(entry) && flow.member('api', spelledName(entry.local), entry),
        )
      )
    case 'ThisExpression': {
      // A sloppy function that is run in place gets the global object.
      const around = index.functionAround(node)
      if (around && callOf(around)) flow.add(node, 'global')
      return false
    }
    case 'MemberExpression':
      if (GLOBAL_MEMBERS.has(lastName(node) ?? '')) flow.add(node, 'global')
      if (DECLARERS.has(lastName(node) ?? '') && node.object.type !== 'ThisExpression')
        flow.add(node, 'lookalike')
      return false
    case 'CallExpression':
    case 'NewExpression': {
      const name = calledName(node.callee)
      if (name !== 'constructor' && !EVALUATORS.has(name)) return false
      const code = source.slice(node.callee.end, node.end)
      // Unless it is given a string, `constructor` is taken for a class, not for `Function`.
      if (name === 'constructor' && !/^\(\s*['"`]/.test(code)) return false
      flow.add(callOf(node) ?? node, 'global')
      return DECLARING_CODE.test(code)
    }
    case 'Property':
      if (index.isTarget(node.value) && DECLARERS.has(keyOf(node) ?? ''))
        flow.bind(node.value, 'lookalike')
      return spelledName(node.key) === 'handleTestEvent'
    case 'MethodDefinition':
    case 'PropertyDefinition':
      return spelledName(node.key) === 'handleTestEvent'
    default:
      return node.type === 'AssignmentExpression' && lastName(node.left) === 'handleTestEvent'
  }
}

function isFromApi(node: Node & { source: { value: string } | null }): boolean {
  return API_MODULES.has(node.source?.value ?? '') && !isErased(node)
}

function startText(node: Node, flow: Flow): void {
  const kind = DECLARERS.get(textOf(node))
  if (kind) return flow.add(node, `${kind}-name`)
  if (!API_MODULES.has(textOf(node))) return
  const parent = node.parent
  if (parent?.type === 'ImportExpression') return flow.add(parent, 'api')
  if (parent?.type === 'TSExternalModuleReference') return flow.add(node, 'api')
  if (parent?.type !== 'CallExpression') return
  const name = lastName(parent.callee)
  // A minifier renames `require`. What any other call gives counts once a declarer is read from it.
  flow.add(parent, isRequireName(name) || LOADERS.has(name ?? '') ? 'api' : 'global')
}

/**
 * `x.it(title, body)`, also through a variable, where `x` may be the global object: the module has
 * stored that somewhere, `x` comes from another module, or `body` is plainly a function.
 */
function callsLookalike(call: Node, flow: Flow, index: References): boolean {
  if (call.type !== 'CallExpression') return false
  const { target: callee, values } = invocationOf(call)
  if (!flow.has(callee, 'lookalike') || flow.has(callee, 'test') || flow.has(callee, 'suite'))
    return false
  if (values.length < 2 && values[0]?.type !== 'SpreadElement') return false
  const object = callee.type === 'MemberExpression' ? index.initialValue(callee.object) : callee
  const isRequired = object.type === 'CallExpression' && isRequireName(lastName(object.callee))
  const isOwn = isFunction(object) || object.type === 'ObjectExpression'
  return (
    (flow.losesGlobal && !isOwn) || isRequired || index.isImported(object) || isFunction(values[1])
  )
}

/** The last name of a callee, also in `(0, eval)`. */
function calledName(callee: Node): string {
  const node = unwrap(callee)
  return lastName((node.type === 'SequenceExpression' && node.expressions.at(-1)) || node) ?? ''
}
