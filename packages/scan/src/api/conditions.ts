// Reads the export conditions that a Jest environment or a docblock spells.

const NAME = /\b(?:customExportConditions|exportConditions)\b/
const ITEMS = /(?:\s*(?:'[^']*'|"[^"]*"|\.\.\.super\.exportConditions\(\))\s*,?)*\s*/

/** A field, a key or an assignment, perhaps as a default, or else a method that returns a list. */
const LIST = new RegExp(
  `${NAME.source}(?:["']?\\s*(?::[\\w<>[\\] ]+=|[:,=])\\s*(?:[\\w.?]+\\s*(?:\\|\\||\\?\\?)\\s*)?` +
    `|\\(\\)[^{}]*\\{\\s*return\\s*)\\[(${ITEMS.source})\\]\\s*(?![\\s.])`,
  'g',
)

export function spelledConditions(source: string): string[][] {
  if (!source.includes('xportConditions')) return []
  return [...source.matchAll(LIST)].map(([, items = '']) =>
    [...items.matchAll(/['"](.*?)['"]/g)].map(([, name = '']) => name),
  )
}

/** Where the source names export conditions in a way that `spelledConditions` does not read. */
export function computedConditions(source: string): number | undefined {
  if (!source.includes('xportConditions')) return undefined
  return NAME.exec(source.replaceAll(LIST, (list) => ' '.repeat(list.length)))?.index
}
