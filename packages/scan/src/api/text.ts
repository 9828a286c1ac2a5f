// Proves from a module's text that it lacks certain names, which saves a search of its syntax tree.
// A match proves nothing: the tree then decides.
import type { Comment } from 'oxc-parser'
import { ANY_DECLARER, EVALUATORS, LOADERS, MOCKERS, UNMOCKERS } from './names.js'

/** Every word that the grammar lets stand beside a variable that is read. */
const KEYWORD = `(?:as|await|case|const|default|delete|do|else|extends|in|instanceof|let|new|of|return|satisfies|throw|typeof|var|void|yield)`

/** A declarer's name, except among other words, or in `pattern.test(value)` with its one argument. */
const DECLARER =
  `\\b(?:${ANY_DECLARER})\\b(?! (?!${KEYWORD}\\b)[a-z])(?<![a-z] (?<!\\b${KEYWORD} )\\w+)` +
  `(?!(?<=(?<!globalThis|global|window|self)\\.test)\\(\\w[\\w$.]*\\))`

/** No module reaches the test API without one of these. An escape may spell any name. */
export const API_NAME = new RegExp(
  `${DECLARER}|vitest|@jest/globals|handleTestEvent|\\\\[nrt](?:${ANY_DECLARER})\\b|\\\\u(?:00[4-7]|\\{)`,
  'g',
)

/** No module loads another without one of these, but by a statement. Takes the name of a plain one. */
export const LOADER_NAME =
  /\brequire\((["'])([^"'\\\n]*)\1\)|(?:require(?:Actual|\$?\d+)?|createRequire)\b|\bimport\s*[(./]/g

/** What else the rules for the project's own modules look at. */
export const STRICT_NAME = new RegExp(
  `\\b(?:${[...EVALUATORS, ...LOADERS, ...MOCKERS, ...UNMOCKERS].join('|')}|stubGlobal|arguments)\\b|\\bwith\\s*[(/]`,
  'g',
)

/** The matches of one of these patterns, outside the comments that the parser found. */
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
