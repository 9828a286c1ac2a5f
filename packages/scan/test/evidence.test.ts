import { describe, expect, test } from 'vitest'
import { scan } from './project.js'

async function doubtAbout(source: string, name = 'index.js') {
  const files = {
    'a.test.ts': `import './node_modules/b/${name}'; test('a')`,
    [`node_modules/b/${name}`]: source,
    'node_modules/with blank.js': `require('suites')`,
    'node_modules/suites/index.js': `exports.run = () => it('hidden', () => {})`,
  }
  return (await scan(files)).doubt
}

describe('a package can declare a test', () => {
  test.each([
    `class T { static get it() { return this.own || (typeof it === 'function' ? it : plain) } }`,
    `class T{static get it(){return this[o]||(typeof it=="function"?it:n)}}`,
    `exports.run = (cases) => cases.forEach((each) => it(each.name, each.body))`,
    `exports.run = (names) => names.forEach((name) => test.todo(name))`,
    `exports.run = function (name, body) { describe(name, body) }`,
    `export function run(name, body) { describe(name, body) }`,
    `export const run = (name, body) => describe(name, body)`,
    `export default (name, body) => describe(name, body)`,
    `export default function run(name, body) { describe(name, body) }`,
    `const run = (name) => it(name); export { run }`,
    `exports.run = (c) => (c.only ? test.only : c.skip ? test.skip : test)(c.name, c.body)`,
    `exports.api = { describe, it }`,
    `exports.run = () => test.each\`a\`('a')`,
    `/* a\n * b */ it('a', () => {})`,
    `/*! licence */var a=1;exports.r=()=>{it("a",a)}`,
    `function a() { const it = 1 } function b() { it('a') } b()`,
    `exports.run = (t) => globalThis.test(t)`,
    `const g = typeof window === 'undefined' ? global : window; exports.run = (t, f) => g.test(t, f)`,
    `var g; try { g = Function('return this')() } catch { g = window } exports.spec = g.it`,
    `var g = (function () { return this })(); exports.spec = g.it`,
    `const root = () => globalThis; exports.spec = root().describe`,
    `const install = (g) => ({ spec: g['it'] }); exports.each = () => install(global)`,
    `(function (root, factory) { factory(root) })(self, function (g) { exports.spec = g.it })`,
    `(function (global) { exports.spec = global.it }).call(this, typeof self !== 'undefined' ? self : {})`,
    `exports.spec = __webpack_require__.g.it`,
    `const pick = (name) => globalThis[name]; exports.spec = pick('it')`,
    `for (const name of ['describe', 'it']) exports[name] = global[name]`,
    `const root = require('./root'); exports.run = (name, body) => root.it(name, body)`,
    `exports.run = (api) => api.describe('s', () => {})`,
    `import { test as t } from 'vitest'; export const test = build(t)`,
    `import{it as e}from"vitest";export const r=(t,n)=>e("a "+t,n)`,
    `import * as api from 'vitest'; export const spec = build(api)`,
    `import { TestRunner } from 'vitest'; export const suite = TestRunner.getCurrentSuite`,
    `export const run = async () => (await import('vitest')).test('a')`,
    `export const run = () => import('vitest').then((api) => api.test('a'))`,
    `const v = require('vitest'); exports.run = (t, f) => (0, v.test)(t, f)`,
    `var v = __toESM(require('@jest/globals'), 1); exports.run = (t, f) => (0, v.it)(t, f)`,
    `var v = n('@jest/globals'); exports.run = (t, f) => (0, v.it)(t, f)`,
    `__exportStar(require('vitest'), exports)`,
    `module.exports = class extends Base { handleTestEvent() {} }`,
    `class A { constructor() { this.env = globalThis } run(n, f) { const { it } = this.env; it(n, f) } }`,
    `const all = [globalThis]; exports.run = (n, f) => all[0].it.skip.each([1])(n, f)`,
    `const o = { get() { return self } }; exports.run = (...a) => { let t; ({ test: t } = o.get()); t(...a) }`,
    `exports.run = ({ describe: suite }, name) => suite(name, () => {})`,
    `class A {\n  * cases() { it('a', () => {}) }\n}`,
    'const text = `\n// ${it("a", () => {})}`',
    `exports.run = (f) => 1 -it('a', f)`,
    String.raw`exports.run = (f) => \u0069t('a', f)`,
    `function run(cases: Case[]): void { it(cases[0].name, () => {}) } // @flow`,
  ])('by %j', async (source) => {
    expect(await doubtAbout(source)).toMatch(/^node_modules\/b\/index.js:\d: can declare tests$/)
  })

  test.each([
    `module.exports = require('suites')`,
    `export{run}from"suites"`,
    `import\n  'suites'`,
    'exports.load = () => import(/* lazy */ `suites`)',
    `try { require('suites') } catch {}`,
    `require(// why\n'suites')`,
    `require(/** a * b */ 'suites')`,
    `require('../with blank.js')`,
    `import '../with blank.js'`,
    `require(process.env.A ? './none.js' : 'suites')`,
    `import(process.env.A || 'suites')`,
    `const name = 'suites'; module.require(name)`,
    `let load; load = require; (0, load)('suites')`,
    `(function (load) { load('suites') })(require)`,
    String.raw`require('\x73uites')`,
    `const a = 2\n  * require('suites')`,
    `const a: ?A = require(/* a */ a ? './none.js' : 'suites') // @flow`,
    `var a = __require("suites")`,
    `import{createRequire as e}from"module";const r=e(import.meta.url);r("suites")`,
    `createRequire(import.meta.url)('suites')`,
    `var r=(e=>typeof require<"u"?require:e)(function(){});r("suites")`,
  ])('through the package behind %j', async (source) => {
    expect(await doubtAbout(source)).toBe('node_modules/suites/index.js:1: can declare tests')
  })

  test('through the inside of a runner', async () => {
    expect(await doubtAbout(`require('jest-each')`)).toContain('imports jest-each')
  })

  test("in a component's script", async () => {
    expect(await doubtAbout(`<p />\n<script>it('a')</script>`, 'B.svelte')).toContain('B.svelte:2')
  })
})

