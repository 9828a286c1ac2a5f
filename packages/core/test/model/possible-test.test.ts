import fc from 'fast-check'
import { expect, test } from 'vitest'
import { exactTitles, mayMatch } from '../../src/model/possible-test.js'
import { covers, DEEP, starPattern } from '../../src/model/selectors/segment.js'

const segment = (text: string) =>
  text === '**' ? DEEP : text.includes('*') ? starPattern(text) : text

/** `…` is unknown text and `**` is unknown levels. */
const possible = (text: string) => ({
  titles: text.split(' > ').map((title) => (title === '**' ? null : title.split('…'))),
  tags: [],
})

test.each([
  ['a', 'a > b', true],
  ['b', 'a > b', false],
  ['a > b > c', 'a > b', false],
  ['** > b', 'a > b', true],
  ['** > c', 'a > b', false],
  ['adds 1', 'adds …', true],
  ['sums 1', 'adds …', false],
  ['ad*', 'adds …', true],
  ['su*', 'adds …', false],
  ['*up', '… down', false],
  ['x > y > b', '** > b', true],
  ['a > c', 'a > b', false],
  ['é', 'e\u0301', true],
  ['é', 'e…', true],
])('%j against %j is %j', (pattern, titles, expected) => {
  expect(mayMatch(pattern.split(' > ').map(segment), possible(titles))).toBe(expected)
})

test('titles are exact only when nothing is unknown', () => {
  expect(exactTitles(possible('a > b'))).toEqual(['a', 'b'])
  expect(exactTitles(possible('a > b…'))).toBeUndefined()
  expect(exactTitles(possible('** > b'))).toBeUndefined()
})

test('hiding part of a test never loses a match', () => {
  const text = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 3 })
  const piece = text('e', 'é', '\u0301', '\u1100', '\u1161')
  const level = fc.record({
    pieces: fc.array(piece, { minLength: 1, maxLength: 3 }),
    hidden: piece,
  })
  const levels = fc.array(level, { minLength: 1, maxLength: 3 })
  const cuts = fc.array(fc.tuple(fc.nat(4), fc.nat(4)), { minLength: 3, maxLength: 3 })
  const property = fc.property(
    levels,
    cuts,
    fc.nat(3),
    fc.nat(2),
    (parts, stars, floating, deep) => {
      const titles = parts.map(({ pieces, hidden }) => pieces.join(hidden).normalize())
      const pattern = titles.map((title, index) => {
        const [from, length] = stars[index]!
        if (index < deep) return DEEP
        return length === 0
          ? title
          : starPattern(`${title.slice(0, from)}*${title.slice(from + length)}`)
      })
      const shapes = parts.map(({ pieces }) => pieces)
      const seen = floating === 3 ? shapes : [null, ...shapes.slice(floating)]
      expect(covers(pattern, titles)).toBe(true)
      expect(mayMatch(pattern, { titles: seen, tags: [] })).toBe(true)
    },
  )
  fc.assert(property, { seed: 1, numRuns: 2000 })
})
