import { runInNewContext } from 'node:vm'
import { expect, test } from 'vitest'
import { plural, quote } from '../../src/platform/printable.js'
import { messageOf, ConfigErrors, type Place } from '../../src/platform/errors.js'
import { suggestChoice } from '../../src/platform/suggest.js'
import { law, SYNTAX, textOf } from '../support/fuzz.js'

function shown(...places: Place[]) {
  const problems = new ConfigErrors()
  for (const place of places) problems.add(place, 'wrong')
  try {
    problems.throwIfAny()
  } catch (error) {
    return (error as Error).stack?.split('\n\n').slice(1)
  }
  return undefined
}

test('problems are listed by source, and then by line', () => {
  expect(shown({ source: 'b', line: 9 }, { source: 'a' }, { source: 'b', line: 2 })).toEqual([
    'b:2:1  wrong',
    'b:9:1  wrong',
    'a  wrong',
  ])
})

test('the marks stay under their text, after tabs and escapes', () => {
  expect(shown({ source: 'a', line: 1, column: 4, length: 3, lineText: '\t\u001b bad' })).toEqual([
    'a:1:4  wrong\n  1 |  \\u001b bad\n    |         ^^^',
  ])
})

test('of a long line, the part around the marks is shown', () => {
  const lineText = `${'x'.repeat(500)}bad${'y'.repeat(500)}`
  expect(shown({ source: 'a', line: 1, column: 501, length: 3, lineText })).toEqual([
    `a:1:501  wrong\n  1 | ${'x'.repeat(60)}bad${'y'.repeat(57)}\n    | ${' '.repeat(60)}^^^`,
  ])
})

law(
  'quoted text is one line without control characters, and reads back',
  [textOf(SYNTAX)],
  (text) => {
    expect(quote(text)).not.toMatch(/[\p{Cc}\p{Cs}\u2028\u2029\u202e]/u)
    expect(JSON.parse(quote(text))).toBe(text)
  },
)

test.each([
  ['Rulez', ['only', 'rules'], 'did you mean "rules"?'],
  ['failed', ['failed-first'], 'did you mean "failed-first"?'],
  ['x', ['a', 'b'], 'choose from: a, b'],
  ['x', [], 'none is defined'],
])('for %s among %j: %s', (word, choices, fix) => {
  expect(suggestChoice(word, choices)).toBe(fix)
})

test('anything that is thrown has a message', () => {
  const thrown = [runInNewContext('new Error("foreign")'), 'text', undefined, { code: 1 }]
  expect(thrown.map(messageOf)).toEqual(['foreign', 'text', 'undefined', '{ code: 1 }'])
})

test('a count agrees with its noun', () => {
  expect([0, 1, 1200].map((count) => plural(count, 'test'))).toEqual([
    '0 tests',
    '1 test',
    '1,200 tests',
  ])
})
