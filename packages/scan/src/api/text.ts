// Proves from a module's text that it lacks certain names, which saves a search of its syntax tree.
// A match proves nothing: the tree then decides.
import type { Comment } from 'oxc-parser'
import { ANY_DECLARER, EVALUATORS, LOADERS, MOCKERS, UNMOCKERS } from './names.js'

/** An escape may spell any name. `pattern.test(value)`, with its one argument, declares nothing. */
const API_NAMES =
  `\\b(?:${ANY_DECLARER}|vitest|handleTestEvent|__vitest_index__)\\b` +
  `(?!(?<=(?<!globalThis|global|window|self)\\.test)\\(\\w[\\w$.]*\\))|@jest/globals|\\\\u(?:00[4-7]|\\{)`

/** A package's module cannot reach the test API without one of these. */
export const API_NAME = new RegExp(API_NAMES, 'g')

/** No module loads another without one of these, except by an `import` statement. */
export const LOADER_NAME = /(?:require(?:Actual|\$?\d+)?|createRequire)\b|\bimport\s*[(./]/g

/** Without any of these, a module of the project's own is judged by its `import` statements. */
export const API_OR_LOADER_NAME = new RegExp(
  `${API_NAMES}|\\b(?:${[...EVALUATORS, ...LOADERS, ...MOCKERS, ...UNMOCKERS].join('|')}|stubGlobal)\\b|` +
    `${LOADER_NAME.source}|\\bwith\\s*[(/]`,
  'g',
)

/** Whether one of these patterns matches outside the comments that the parser found. */
export function spells(names: RegExp, code: string, comments: readonly Comment[]): boolean {
  let next = 0
  for (const { index } of code.matchAll(names)) {
    while ((comments[next]?.end ?? Infinity) <= index) next++
    if (index < (comments[next]?.start ?? Infinity)) return true
  }
  return false
}
