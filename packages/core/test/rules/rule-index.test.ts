import fc from 'fast-check'
import { expect, test } from 'vitest'
import { judge } from '../../src/rules/precedence.js'
import { RuleIndex } from '../../src/rules/rule-index.js'
import { ruleText } from '../../src/rules/rule.js'
import { law } from '../support/fuzz.js'
import { hitsOf, rulesOf, runs, type Test } from '../support/rules.js'

const listOf = (words: string[], minLength: number) =>
  fc.array(fc.constantFrom(...words), { minLength, maxLength: 3 })
const anyTest = fc.record({
  path: listOf(['a', 'b', 'ab'], 1).map((names) => names.join('/')),
  titles: listOf(['x', 'y', 'xy'], 1),
})
const selector = fc
  .tuple(
    fc.constantFrom('', './'),
    listOf(['a', 'b', 'ab', 'a*', '?', '*', '**'], 1),
    fc.constantFrom('', '', '/'),
    listOf(['x', 'y', 'xy', 'x*', '*y', '*', '**'], 0),
  )
  .map(([start, names, end, titles]) => [start + names.join('/') + end, ...titles].join(' > '))
const layeredRules = fc
  .array(fc.tuple(fc.constantFrom('', '!'), selector, fc.nat(1)), { maxLength: 12, size: 'max' })
  .map((list) => list.flatMap(([sign, text, layer]) => rulesOf([sign + text], layer)))

/** Tries every way to match a leading part of `names`. */
function matchesStart(patterns: string[], names: string[]): boolean {
  const [pattern, ...rest] = patterns
  const [name, ...below] = names
  if (pattern === undefined) return true
  if (pattern === '**' && matchesStart(rest, names)) return true
  if (name === undefined) return false
  if (pattern === '**') return matchesStart(patterns, below)
  const expression = new RegExp(`^${pattern.replaceAll('?', '.').replace(/\*+/g, '.*')}$`)
  return expression.test(name) && matchesStart(rest, below)
}

function matchesNaively(text: string, { path, titles }: Test) {
  const [written = '', ...patterns] = text.split(' > ')
  const segments = written.split('/').filter((name) => name !== '' && name !== '.')
  const namesFolder = written.endsWith('/') && !/^\*+$/.test(segments.at(-1) ?? '')
  while (/^\*+$/.test(segments.at(-1) ?? '')) segments.pop()
  if (!/\/./.test(written)) segments.unshift('**')
  const names = path.split('/').slice(0, namesFolder ? -1 : undefined)
  return matchesStart(segments, names) && matchesStart(patterns, titles)
}

function expectNaiveHits(selectors: string[], tests: Test[]) {
  const index = new RuleIndex(rulesOf(selectors))
  for (const test of tests) {
    const hits = index.forFile(test.path).hits(test.titles)
    expect(hits.map(({ rule }) => rule.selector.text).toSorted()).toEqual(
      selectors.filter((text) => matchesNaively(text, test)).toSorted(),
    )
  }
}

law(
  'the index finds what a pass over all rules finds',
  [fc.array(selector), fc.array(anyTest)],
  expectNaiveHits,
)

const word = fc.string({ unit: fc.constantFrom('a', 'b'), minLength: 2, maxLength: 6 })

law(
  'it does so among many wildcards at one level, which it files by their text',
  [
    fc.array(fc.tuple(word, word, fc.constantFrom('', '*')), { minLength: 20, maxLength: 40 }),
    fc.array(fc.tuple(word, word, word)),
  ],
  (patterns, titles) =>
    expectNaiveHits(
      patterns.map(([first, second, edge]) => `a > ${edge}${first}*${second}${edge}`),
      titles.map((words) => ({ path: 'a', titles: [words.join('')] })),
    ),
)

law(
  'a verdict on a file or suite holds for each test in it',
  [layeredRules, anyTest],
  (rules, test) => {
    const file = new RuleIndex(rules).forFile(test.path)
    const allowed = ['undecided', runs(rules, test) ? 'yes' : 'no']
    for (let depth = 0; depth < test.titles.length; depth++) {
      expect(allowed).toContain(file.verdictWithin(test.titles.slice(0, depth)).runs)
    }
  },
)

law(
  'the order of rules changes neither a verdict nor its rule',
  [layeredRules, anyTest],
  (rules, test) => {
    const [forward, backward] = [rules, rules.toReversed()].map((list) => {
      const verdict = judge(hitsOf(list, test))
      return [verdict.runs, verdict.rule && ruleText(verdict.rule)]
    })
    expect(backward).toEqual(forward)
  },
)

law(
  'one more exclusion never makes a test run',
  [layeredRules, selector, anyTest],
  (rules, text, test) => {
    const after = runs([...rules, ...rulesOf([`!${text}`])], test)
    expect(after && !runs(rules, test)).toBe(false)
  },
)

test.each([
  [['!b'], [], 'yes'],
  [['!src'], [], 'no'],
  [['!src', 'src/a.ts'], [], 'yes'],
  [['!src', 'b.ts#x'], [], 'no'],
  [['!src', '**#x'], [], 'undecided'],
  [['!a.ts > *'], [], 'undecided'],
  [['!a.ts > Cart'], ['Cart'], 'no'],
  [['!a.ts > Ca*'], ['Cart'], 'undecided'],
  [['!a.ts', 'a.ts > Shop > x'], ['Cart'], 'no'],
  [['!a.ts', 'a.ts > Cart > x'], ['Cart'], 'undecided'],
])('%j on the file or suite %j is %s', (entries, titles, verdict) => {
  const file = new RuleIndex(rulesOf(entries)).forFile('src/a.ts')
  expect(file.verdictWithin(titles).runs).toBe(verdict)
})
