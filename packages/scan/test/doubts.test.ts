import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createScanner } from '../src/scanner.js'
import { createProject, scan, scanIn, scannerFor } from './project.js'

const ESCAPES = 'in a way that may declare tests'

test.each([
  [`const wrap = (f) => f; wrap(test)('a')`, ESCAPES],
  [`const api = { spec: test }; api.spec('a')`, ESCAPES],
  [`const [spec] = [test]; spec('a')`, ESCAPES],
  [`let spec; spec = test; spec('a')`, ESCAPES],
  [`let spec = test; spec = describe`, ESCAPES],
  [`var spec = test; var spec = describe`, ESCAPES],
  [`const spec = process.env.A ? test : describe`, ESCAPES],
  [`const spec = globalThis.test ?? it`, ESCAPES],
  [`const { skip = 0, ...rest } = test`, ESCAPES],
  [`const get = () => test; get()('a')`, ESCAPES],
  [`function add(spec = test) { spec('a') }`, ESCAPES],
  [`test.call(null, 'a')`, ESCAPES],
  [`test.bind(null, 'a')()`, ESCAPES],
  [`test[process.env.MODE]('a')`, ESCAPES],
  [`test.prop([])('a')`, ESCAPES],
  [`['a'].forEach(test.todo)`, ESCAPES],
  [`test.mine = () => {}`, ESCAPES],
  [`globalThis['te' + process.env.ST]('a')`, ESCAPES],
  [`Reflect.get(globalThis, 'test')('a')`, ESCAPES],
  [`const cart = describe('s'); cart.test('a')`, ESCAPES],
  [`import { TestRunner } from 'vitest'; TestRunner.getCurrentSuite()`, ESCAPES],
  [`import('vitest').then((api) => api.test('a'))`, ESCAPES],
  [`export default test`, ESCAPES],
  [`arguments[2]('./b.js')`, ESCAPES],
  [`const load = () => [...arguments][1]('./b.js')`, ESCAPES],
  [`specFromSetup('a')`, 'unknown global specFromSetup'],
  [`globalThis.specFromSetup('a')`, 'unknown global'],
  [`const spec = helpers.spec; spec('a')`, 'unknown global'],
  [`test(...['a', () => {}])`, 'unknown arguments'],
  [`describe('s', ({ skip }) => skip('a'))`, 'takes the test API as an argument'],
  [`describe('s', function () { arguments[0]('a') })`, 'takes the test API as an argument'],
  [`const body = (spec) => spec('a'); describe('s', body)`, 'body comes from elsewhere'],
  [`import { body } from 'node:os'; describe('s', body)`, 'body comes from elsewhere'],
  [`(function () { this.test('a', () => {}) })()`, 'looks like the test API'],
  [
    `import { root } from 'node:os'; const { it } = root; it('a', () => {})`,
    'looks like the test API',
  ],
  [`const { importActual } = vi; ['./b.js'].map(importActual)`, 'may load any module'],
  [`eval("test('a')")`, 'generated code'],
  [`new Function("test('a')")()`, 'generated code'],
  [`(() => {}).constructor('test("a")')()`, 'generated code'],
  [`const Async = Object.getPrototypeOf(async () => {}).constructor`, 'generated code'],
  [`const { constructor: make } = () => {}`, 'generated code'],
  [`const { constructor } = () => {}; constructor(process.env.A)()`, 'generated code'],
  [`Reflect.get(() => {}, 'constructor')('test("a")')()`, 'generated code'],
  [`import { runInThisContext as run } from 'node:vm'; run('')`, 'generated code'],
  [`await import(process.env.A)`, 'computed name'],
  ['require(`./${process.env.A}`)', 'computed name'],
  [`['./b.js'].map(require)`, 'may load any module'],
  [`const load = module.require.bind(module)`, 'may load any module'],
  [`import { createRequire as make } from 'node:module'; make('/')('b')`, 'may load any module'],
  [`vi.mock('vitest', () => ({}))`, 'mocks the test API'],
  [`vi.stubGlobal('describe', () => {})`, 'may replace the test API'],
  [`import { getCurrentSuite } from 'vitest/suite'`, 'imports vitest/suite'],
  [`import each from 'jest-each'`, 'imports jest-each'],
  [`import cases from './cases.macro'`, 'imports ./cases.macro'],
  [`import './missing.js'`, './missing.js, which cannot be resolved'],
  [`test('a', () => {`, 'syntax error'],
])('%j is a doubt', async (source, doubt) => {
  expect((await scan(`test('plain', () => {});\n${source}`)).doubt).toContain(doubt)
})

