import { describe, expect, test } from 'vitest'
import { scan } from './project.js'

async function expectTitles(source: string, ...titles: string[]) {
  expect(await scan(source)).toMatchObject({ titles, doubt: undefined })
}

describe('titles', () => {
  test.each([
    [`test('adds', f => {})`, 'adds'],
    [String.raw`test('\x61d\u0064\u{73}', () => {})`, 'adds'],
    [`test('ad\\\nds', () => {})`, 'adds'],
    [String.raw`t\u0065st('adds', () => {})`, 'adds'],
    ['test(`adds`, () => {})', 'adds'],
    ['test(`a\r\nb`, () => {})', 'a\nb'],
    [`\uFEFF/* é😀 */ test('é😀', () => {})`, 'é😀'],
    [`test('ad' + 'ds' as string, () => {})`, 'adds'],
    ["const a = 'ad', b = `${a}ds`; test(b, () => {})", 'adds'],
    [`test('case ' + 1, () => {})`, 'case 1'],
    [`test(1 + 2 + ' cases', () => {})`, '… cases'],
    [`test(0x10, () => {})`, '16'],
    ['for (const n of [1]) test(`adds ${n} items`, () => {})', 'adds … items'],
    [`let name = 'a'; name = 'b'; test(name, () => {})`, '…'],
    [`const name = 'a'; for (const name of ['b']) test(name, () => {})`, '…'],
    [`const name = 'a'; try {} catch (name) { test(name, () => {}) }`, '…'],
    [`const name = 'a'; (() => { { var name = 'b' } test(name, () => {}) })()`, '…'],
    [`const { name } = { name: 'a' }; test(name, () => {})`, '…'],
    [`test('adds'.toUpperCase(), () => {})`, '…'],
    ['test(String.raw`a\\n`, () => {})', '…'],
    [`test(process.env.A ? 'a' : 'b', () => {})`, '…'],
    [`class Cart {} describe(Cart, () => { test('a', () => {}) })`, '… > a'],
    [`const a = b, b = a; test(a, () => {})`, '…'],
  ])('%j', expectTitles)
})

describe('tables', () => {
  test.each([
    [`test.each([1, 2])('adds %i', () => {})`, 'adds 1', 'adds 2'],
    [`test.for([['a', 1], ['b', 2]])('%s is %d', () => {})`, 'a is 1', 'b is 2'],
    [`test.each([{ n: 1 }, { n: 2 }])('adds $n', () => {})`, 'adds 1', 'adds 2'],
    [`test.each([{ n: 'a' }])('adds $n up', () => {})`, 'adds … up'],
    [`test.each(['a'])('adds %j up', () => {})`, 'adds … up…'],
    [`test.each(['%s'])('adds %s up', () => {})`, 'adds … up…'],
    [`test.each([-1, 1.5])('adds %i up', () => {})`, 'adds … up…'],
    [`test.each([[1], 2])('adds %s', () => {})`, 'adds …'],
    [`test.each([[1, 2]])('%# case %# of', () => {})`, '… case … of…'],
    [`test.each([1])('100%% of %s it', () => {})`, '100… of … it…'],
    [`test.each([])('adds %s', () => {})`, 'adds …'],
    [`test.each([1, 2])('adds', () => {})`, 'adds'],
    [`test.each(Object.keys(process.env))('has $a b', () => {})`, 'has …'],
    ['test.each`a\n${1}`("adds $a up", () => {})', 'adds … up'],
    ['test.each([1])(`adds ${process.pid} up`, () => {})', 'adds …'],
    [`const rows = [1]; test.each(rows)('adds %s', () => {})`, 'adds 1'],
    [`const rows = [1]; rows.push(2); test.each(rows)('adds %s', () => {})`, 'adds …'],
    [`test.each([1, ...[2]])('adds %s', () => {})`, 'adds …'],
    [`const each = test.each([1]); each('adds %s', () => {})`, 'adds 1'],
    [`describe.each(['a', 'b'])('%s', (x) => { it('c', () => {}) })`, 'a > c', 'b > c'],
  ])('%j', expectTitles)
})

