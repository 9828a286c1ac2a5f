import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Description } from '../../src/model/description.js'
import { ask, Filter } from '../../src/model/filter.js'
import { law } from '../support/fuzz.js'

const { ALL, intersect, matching, negate, of, union } = Filter

const PATHS = ['src/a.ts', 'lib/b.ts']
const PLACES = [[], ['S'], ['S', 'T'], ['U']]
const at = <T>(make: (path: string, titles: string[]) => T[]) =>
  PATHS.flatMap((path) => PLACES.flatMap((titles) => make(path, titles)))
const tests = at((path, titles) =>
  ['x', 'y'].map((title) => Description.test(path, [...titles, title])),
)
const errors = at((path, titles) =>
  ['one', 'two'].map((cause) => Description.error(path, titles, cause)),
)
const nodes = at((path, titles) => [
  titles.length > 0 ? Description.suite(path, titles) : Description.file(path),
])

const kept = (filter: Filter) => tests.filter((one) => filter.shouldRun(one)).map(String)
const reported = (filter: Filter) =>
  errors.filter((one) => !ask(filter, 'suppresses', one)).map(String)
const loaded = (filter: Filter) => nodes.filter((one) => ask(filter, 'mayContain', one)).map(String)
const behaviour = (filter: Filter) => [kept(filter), reported(filter), loaded(filter)]

const { filter: anyFilter } = fc.letrec<{ filter: Filter }>((tie) => ({
  filter: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(Description.folder('src'), ...nodes, ...tests).map(matching),
    fc.subarray(tests).map((chosen) => of((one) => chosen.includes(one))),
    tie('filter').map(negate),
    fc.tuple(tie('filter'), tie('filter')).map(([a, b]) => union(a, b)),
    fc.tuple(tie('filter'), tie('filter')).map(([a, b]) => intersect(a, b)),
  ),
}))

describe('laws', () => {
  law('intersecting with ALL or with itself changes nothing', [anyFilter], (a) => {
    for (const same of [intersect(a, ALL), ALL.intersect(a), intersect(a, a), union(a, a)]) {
      expect(same).toBe(a)
    }
  })

  law('neither order nor grouping matters', [anyFilter, anyFilter, anyFilter], (a, b, c) => {
    for (const join of [intersect, union]) {
      expect(behaviour(join(join(a, b), c))).toEqual(behaviour(join(join(c, b), a)))
    }
  })

  law(
    'negation keeps the other tests, and hides no file or error',
    [anyFilter, anyFilter],
    (a, b) => {
      expect(kept(intersect(a, negate(a)))).toEqual([])
      expect(kept(union(a, negate(a)))).toEqual(kept(ALL))
      expect(kept(negate(union(a, b)))).toEqual(kept(intersect(negate(a), negate(b))))
      expect(behaviour(negate(a)).slice(1)).toEqual(behaviour(ALL).slice(1))
    },
  )

  law(
    'nothing around a kept test is ruled out, and no error there is suppressed',
    [anyFilter],
    (filter) => {
      const wanted = tests.filter((one) => filter.shouldRun(one))
      const around = nodes.filter((node) => wanted.some((one) => node.contains(one))).map(String)
      expect(loaded(filter)).toEqual(expect.arrayContaining(around))
      expect(reported(filter)).toEqual(
        expect.arrayContaining(around.map((name) => `${name} > initializationError: one`)),
      )
    },
  )
})

describe('the filter of a description', () => {
  test('of a suite keeps its tests, and the errors in and around it', () => {
    const filter = matching(Description.suite('src/a.ts', ['S']))
    const places = ['src/a.ts', 'src/a.ts > S', 'src/a.ts > S > T']
    expect(kept(filter)).toEqual(places.slice(1).flatMap((name) => [`${name} > x`, `${name} > y`]))
    expect(loaded(filter)).toEqual(places)
    expect(reported(filter)).toEqual(
      places.flatMap((name) =>
        ['one', 'two'].map((cause) => `${name} > initializationError: ${cause}`),
      ),
    )
  })

  test('of an error keeps that error alone', () => {
    expect(behaviour(matching(Description.error('src/a.ts', ['S'], 'two')))).toEqual([
      [],
      ['src/a.ts > S > initializationError: two'],
      ['src/a.ts', 'src/a.ts > S'],
    ])
  })

  test('with a project rules out the file in other projects; with none, in none', () => {
    const mayContain = (wanted?: string, project?: string) =>
      ask(
        matching(Description.test('a.ts', ['x'], { project: wanted })),
        'mayContain',
        Description.file('a.ts', { project }),
      )
    expect([mayContain('a', 'a'), mayContain('a', 'b'), mayContain(undefined, 'b')]).toEqual([
      true,
      false,
      true,
    ])
  })
})

test('filters describe themselves', () => {
  const [fast, small] = [of(() => true, 'fast'), of(() => true, 'small')]
  const file = matching(Description.file('src/a.ts'))
  expect(fast.union(small).intersect(file.negate()).describe()).toBe(
    '(fast or small) and not (src/a.ts)',
  )
})

test("a filter's methods keep their this", () => {
  const filter = {
    name: 'x',
    describe() {
      return this.name
    },
    shouldRun({ titles }: Description) {
      return titles[0] === this.name
    },
  }
  expect([of(filter).describe(), kept(of(filter))]).toEqual(['x', ['src/a.ts > x', 'lib/b.ts > x']])
})

test.each([
  [undefined, 'undefined'],
  [Promise.resolve(false), 'a promise'],
])('an answer that is no boolean is refused: case %#', (answer, found) => {
  const filter = of(() => answer as unknown as boolean)
  expect(() => kept(negate(filter))).toThrow(`shouldRun must return true or false, not ${found}`)
})