test.each([
  `if (typeof test === 'function' && !globalThis.fromSetup) console.log(/a/.test('a'))`,
  `globalThis.fetch = vi.fn(); globalThis.flag = true; vi.stubGlobal('flag', 1)`,
  `Object.defineProperty(window, 'matchMedia', {}); vi.spyOn(globalThis, 'fetch')`,
  `const shape = { test: 1, it() {}, f: expect.any(Function) }; shape.describe = 'a'`,
  `const here = new URL('.', import.meta.url), path = require.resolve('./missing.js')`,
  `vi.mock('missing', () => ({}))`,
  `describe('constructor', () => {}); const is = (a) => a.constructor === Map || a.constructor.name`,
  `test.each(['__proto__', 'constructor'])('%s', () => {})`,
  `function first() { return (() => arguments[0])() }`,
  `type Spec = typeof test; let spec: typeof test`,
])('%j is no doubt', async (source) => {
  expect((await scan(`test('plain', () => {});\n${source}`)).doubt).toBeUndefined()
})

test.each([
  ['a.test.vue', `test('a')`, 'is not JavaScript or TypeScript'],
  ['a.test.md', `test('a')`, 'is not JavaScript or TypeScript'],
  ['a.test.js', `function f(x: number) {} test('a')`, 'syntax error'],
  ['a.test.cjs', `with (globalThis) test('a')`, 'with statement'],
  ['a.stories.js', `export const Primary = {}`, 'shows no test'],
])('%s holding %j is a doubt', async (file, source, doubt) => {
  expect((await scan(source, { file })).doubt).toContain(doubt)
})

test.each([
  [`import 'data:text/javascript,test("b")'`, 'imports a data: URL'],
  [`await import('data:text/javascript,test("b")//.json?raw')`, 'imports a data: URL'],
  [`import 'file:///b.js'`, 'imports a file: URL'],
  [`import './b.js?again'`, 'imports ./b.js?again, which cannot be resolved'],
])('%j is a doubt even if no transform rewrites imports', async (line, text) => {
  const { doubt } = await scan(`${line}; test('a')`, { hasTransform: false })
  expect(doubt).toBe(`a.test.ts: ${text}`)
})

test('nesting that would overflow the parser is a doubt', async () => {
  const { doubt } = await scan(`test('a'); ${'['.repeat(50_000)}${']'.repeat(50_000)}`)
  expect(doubt).toContain('nested too deeply')
})

test('a doubt names its file and line', async () => {
  const { doubt } = await scan(`// é😀\ntest('a')\nwrap(1)\n`)
  expect(doubt).toBe('a.test.ts:3: uses the unknown global wrap')
})

test('a file that may hold a wanted test is loaded', async () => {
  const root = createProject({ 'a.test.ts': `test('a'); test('b')` })
  const wanting = (title: string) =>
    scannerFor(root).scan(join(root, 'a.test.ts'), ({ titles }) => titles[0]?.[0] === title)
  expect(await wanting('b')).toMatchObject({ load: true })
  expect(await wanting('c')).toEqual({ load: false })
})

test('a file that cannot be read is loaded', async () => {
  expect((await scanIn(createProject({}))).doubt).toContain('ENOENT')
})

test('a doubt or a fault of the host loads the file, and the next scan goes on', async () => {
  const file = join(createProject({ 'a.test.ts': `test('a')` }), 'a.test.ts')
  const answers = [() => Promise.reject(new Error('broke')), async () => 'runs elsewhere']
  const scanner = createScanner(
    { cache: undefined, environmentOf: () => answers.shift()!() },
    { trust: [] },
  )
  expect(await Promise.all([1, 2].map(() => scanner.scan(file, () => false)))).toEqual([
    { load: true, doubt: { file, text: expect.stringContaining('broke') } },
    { load: true, doubt: { file, text: expect.stringContaining('runs elsewhere') } },
  ])
})