describe('names for the API', () => {
  test.each([
    `it('a', () => {})`,
    `xit('a', () => {})`,
    `test.todo('a')`,
    `test.concurrent.only('a', () => {})`,
    `test['skip']('a', () => {})`,
    `test?.('a', () => {})`,
    `test.skipIf(process.env.CI)('a', () => {})`,
    `(test as any)('a', () => {})`,
    `(0, test)('a', () => {})`,
    `(process.env.CI ? test.skip : it)('a', () => {})`,
    `process.env.CI && test('a', () => {})`,
    `globalThis.test('a', () => {})`,
    `const { it: spec } = globalThis; spec('a', () => {})`,
    `const spec = test, again = spec.skip; again('a', () => {})`,
    `const { only } = test; only('a', () => {})`,
    `const spec = test.extend({ n: 1 }).extend({}); spec('a', () => {})`,
    `import { test as spec } from 'vitest'; spec('a', () => {})`,
    `import * as api from 'vitest'; api.test('a', () => {})`,
    `const { test: spec } = await import('vitest'); spec('a', () => {})`,
    `const api = require('@jest/globals'); api.it('a', () => {})`,
    `if (import.meta.vitest) { const { it } = import.meta.vitest; it('a', () => {}) }`,
    `declare const test: any; test('a', () => {})`,
    `import type { test } from './types'; test('a', () => {})`,
    `{ const test = (name) => name; test('b') } test('a', () => {})`,
    `[1].forEach((it) => it.toFixed()); test('a', () => {})`,
  ])('%j', (source) => expectTitles(source, 'a'))
})

describe('places', () => {
  test.each([
    [`describe('s', () => { suite('t', () => it('a')); it('b') })`, 's > t > a', 's > b'],
    [`describe('s', { timeout: 1 }, async () => { await 0; it('a') })`, 's > a'],
    [`describe('s', () => { [1].forEach(() => it('a')) })`, 's > a'],
    [`describe('s', () => { (() => it('a'))() })`, 's > a'],
    [`function add() { it('a') } describe('s', add)`, 'a', 's > a'],
    [`const add = (name) => it(name); describe('s', () => add('a'))`, '…', 's > …'],
    [
      `import { rows } from 'node:os'; describe('s', () => rows.forEach(() => it('a')))`,
      'a',
      's > a',
    ],
    [`describe('s', (spec) => { spec('a') })`, 'a', 's > a'],
    [`class A { static { it('a') } b = it('b') }`, 'a', 'b'],
    [`const add = (x = it('a')) => x; add()`, 'a'],
    [`function add() { describe('s', () => it('a')) } add()`, '** > s > a'],
    [`test('a', () => { eval(unknown) }); beforeEach(() => unknown(test))`, 'a'],
  ])('%j', expectTitles)
})

describe('the tags option', () => {
  test.each([
    [`test('a', () => {}, 100)`, []],
    [`test('a', { tags: 'x' }, () => {})`, ['x']],
    [`describe('s', { tags: ['x'] }, () => test('a', { tags: ['y'] }, () => {}))`, ['x', 'y']],
    [`const tag = 'x'; test('a', { tags: [tag] }, () => {})`, ['x']],
    [`const options = { tags: ['x'] }; test('a', options, () => {})`, null],
    [`const more = {}; test('a', { ...more }, () => {})`, null],
    [`test('a', { tags: [process.env.TAG] }, () => {})`, null],
    [`function add() { describe('s', () => it('a')) } describe('t', { tags: 'x' }, add)`, null],
  ])('%j', async (source, tags) => {
    expect(await scan(source)).toMatchObject({ tests: [{ tags }], doubt: undefined })
  })
})

describe('languages', () => {
  test.each([
    ['a.test.js', `const view = <p>{test('a')}</p>`],
    ['a.test.jsx', `const view = <A b={test('a')} />`],
    ['a.test.tsx', `const view = <T,>(x: T) => <>{x}</>; test('a')`],
    ['a.test.ts', `const n = <number>1; enum E { A } namespace N { test('a') }`],
    ['a.test.mts', `@((x) => x) class A {} test('a')`],
    ['a.test.cjs', `#!/usr/bin/env node\nif (process.env.A) return; test('a')`],
  ])('%s', async (file, source) => {
    expect(await scan(source, { file })).toMatchObject({ titles: ['a'], doubt: undefined })
  })
})