describe('a wrapper of the API', () => {
  test.each([
    `const own = global.it; global.it = (name, body) => own(name, zone(body))`,
    `const own = global.it; global.it = function () { return own.apply(this, arguments) }`,
    `const own = it; it = (...all) => { all[1] = zone(all[1]); return own(...all) }; it.only = own.only`,
    `const wrap = (own) => (name, body) => own(name, zone(body)); globalThis.test = wrap(globalThis.test)`,
    `['it', 'describe'].forEach((key) => {
      const own = global[key]
      global[key] = function (name, body) { return own.call(this, name, zone(body)) }
    })`,
    `global.test = global.it`,
    `const own = it.each; it.each = (rows) => { const add = own(rows); return (name, body) => add(name, zone(body)) }`,
  ])('that keeps titles is no doubt: %j', async (source) => {
    expect(await doubtAbout(source)).toBeUndefined()
  })

  test.each([
    `const own = global.it; global.it = (name, body) => own('my ' + name, body)`,
    `const own = global.it; global.it = (name, body) => { name += '!'; own(name, body) }`,
    `const own = global.it; global.it = (body, name) => own(name, body)`,
    `const own = global.it; global.it = (...all) => { all[0] = 'a'; own(...all) }`,
    `const own = global.it; global.it = (...all) => { all.unshift('a'); own(...all) }`,
    `const own = global.it; global.it = function () { own.apply(this, rename(arguments)) }`,
    `const own = global.it; global.it = function (name) { arguments[0] = 'a'; own(name) }`,
    `const own = global.it; global.it = (name, body) => { own(name, body); own('again', body) }`,
    `const own = global.it; global.it = (name, body) => describe(name, () => own(name, body))`,
    `const own = global.it; global.it = exports.spec = (name, body) => own(name, body)`,
    `global.it = (name, body) => describe(name, body)`,
    `global.spec = (name, body) => it(name, body)`,
    `global.describe = (name, body) => body()`,
    `const own = it.each; it.each = (rows) => { const add = own(rows); return (name) => add(name + '!') }`,
    `it.skip = (name, body) => it('skipped ' + name, body)`,
    `Object.assign(globalThis, { it: mine })`,
    `Object.defineProperty(globalThis, 'it', { value: mine })`,
    `['it'].forEach((key) => { const own = global[key]; global[key] = (name) => own(name + '!') })`,
  ])('that may not is a doubt: %j', async (source) => {
    expect(await doubtAbout(source)).toContain('can declare tests')
  })
})

test.each([
  `module.exports = (name) => require(name)`,
  `exports.root = globalThis; const match = (a) => match.test(a, 1); match.test = (a, b) => b`,
  `exports.usage = (yargs, key) => yargs.describe(key, globalThis.process.title)`,
  `try { require('optional') } catch {}`,
  `import 'virtual:routes'`,
  `import { createRequire } from 'node:module'; export const load = createRequire(process.cwd())`,
  `install(globalThis); exports.kind = (node) => node.test || node.describe || 'suite'`,
  `const g = globalThis; exports.get = (key) => g[key]; exports.isTest = g.env === 'test'`,
  `exports.isTest = typeof it === 'function' && 'describe' in globalThis && !!global.test`,
  `var check = function (it) { return it && it.Math === Math && it }; exports.root = check(self)`,
  `function test(a, b) { return a } test('a', () => {}); for (var it of []) it()`,
  `exports.run = function () { return this.test('name', function () {}) }`,
  `import { afterEach, expect } from 'vitest'; expect.extend({}); afterEach(() => {})`,
  `var api = require('@jest/globals'); api.expect.extend({})`,
  `if (typeof afterEach === 'function') afterEach(() => {})`,
  `/**\n * it('a', () => {})\n * @type {import('suites')}\n */\n// require('suites')`,
  `throw new Error("Call it inside it('title', () => {}), or import { test } from 'vitest'")`,
  `exports.compile = (code) => new Function('a', code); with (scope) eval(text)`,
  `function run(it: Iterator<number>): void { it.next() } // @flow`,
  `exports.a = 1${' + it_'.repeat(3000)}; var it`,
])('a package shows nothing by case %#', async (source) => {
  expect(await doubtAbout(source)).toBeUndefined()
})

test('a package that passes the API on under its usual names is understood', async () => {
  const files = {
    'a.test.ts': `import { test } from 'b'; test('a')`,
    'node_modules/b/index.js': `export { test, expect } from 'vitest'`,
  }
  expect(await scan(files)).toMatchObject({ titles: ['a'], doubt: undefined })
})
