// The rule for installed packages: a module is a doubt only where its code shows that it can
// declare a test.
import type { CallExpression, Node, Program } from 'oxc-parser'
import { isRequireName } from '../api/loads.js'
import {
  API_MODULES,
  DECLARERS,
  DECLARING_CODE,
  EVALUATORS,
  GLOBAL_OBJECTS,
  LOADERS,
} from '../api/names.js'
import { isErased, isFunction, lastName, spelledName, unwrap } from '../syntax/nodes.js'
import { Flow } from './flow.js'
import { callOf, invocationOf } from './functions.js'
import { References } from './references.js'

/** Members that hold the global object: an environment's `this.global`, and webpack's `g`. */
const GLOBAL_MEMBERS = new Set(['global', 'globalThis', 'g'])

/** Where a module shows that it can declare a test, if it does. */
export function findEvidence(program: Program, source: string): Node | undefined {
  const starts: Node[] = []
  const index = new References(program, (node) => {
    if (isStart(node)) starts.push(node)
  })
  const flow = new Flow(index)
  for (const [name, kind] of DECLARERS) for (const use of index.globals(name)) flow.add(use, kind)
  for (const name of GLOBAL_OBJECTS) for (const use of index.globals(name)) flow.add(use, 'global')
  for (const use of index.globals('__vitest_index__')) flow.add(use, 'api')
  const outright = starts.toReversed().filter((node) => start(node, flow, index, source))
  return outright[0] ?? flow.findEvidence()
}

/** Whether a node may be the API, or a way to it, other than by the name of a global. */
function isStart(node: Node): boolean {
  switch (node.type) {
    case 'Literal':
    case 'TemplateLiteral':
      return DECLARERS.has(textOf(node)) || API_MODULES.has(textOf(node))
    case 'ImportDeclaration':
    case 'ExportAllDeclaration':
    case 'ExportNamedDeclaration':
      return API_MODULES.has(node.source?.value ?? '') && !isErased(node)
    case 'MemberExpression':
      return GLOBAL_MEMBERS.has(lastName(node) ?? '')
    case 'CallExpression':
    case 'NewExpression': {
      const name = calledName(node.callee)
      return DECLARERS.has(name) || EVALUATORS.has(name)
    }
    case 'MethodDefinition':
    case 'PropertyDefinition':
    case 'Property':
      return spelledName(node.key) === 'handleTestEvent'
    case 'AssignmentExpression':
      return lastName(node.left) === 'handleTestEvent'
    default:
      return node.type === 'ThisExpression'
  }
}

/** Sets a value on its way, or says that the node is evidence as it stands. */
function start(node: Node, flow: Flow, index: References, source: string): boolean {
  switch (node.type) {
    case 'Literal':
    case 'TemplateLiteral':
      startText(node, flow, index)
      return false
    case 'ImportDeclaration':
      for (const entry of node.specifiers.filter((each) => !isErased(each))) {
        const name = entry.type === 'ImportSpecifier' ? spelledName(entry.imported) : 'default'
        const value = flow.member('api', name, entry)
        if (value) for (const use of index.usesOf(entry.local.name, node)) flow.add(use, value)
      }
      return false
    case 'ExportNamedDeclaration':
      return node.specifiers.some(
        (entry) => !isErased(entry) && flow.member('api', spelledName(entry.local), entry),
      )
    case 'ThisExpression': {
      // A sloppy function that is run in place gets the global object.
      const around = index.functionAround(node)
      if (around && callOf(around, index)) flow.add(node, 'global')
      return false
    }
    case 'MemberExpression':
      flow.add(node, 'global')
      return false
    case 'CallExpression':
    case 'NewExpression':
      if (!EVALUATORS.has(calledName(node.callee))) {
        return node.type === 'CallExpression' && looksLikeDeclaration(node, index)
      }
      flow.add(callOf(node, index) ?? node, 'global')
      return DECLARING_CODE.test(source.slice(node.callee.end, node.end))
    default:
      return true
  }
}

function startText(node: Node, flow: Flow, index: References): void {
  const kind = DECLARERS.get(textOf(node))
  if (kind) return flow.add(node, `${kind}-name`)
  const parent = index.parentOf(node)
  if (parent?.type === 'ImportExpression') return flow.add(parent, 'api')
  if (parent?.type === 'TSExternalModuleReference') return flow.add(node, 'api')
  if (parent?.type !== 'CallExpression') return
  const name = lastName(parent.callee)
  // A minifier renames `require`. What any other call gives counts once a declarer is read from it.
  flow.add(parent, isRequireName(name) || LOADERS.has(name ?? '') ? 'api' : 'global')
}

/** `x.it(title, body)`, where `x` may be the global object that another module gives. */
function looksLikeDeclaration(call: CallExpression, index: References): boolean {
  const { target, values } = invocationOf(call)
  const [, body] = values
  if (target.type !== 'MemberExpression' || !body) return false
  const object = index.initialValue(target.object)
  if (object.type === 'ThisExpression') return false
  const isForeign = index.isImported(object) || isRequireName(calledNameOf(object))
  return isFunction(body) || isForeign
}

function calledNameOf(node: Node): string | undefined {
  return node.type === 'CallExpression' ? lastName(node.callee) : undefined
}

/** The last name of a callee, also in `(0, eval)`. */
function calledName(callee: Node): string {
  const node = unwrap(callee)
  return lastName((node.type === 'SequenceExpression' && node.expressions.at(-1)) || node) ?? ''
}

function textOf(node: Node): string {
  if (node.type === 'Literal') return typeof node.value === 'string' ? node.value : ''
  const isPlain = node.type === 'TemplateLiteral' && node.expressions.length === 0
  return (isPlain && node.quasis[0]?.value.cooked) || ''
}
