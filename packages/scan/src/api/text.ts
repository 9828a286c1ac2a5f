// Patterns that prove from a module's text that it lacks certain names, so that its syntax tree
// need not be walked. A match proves nothing: the tree then decides.
import type { Comment } from 'oxc-parser'
import {
  ANY_TEST_FUNCTION,
  EVALUATORS,
  IMPORT_METHODS,
  MOCK_METHODS,
  UNMOCK_METHODS,
} from './names.js'

/** The only words that can stand next to a variable in code. Any other shows prose. */
const KEYWORD = `(?:as|await|case|const|default|delete|do|else|extends|in|instanceof|let|new|of|return|satisfies|throw|typeof|var|void|yield)`

/** A test function's name, except in prose or in `pattern.test(value)`. */
const TEST_FUNCTION_NAME =
  `\\b(?:${ANY_TEST_FUNCTION})\\b(?! (?!${KEYWORD}\\b)[a-z])(?<![a-z] (?<!\\b${KEYWORD} )\\w+)` +
  `(?!(?<=(?<!globalThis|global|window|self)\\.test)\\(\\w[\\w$.]*\\))`

/** A module cannot reach the test API without one of these. Escapes could hide a name. */
export const API_NAME = new RegExp(
  `${TEST_FUNCTION_NAME}|vitest|@jest/globals|handleTestEvent|\\\\[nrt](?:${ANY_TEST_FUNCTION})\\b|\\\\u(?:00[4-7]|\\{)`,
  'g',
)

/** Any `require` or dynamic import. Group 2 is the specifier of a plain `require('name')`. */
export const IMPORT_NAME =
  /\brequire\((["'])([^"'\\\n]*)\1\)|(?:require(?:Actual|\$?\d+)?|createRequire)\b|\bimport\s*[(./]/g

/** The further names that can be a doubt in the project's own modules. */
export const OWN_CODE_NAME = new RegExp(
  `\\b(?:${[...EVALUATORS, ...IMPORT_METHODS, ...MOCK_METHODS, ...UNMOCK_METHODS].join('|')}|stubGlobal|arguments)\\b|\\bwith\\s*[(/]`,
  'g',
)

/** The matches of one of these patterns that are outside comments. */
export function matchesIn(
  code: string,
  names: RegExp,
  comments: readonly Comment[],
): RegExpExecArray[] {
  let next = 0
  return [...code.matchAll(names)].filter(({ index }) => {
    while ((comments[next]?.end ?? Infinity) <= index) next++
    return index < (comments[next]?.start ?? Infinity)
  })
}
