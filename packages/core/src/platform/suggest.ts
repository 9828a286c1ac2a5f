import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)
const LONGEST_COMPARED = 200

let levenshtein: typeof import('fastest-levenshtein') | undefined

/** How many letters must be added, dropped or changed. A swap of two counts as one. */
export function editsBetween(a: string, b: string): number {
  levenshtein ??= require('fastest-levenshtein') as typeof import('fastest-levenshtein')
  const edits = levenshtein.distance(a, b)
  return edits === 2 && a.split('').toSorted().join() === b.split('').toSorted().join() ? 1 : edits
}

/** The candidates that `word` may be a slip for, likeliest first. */
export function nearest(word: string, candidates: Iterable<string>, most: number = 1): string[] {
  const wanted = word.slice(0, LONGEST_COMPARED).toLowerCase()
  const tolerance = Math.max(2, Math.floor(wanted.length / 3))
  const near: { candidate: string; edits: number }[] = []
  for (const candidate of new Set(candidates)) {
    const text = candidate.slice(0, LONGEST_COMPARED).toLowerCase()
    const edits = editsBetween(wanted, text)
    const isSlip = edits <= tolerance && edits < wanted.length
    if (isSlip || (wanted.length >= 3 && text.includes(wanted))) near.push({ candidate, edits })
  }
  return near
    .toSorted((a, b) => a.edits - b.edits)
    .slice(0, most)
    .map(({ candidate }) => candidate)
}

/** The likely fix for a word that is not one of `choices`. */
export function suggestChoice(word: string, choices: readonly string[]): string {
  const [match] = nearest(word, choices)
  if (match !== undefined) return `did you mean "${match}"?`
  return choices.length === 0 ? 'none is defined' : `choose from: ${choices.join(', ')}`
}
