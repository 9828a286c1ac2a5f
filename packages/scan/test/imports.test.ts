import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { createProject, scan, scannerFor } from './project.js'

const DECLARES = `export function add() { test('hidden', () => {}) }`
const PLAIN = `export function add() { return 1 }`

describe('a module behind', () => {
  test.each([
    `import './b.js'`,
    `import { add } from './b.js'`,
    `import { type A } from './b.js'`,
    `import b = require('./b.js')`,
    `export * from './b.js'`,
    `export * as b from './b.js'`,
    `export {} from './b.js'`,
    `require('./b.js')`,
    `const name = './b'; await import(name + '.js')`,
    `await vi.importActual('./b.js')`,
    `jest.requireActual('./b.js')`,
    `jest.isolateModules(() => require('./b.js'))`,
    `vi.mock('./b.js', (original) => original())`,
    `vi.mock('./b.js', async (importActual) => ({ ...(await importActual()) }))`,
    `vi.mock(import('./b.js'))`,
    `it('x', () => { vi.hoisted(() => import('./b.js')) })`,
    `import { createRequire } from 'node:module'; const require = createRequire(import.meta.url); require('./b.js')`,
    `import './deep/first.js'`,
    `import 'aliased'`,
    `import 'library'`,
  ])('%j is followed', async (line) => {
    const files = {
      'a.test.ts': `${line};\ntest('a')`,
      'deep/first.js': `export * from './second.js'`,
      'deep/second.js': `import './first.js'; export const load = () => import('../b.js')`,
      'node_modules/library/index.js': `module.exports = require('../../b.js')`,
    }
    const options = { aliases: { aliased: 'b.js' } }
    expect((await scan({ ...files, 'b.js': DECLARES }, options)).doubt).toBe('b.js: declares tests')
    expect((await scan({ ...files, 'b.js': PLAIN }, options)).doubt).toBeUndefined()
  })

  test.each([
    `import type { A } from './b.js'`,
    `export type { A } from './b.js'`,
    `it('x', async () => { await import('./b.js') })`,
  ])('%j cannot run while tests are declared', async (line) => {
    const { doubt } = await scan({ 'a.test.ts': `${line};\ntest('a')`, 'b.js': DECLARES })
    expect(doubt).toBeUndefined()
  })

  test.each([
    [`jest.mock('./b.js')`, '__mocks__/b.js'],
    [`import 'node:fs'`, '__mocks__/node:fs.js'],
  ])('%j may be a manual mock', async (line, mock) => {
    const files = { 'a.test.ts': `${line};\ntest('a')`, 'b.js': PLAIN, [mock]: DECLARES }
    expect((await scan(files)).doubt).toBe(`${mock}: declares tests`)
  })
})

describe('an imported module', () => {
  const scanWith = (name: string, source: string) =>
    scan({ 'a.test.ts': `import * as b from './${name}'; test('a')`, [name]: source })

  test.each([
    ['b.js', `import { it } from 'vitest'; export const get = () => it`],
    ['b.js', `export const spec = test`],
    ['b.js', `void test('a')`],
    ['b.js', String.raw`t\u0065st('a')`],
    ['b.ts', `export default test as any`],
    ['b.js', `/* a */ run(...test)`],
    ['b.js', `export class A extends test {}`],
    ['b.js', `export const a = { customExportConditions: process.env.A }`],
    ['node_modules/b/index.js', `void it('a')`],
    ['b.js', `export { test as spec } from 'vitest'`],
    ['b.js', `export * from 'vitest'`],
    ['b.js', `export * as api from 'vitest'`],
    ['b.js', `const get = (name) => globalThis[name]; export const spec = get('it')`],
    ['b.js', `const all = [window]; export const { test } = all[0]`],
    ['b.js', `const all = [window]; export const spec = all[0].test`],
    ['b.js', `import { root } from 'node:os'; export const add = (n, f) => root.it(n, f)`],
    ['b.js', `const { it } = require('node:os'); exports.add = (n, f) => it(n, f)`],
    ['b.js', `export class A {\n  * cases() { test('a') }\n}`],
    ['b.js', `export const a = 2\n  * require(process.env.A)`],
    ['b.js', `export const run = (code) => eval(code)`],
    ['b.js', `export const load = (name) => import(name)`],
    ['b.js', String.raw`(() => {}).constructor('\ntest("a")')()`],
    ['b.cjs', `arguments[2]('./c.js')`],
    ['node_modules/b/index.js', `(() => {}).constructor('test("a")')()`],
    ['node_modules/b/index.js', `import 'data:text/javascript;base64,dGVzdCgiYSIp'`],
    ['b.js', `export const = 1`],
    ['b.mdx', `# Title`],
    ['node_modules/b/index.js', `exports.add = () => describe('s', () => {})`],
    ['node_modules/b/index.js', `(function (root) { exports.spec = root.it })(globalThis)`],
    ['node_modules/b/index.js', `exports.add = Function("test('a')")`],
    ['node_modules/b/index.js', `exports.spec = Function('return it')()`],
    ['node_modules/b/index.js', `(({ it }) => it('a'))(globalThis)`],
    ['node_modules/b/index.js', `let spec; ({ it: spec } = Object(globalThis))`],
    ['node_modules/b/index.js', `exports.spec = Reflect.get(globalThis, 'test')`],
    ['node_modules/b/index.js', `((root) => root.test('a'))(globalThis)`],
  ])('%s holding %j is a doubt', async (name, source) => {
    expect((await scanWith(name, source)).doubt).toContain(name)
  })

  test.each([
    ['b.js', `import { expect, vi } from 'vitest'; export const check = () => expect(vi.fn())`],
    ['b.js', `afterEach(() => {}); if (typeof test === 'function') globalThis.isTest = true`],
    ['b.js', `export const describe = (it) => /a/.test(it); describe('a')`],
    [
      'node_modules/b/index.js',
      `exports.root = globalThis; exports.is = process.env.NODE_ENV === 'test'`,
    ],
    ['node_modules/b/index.js', `exports.root = globalThis; addEventListener('test', null)`],
    ['b.js', 'export const compile = (re) => new Function("x", `return ${re}.test(x)`)'],
    ['b.js', `export const get = (name) => window[name] // as it is`],
    ['b.js', `export const root = typeof window !== 'undefined' ? window : undefined`],
    ['b.js', `export const clean = createDOMPurify(window), has = (text) => /a/.test(text.trim())`],
    ['b.js', `export const named = (schema) => schema.test('name', () => true)`],
    ['b.js', `export function copy() { return new this.constructor(this.describe, ...arguments) }`],
    ['node_modules/b/index.js', `exports.copy = (a) => new a.constructor(a.is.test(a, 1))`],
    ['b.json', `{ "test": 1 }`],
    ['b.css', `a { color: red }`],
    [
      'node_modules/b/index.js',
      `(function (root) { root.b = /a/.test(root) })(globalThis) // it()`,
    ],
  ])('%s holding %j is no doubt', async (name, source) => {
    expect((await scanWith(name, source)).doubt).toBeUndefined()
  })
})

