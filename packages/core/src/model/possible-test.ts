import { DEEP, matches, matchesPieces, type Segment, type Wildcard } from './selectors/segment.js'
import type { PossibleTest, TitleShape } from './scanner.js'

/** The test's titles, if the source spells out every one of them. */
export function exactTitles({ titles }: PossibleTest): string[] | undefined {
  const exact = titles.flatMap((shape) => (shape?.length === 1 ? shape : []))
  return exact.length === titles.length ? exact : undefined
}

/** Whether a selector's titles could match the test, or a suite around it. */
export function mayMatch(pattern: readonly Segment[], { titles }: PossibleTest): boolean {
  // `reached[level]`: the segments so far can stand for the levels before `level`.
  let reached = [true, ...titles.map(() => false)]
  for (const segment of pattern) {
    const next = reached.map(() => false)
    for (let level = 0; level <= titles.length; level++) {
      const shape = titles[level]
      if (segment === DEEP) next[level] = reached[level] === true || next[level - 1] === true
      else if (!reached[level] || shape === undefined) continue
      else if (shape === null) next[level] = reached[level + 1] = true
      else if (mayBe(segment, shape)) next[level + 1] = true
    }
    reached = next
  }
  return reached.includes(true)
}

function mayBe(segment: string | Wildcard, shape: TitleShape): boolean {
  if (shape.length === 1) {
    const title = shape.join('').normalize()
    return typeof segment === 'string' ? segment === title : matches(segment, title)
  }
  // Unknown text may start with a mark that joins the letter before it, so marks are left out.
  const known = shape.map(withoutMarks)
  if (typeof segment === 'string') return matchesPieces(known, withoutMarks(segment))
  const wanted = segment.pieces.map(withoutMarks)
  const [startA = '', startB = ''] = [known[0], wanted[0]]
  const [endA = '', endB = ''] = [known.at(-1), wanted.at(-1)]
  return (
    (startA.startsWith(startB) || startB.startsWith(startA)) &&
    (endA.endsWith(endB) || endB.endsWith(endA))
  )
}

function withoutMarks(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '')
}
