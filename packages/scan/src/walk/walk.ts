// The walker's interface, which lets `call.ts` and `export-statement.ts` call back into it.
import type { Node } from 'oxc-parser'
import type { Escapes } from '../api/escapes.js'
import type { ApiExports } from '../api/exports.js'
import type { ApiValues } from '../api/values.js'
import type { AnyFunction } from '../syntax/nodes.js'
import type { Scope } from '../syntax/scope.js'
import type { DeclaredTests, SuitePaths } from '../titles/declared-tests.js'

/** Where a node is: the variables that it sees, and the suites that it may run in. */
export interface Context {
  readonly scope: Scope
  readonly paths: SuitePaths
}

export interface Walk {
  readonly source: string
  readonly declared: DeclaredTests
  readonly exports: ApiExports
  readonly values: ApiValues
  readonly escapes: Escapes
  /** Walks a node whose value goes where the scan does not follow it. The API there is a doubt. */
  visit(node: Node, at: Context): void
  /** Walks an expression whose value is dropped, or only compared or tested for truth. */
  visitCondition(expression: Node, at: Context): void
  /** Walks the parts of a node whose own value the caller has dealt with. */
  visitInside(node: Node, at: Context): void
  /** Walks a function that runs in `at`. `testParameter` is a suite body's `test` parameter. */
  visitFunction(node: AnyFunction, at: Context, testParameter?: string): void
  /** Records the module that an expression imports or mocks, if any. */
  recordImport(node: Node, at: Context): void
}