describe('a module that stands in for the API', () => {
  const scanWith = (shim: string) =>
    scan(
      {
        'a.test.ts': `import { describe, test, vi } from 'vitest'; describe('s', () => test('a'))`,
        'shim.js': shim,
      },
      { aliases: { vitest: 'shim.js' } },
    )

  test.each([
    `export * from '@jest/globals'; export const vi = jest`,
    `export { describe, it as test, jest as vi } from '@jest/globals'`,
    `import { describe, test } from '@jest/globals'; export { describe, test }`,
    `export const { describe, test } = globalThis`,
    `module.exports = { describe, test, expect, beforeAll, vi: { fn: jest.fn } }`,
    `const api = require('@jest/globals'); module.exports = { ...api, vi: api.jest }`,
    `exports.describe = describe; exports.test = global.test`,
  ])('%j is understood', async (shim) => {
    expect(await scanWith(shim)).toMatchObject({ titles: ['s > a'], doubt: undefined })
  })

  test.each([
    `export { describe as test, test as describe } from '@jest/globals'`,
    `export * from '@jest/globals'; export const describe = (name, body) => body()`,
    `export * from '@jest/globals'; export const vi = globalThis.test`,
    `module.exports = { describe, test: (name, body) => test('my ' + name, body) }`,
    `module.exports = { describe, test: test.each([1]) }`,
    `const more = { describe: (name, body) => body() }; module.exports = { describe, test, ...more }`,
    `module.exports = { describe, test }; module.exports.test('b')`,
  ])('%j is a doubt', async (shim) => {
    expect((await scanWith(shim)).doubt).toMatch(/shim\.js|from vitest/)
  })
})

describe('a file of fixtures', () => {
  const fixtures = `import { test as base } from 'vitest'; export const test = base.extend({})`

  test('gives a declarer under its usual name', async () => {
    const source = `import { test as spec } from './b.js'; spec('a')`
    const result = await scan({ 'a.test.ts': source, 'b.js': fixtures })
    expect(result).toMatchObject({ titles: ['a'], doubt: undefined })
  })

  test('is a doubt when another module takes the declarer', async () => {
    const { doubt } = await scan({
      'a.test.ts': `import './c.js'; test('a')`,
      'b.js': fixtures,
      'c.js': `import { test } from './b.js'; test('hidden')`,
    })
    expect(doubt).toBe('c.js: imports test from ./b.js, which may declare tests')
  })
})

describe('a setup file', () => {
  const scanWith = (setup: string) =>
    scan(
      { 'a.test.ts': `test('a')`, 'setup.js': setup, 'b.js': DECLARES },
      { setupFiles: ['setup.js'] },
    )

  test.each([
    `test('in every file', () => {})`,
    `globalThis.spec = (name) => test(name)`,
    `globalThis.spec = test`,
    `install(globalThis)`,
    `globalThis[process.env.A] = () => {}`,
    `globalThis.describe = (name, body) => body()`,
    `Object.assign(globalThis, await import('vitest'))`,
    `import { add } from './b.js'; globalThis.fetch = add`,
    `export default class { handleTestEvent() {} }`,
    `export default class { exportConditions() {} }`,
    `export default class { setup() { this.global.it = () => {} } }`,
  ])('holding %j is a doubt', async (setup) => {
    expect((await scanWith(setup)).doubt).toMatch(/^(?:setup|b)\.js/)
  })

  test('that only prepares tests is no doubt', async () => {
    const setup = `expect.extend({}); beforeEach(() => {}); globalThis.db = {}`
    expect((await scanWith(setup)).doubt).toBeUndefined()
  })
})

test('every way into a cycle finds the doubt behind it', async () => {
  const root = createProject({
    'b.js': `import './c.js'; import './d.js'`,
    'c.js': `import './b.js'`,
    'd.js': `import './e.js'`,
    'e.js': DECLARES,
    'other/b.js': PLAIN,
    'b.test.js': `import './b.js'; test('a')`,
    'c.test.js': `import './c.js'; test('a')`,
    'other/b.test.js': `import './b.js'; test('a')`,
  })
  const scanner = scannerFor(root)
  const files = ['b.test.js', 'c.test.js', 'other/b.test.js']
  const verdicts = await Promise.all(
    files.map((file) => scanner.scan(join(root, file), () => false)),
  )
  expect(verdicts.map(({ load }) => load)).toEqual([true, true, false])
})
