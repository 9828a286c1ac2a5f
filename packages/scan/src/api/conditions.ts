// Reads export conditions from the source of a Jest environment, or from a docblock.

const NAME = /\b(?:customExportConditions|exportConditions)\b/
const ITEMS = /(?:\s*(?:'[^']*'|"[^"]*"|\.\.\.super\.exportConditions\(\))\s*,?)*\s*/

/** A field, a key or an assignment, perhaps as a default, or else a method that returns a list. */
const LIST = new RegExp(
  `${NAME.source}(?:["']?\\s*(?::[\\w<>[\\] ]+=|[:,=])\\s*(?:[\\w.?]+\\s*(?:\\|\\||\\?\\?)\\s*)?` +
    `|\\(\\)[^{}]*\\{\\s*return\\s*)\\[(${ITEMS.source})\\]\\s*(?![\\s.])`,
  'g',
)

/** Each list of export conditions that is written as an array of string literals. */
export function readExportConditions(source: string): string[][] {
  if (!source.includes('xportConditions')) return []
  return [...source.matchAll(LIST)].map(([, items = '']) =>
    [...items.matchAll(/['"](.*?)['"]/g)].map(([, name = '']) => name),
  )
}

/** The offset of the first mention of export conditions that is not such a list. */
export function findComputedConditions(source: string): number | undefined {
  if (!source.includes('xportConditions')) return undefined
  return NAME.exec(source.replaceAll(LIST, (list) => ' '.repeat(list.length)))?.index
}
