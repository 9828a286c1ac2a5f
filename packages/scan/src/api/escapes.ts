import type { CallExpression, Node } from 'oxc-parser'
import { TEST_FUNCTIONS, TEST_CODE, EVALUATORS, IMPORT_METHODS } from './names.js'
import type { ApiValue } from './values.js'
import { DoubtError } from '../doubt.js'
import type { ModuleRole } from '../facts.js'
import { isRequireName, importedSpecifier } from './imports.js'
import { followConstants, type Scope } from '../syntax/scope.js'
import { lastName } from '../syntax/nodes.js'

/**
 * Throws a `DoubtError` where the test API is used in a way that the scan does not follow. The
 * global object and `Function` are common in source code, so in an imported module they are doubts
 * only if it also names a test function.
 */
export class Escapes {
  #globalAccess: Node | undefined
  #ownExports: Node | undefined
  #codeInString: Node | undefined
  #namesTestFunction = false
  #namesConstructor = false

  constructor(
    private readonly role: ModuleRole,
    private readonly source: string,
  ) {}

  /** Checks a value that is stored, passed on or called. */
  checkValue(value: ApiValue | undefined, node: Node): void {
    if (!value || value.kind === 'hook') return
    const isGlobal = value.kind === 'global-object' || value.kind === 'any-global'
    if (isGlobal && this.role === 'imported') {
      this.#globalAccess ??= node
      return
    }
    const text = this.source.slice(node.start, node.end).split('\n', 1)[0]?.slice(0, 60)
    if (value.kind === 'unknown-global')
      throw new DoubtError(`uses the unknown global ${text}`, node)
    throw new DoubtError(`uses ${text} in a way that may declare tests`, node)
  }

  /** Checks a name that is used other than in a call that the scan understands. */
  checkName(node: Node, name = lastName(node) ?? ''): void {
    const isRequire =
      isRequireName(name) &&
      (node.type !== 'MemberExpression' || lastName(node.object) === 'module')
    // A variable, such as a mock factory's `importActual`, was checked where it got its value.
    const isImportMethod = IMPORT_METHODS.has(name) && node.type !== 'Identifier'
    if (isRequire || isImportMethod || name === 'createRequire') {
      throw new DoubtError(`uses ${name} in a way that may load any module`, node)
    }
    if (node.type === 'MemberExpression') this.recordKey(name)
    if (name === 'exports' || name === 'module') this.#ownExports ??= node
    if (name === 'handleTestEvent') throw new DoubtError(`changes the runner through ${name}`, node)
    // The `constructor` of any function is `Function`, or its async or generator form.
    if (!EVALUATORS.has(name) && !(name === 'constructor' && this.role === 'test-file')) return
    if (this.role === 'test-file' || name !== 'Function') {
      throw new DoubtError(`may run generated code through ${name}`, node)
    }
    this.#globalAccess ??= node
  }

  /** Records a property name that is read, or a string that could be used as one. */
  recordKey(name: unknown): void {
    if (name === 'constructor') this.#namesConstructor = true
    if (typeof name === 'string' && TEST_FUNCTIONS.has(name)) this.#namesTestFunction = true
  }

  /** Records a string that could be run as code. */
  recordString(text: unknown, node: Node): void {
    if (typeof text === 'string' && TEST_CODE.test(text)) this.#codeInString ??= node
  }

  /**
   * Checks for `x.it(title, body)`, also through a variable, since `x` may be the global object.
   * Outside test files only an imported `x` counts, since any schema may have a method `test`.
   */
  checkCall(call: CallExpression, scope: Scope): void {
    const [first, second] = call.arguments
    const owner =
      (second || first?.type === 'SpreadElement') && ownerOfTestFunction(call.callee, scope)
    if (owner && (this.role === 'test-file' || owner === 'import'))
      throw new DoubtError('calls what looks like the test API', call)
  }

  /** Checks what is a doubt only in combination, once the whole module has been walked. */
  finish(exportsApi: boolean): void {
    if (exportsApi && this.#ownExports) {
      throw new DoubtError('may reach the test API through its own exports', this.#ownExports)
    }
    if (this.#namesConstructor && this.#codeInString) {
      throw new DoubtError('may run generated code through constructor', this.#codeInString)
    }
    if (this.#globalAccess && (this.#namesTestFunction || this.#codeInString)) {
      throw new DoubtError('may reach the test API through the global object', this.#globalAccess)
    }
  }
}

/** For a callee such as `x.it`, whether `x` is imported. `undefined` for any other callee. */
function ownerOfTestFunction(callee: Node, outer: Scope): 'import' | 'other' | undefined {
  const { node, scope } = followConstants(callee, outer)
  const binding = node.type === 'Identifier' ? scope.lookUp(node.name) : undefined
  const variable = binding?.kind === 'value' ? binding : undefined
  const object = node.type === 'MemberExpression' ? node.object : variable?.init
  const key = (node.type === 'MemberExpression' ? lastName(node) : variable?.key) ?? ''
  if (!object || !TEST_FUNCTIONS.has(key)) return undefined
  const source = followConstants(object, scope).node
  const isImport = source.type === 'Identifier' && scope.lookUp(source.name)?.kind === 'import'
  return isImport || importedSpecifier(source) ? 'import' : 'other'
}
