// What the walks of calls and of exports need from the walker that calls them.
import type { Node } from 'oxc-parser'
import type { Escapes } from '../api/escapes.js'
import type { ApiExports } from '../api/exports.js'
import type { ApiValues } from '../api/values.js'
import type { AnyFunction } from '../syntax/nodes.js'
import type { Scope } from '../syntax/scope.js'
import type { Outline, Place } from '../titles/outline.js'

export interface Position {
  readonly scope: Scope
  readonly place: Place
}

export interface Walk {
  readonly source: string
  readonly outline: Outline
  readonly exports: ApiExports
  readonly values: ApiValues
  readonly escapes: Escapes
  /** Walks a node whose value goes somewhere that the scan does not follow. */
  use(node: Node, at: Position): void
  /** Walks an expression whose value is dropped, or only compared or tested for truth. */
  check(expression: Node, at: Position): void
  /** Walks the inside of a node whose own value the caller has accounted for. */
  enter(node: Node, at: Position): void
  /** Walks a function as running at `at`; `testParameter` names Vitest's argument to a suite. */
  enterFunction(node: AnyFunction, at: Position, testParameter?: string): void
  /** Records the module that an expression loads or mocks, if it does. */
  noteLoad(node: Node, at: Position): void
}
