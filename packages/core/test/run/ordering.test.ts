import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Description } from '../../src/model/description.js'
import { makeOrders } from '../../src/run/orders.js'
import { arrange, type Ordering } from '../../src/model/ordering.js'
import { FailureHistory } from '../../src/run/history/failure-history.js'
import { law } from '../support/fuzz.js'
import { project } from '../support/project.js'
import { rulesOf } from '../support/rules.js'

const testsOf = (...titles: string[]) => titles.map((title) => Description.test('a.ts', [title]))
const filesOf = (...paths: string[]) => paths.map((path) => Description.file(path))
const names = (items: readonly Description[]) =>
  items.map(({ path, titles }) => titles.at(-1) ?? path)

function ordered(name: string, items: Description[], { history, selection = [] }: any = {}) {
  return arrange(items, makeOrders({ files: [], tests: [name] }, history, selection).tests)
}

describe('a built-in order', () => {
  test('alphabetical sorts as a dictionary does', () => {
    expect(names(ordered('alphabetical', testsOf('f', 'É', 'B', 'a')))).toEqual([
      'a',
      'B',
      'É',
      'f',
    ])
    expect(names(ordered('alphabetical', filesOf('b/a.ts', 'a/b.ts')))).toEqual([
      'a/b.ts',
      'b/a.ts',
    ])
  })

  test('reverse turns the usual order around', () => {
    expect(names(ordered('reverse', testsOf('b', 'a', 'c')))).toEqual(['c', 'a', 'b'])
  })

  test("random follows its own seed, or else the run's", () => {
    const items = testsOf(...'a b c d e f g h i j'.split(' '))
    const { tests, seed } = makeOrders({ files: [], tests: ['random'] }, undefined as never, [])
    expect(arrange(items, tests)).toEqual(ordered(`random:${seed}`, items))
    expect(ordered('random:8', items)).not.toEqual(ordered('random:7', items))
  })

  test('listed follows the selection, for files, suites and tests', () => {
    const selection = rulesOf(['b.ts#x', '!c.ts', 'a.ts#z', 'a.ts > S > x', 'a.ts#y'])
    const suite = Description.suite('a.ts', ['S'], {
      children: [Description.test('a.ts', ['S', 'x'])],
    })
    expect(names(ordered('listed', filesOf('c.ts', 'a.ts', 'b.ts'), { selection }))).toEqual([
      'b.ts',
      'a.ts',
      'c.ts',
    ])
    expect(names(ordered('listed', [...testsOf('w', 'y', 'z'), suite], { selection }))).toEqual([
      'z',
      'S',
      'y',
      'w',
    ])
  })

  test('failed-first moves what failed, and nothing else', () => {
    const root = project({ 'a.ts': '' })
    const open = () => new FailureHistory(root, 'jest', expect.unreachable)
    open().update({
      file: Description.file('a.ts'),
      failures: [{ titles: ['y'], scope: 'test' }],
      keeps: () => false,
    })
    const context = { history: open() }
    expect(names(ordered('failed-first', testsOf('z', 'x', 'y'), context))).toEqual(['y', 'z', 'x'])
    expect(names(ordered('failed-first', filesOf('b.ts', 'a.ts'), context))).toEqual([
      'a.ts',
      'b.ts',
    ])
  })
})

law(
  'every order keeps each item, and the declared order of namesakes and of fixed-order',
  [
    fc.array(fc.tuple(fc.constantFrom('a', 'b', 'c', 'd'), fc.subarray(['fixed-order']))),
    fc.oneof(
      fc.constantFrom('alphabetical', 'reverse'),
      fc.nat().map((seed) => `random:${seed}`),
    ),
  ],
  (entries, name) => {
    const items = entries.map(([title, tags]) => Description.test('a.ts', [title], { tags }))
    const result = ordered(name, items)
    const groups = ['a', 'b', 'c', 'd', 'fixed-order']
    const positions = (list: readonly Description[]) =>
      groups.map((group) =>
        list
          .filter(({ titles, tags }) => [...titles, ...tags].includes(group))
          .map((item) => items.indexOf(item)),
      )
    expect(positions(result)).toEqual(positions(items))
  },
)

law(
  'a seed gives the same order whatever else runs, and in whatever order it was found',
  [fc.shuffledSubarray(['a', 'b', 'c', 'd', 'e']), fc.nat()],
  (titles, seed) => {
    const all = names(ordered(`random:${seed}`, testsOf('a', 'b', 'c', 'd', 'e')))
    expect(names(ordered(`random:${seed}`, testsOf(...titles)))).toEqual(
      all.filter((title) => titles.includes(title)),
    )
  },
)

test('of several orderings, the last decides and the earlier ones break its ties', () => {
  const byLength = (a: Description, b: Description) => a.displayName.length - b.displayName.length
  const orderings = [
    { name: 'reverse', ordering: { orderItems: (items: Description[]) => items.toReversed() } },
    { name: 'length', ordering: byLength },
  ]
  expect(names(arrange(testsOf('a', 'b', 'cc'), orderings))).toEqual(['b', 'a', 'cc'])
})

test.each<[string, Ordering['orderItems']]>([
  ['removed ./a.ts > x', (items) => items.splice(1)],
  ['duplicated ./a.ts > x', (items) => [...items, ...items]],
  ['added an item that it was not given: a.ts > z', (items) => [...items, ...testsOf('z')]],
  ['must return an array', () => undefined as never],
  ['threw while ordering ./a.ts > x and its siblings: no', () => expect.fail('no')],
])('an ordering fails the run: %s', (message, orderItems) => {
  expect(() => arrange(testsOf('x', 'y'), [{ name: 'mine', ordering: { orderItems } }])).toThrow(
    `the ordering mine ${message}`,
  )
})
