import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { createProject, scan, scanIn, scannerFor, type Files, type Options } from './project.js'

const DECLARES = `test('hidden', () => {})`

async function doubtOf(line: string, files: Files = {}, options: Options = {}) {
  return (await scan({ 'a.test.ts': `${line};\ntest('a')`, ...files }, options)).doubt
}

test.each([
  ['b.vue', `<template><p>test('a')</p></template><script setup lang="ts">let a: 1; CODE</script>`],
  [
    'b.vue',
    `<script>export default {}</script>\n<script setup generic="T extends A<B>">CODE</script>`,
  ],
  ['b.vue', `<!-- <script> -->\n<script lang='tsx'>const a = <p />; CODE</script>`],
  ['b.svelte', `<script module>CODE</script><script>export let test; $: a = test</script>`],
  [
    'b.svelte',
    `<script>CODE</script><script type="application/ld+json">{ "a": 1, "b": 2 }</script>`,
  ],
  ['b.astro', `---\nconst a: 1 = 1; CODE\n---\n<p>{a}</p>`],
])('%s is read by its scripts: %j', async (name, source) => {
  const holding = (code: string) =>
    doubtOf(`import './${name}'`, { [name]: source.replace('CODE', code), 'c.js': DECLARES })
  expect(await holding('')).toBeUndefined()
  expect(await holding(DECLARES)).toBe(`${name}: declares tests`)
  expect(await holding(`import './c.js'`)).toBe('c.js: declares tests')
})

test.each([
  [`<script src="./c.js" />`, 'c.js: declares tests'],
  [`<script lang="coffee">test 'a'</script>`, 'b.vue: is not JavaScript or TypeScript'],
  [`<p />\n<script>\nrun(test)</script>`, 'b.vue:3: uses test in a way that may declare tests'],
])('a component holding %j is a doubt', async (source, doubt) => {
  expect(await doubtOf(`import './b.vue'`, { 'b.vue': source, 'c.js': DECLARES })).toBe(doubt)
})

test.each([
  `import './b.svg?react'`,
  `import './b.js?raw'`,
  `import './b.js?worker&inline'`,
  `import './b.graphql'`,
  `import '@/missing.png'`,
  'await import(`@/locales/${process.env.A}.json`)',
  `import.meta.glob('./*.js', { query: '?raw' })`,
  `import.meta.glob('@/**/*.yaml')`,
])('%j is data', async (line) => {
  expect(await doubtOf(line, { 'b.js': DECLARES, 'b.graphql': DECLARES })).toBeUndefined()
})

describe('an import of many files', () => {
  test.each([
    [`import.meta.glob('./lib/*.js', { eager: true })`, 'lib/b.js', 'lib/deep/b.js'],
    [`import.meta.glob('/lib/**/*.{js,ts}')`, 'lib/deep/b.ts', 'other/b.js'],
    [`import.meta.glob(['./lib/*.js', '!./lib/c.js'])`, 'lib/b.js', 'lib/c.js'],
    [`import.meta.glob(['./lib/*.js', '!**/*.spec.js'])`, 'lib/b.js', 'lib/b.spec.js'],
    [`import.meta.glob('./lib/b.js')`, 'lib/b.js', 'lib/c.js'],
    [`import.meta.glob('./*.ts')`, 'b.ts', 'b.js'],
    ['await import(`./lib/${process.env.A}.js`)', 'lib/deep/b.ts', 'other/b.js'],
    ['await import(`./lib/${process.env.A}/page.js`)', 'lib/b/page.js', 'lib/b/other.js'],
    [`require('./lib/' + process.env.A)`, 'lib/b/index.js', 'b.js'],
  ])('%j stands for %s, and not for %s', async (line, inside, outside) => {
    expect(await doubtOf(line, { [inside]: DECLARES })).toBe(`${inside}: declares tests`)
    expect(await doubtOf(line, { [outside]: DECLARES })).toBeUndefined()
  })

  test.each([
    `import.meta.glob('@/lib/*.js')`,
    `import.meta.glob('./*.js', { base: './lib' })`,
    `import.meta.glob('./*.js', { query: '?mine' })`,
    `const glob = import.meta.glob; glob('./*.js')`,
    'await import(`@/lib/${process.env.A}.js`)',
    'await import(`./(shop)/${process.env.A}.js`)',
    'await import(`./lib/${process.env.A}/../../b.js`)',
    'await import(`./lib/${run(test)}.json`)',
  ])('%j is a doubt', async (line) => {
    expect(await doubtOf(line)).toMatch(/^a.test.ts:1/)
  })
})

describe('a module that is mocked with a factory', () => {
  const files = {
    'b.js': DECLARES,
    'c.js': `import './b.js'`,
    'real.js': `await vi.importActual('./b.js')`,
    'setup.js': `vi.mock('./b.js', () => ({}))`,
  }
  const asJest = { mocks: 'require' } as const

  test.each<[string, Options?]>([
    [`import './b.js'; vi.mock('./b.js', () => ({}))`],
    [`import './c.js'; vi.mock(import('./b'), () => ({}))`],
    [`import 'virtual:b'; vi.mock('virtual:b', () => ({}))`],
    [`import './c.js'`, { setupFiles: ['setup.js'] }],
    [`jest.mock('./b.js', () => ({})); require('./c.js')`, asJest],
  ])('is not followed in %j', async (line, options) => {
    expect(await doubtOf(line, files, options)).toBeUndefined()
  })

  test.each<[string, Options?]>([
    [`import './c.js'; vi.doMock('./b.js', () => ({}))`],
    [`import './c.js'; if (process.env.A) jest.mock('./b.js', () => ({}))`, asJest],
    [`import './real.js'; vi.mock('./b.js', () => ({}))`],
    [`import './b.js'; vi.mock('./b.js', () => import('./c.js'))`],
    [`vi.mock('./b.js', () => ({})); require('./b.js')`],
    [`import './c.js'; vi.unmock('./b.js')`, { setupFiles: ['setup.js'] }],
    [`import './c.js'; vi.mock('./b.js', () => ({}))`, asJest],
    [`require('./c.js'); jest.mock('./b.js', () => ({}))`, asJest],
    [`jest.mock('./b.js', () => jest.requireActual('./b.js')); require('./b.js')`, asJest],
  ])('is followed in %j', async (line, options) => {
    expect(await doubtOf(line, files, options)).toBe('b.js: declares tests')
  })

  test('is followed for the files that do not mock it, in any order', async () => {
    const root = createProject({
      ...files,
      'mocks.test.js': `import './c.js'; vi.mock('./b.js', () => ({})); test('a')`,
      'plain.test.js': `import './c.js'; test('a')`,
    })
    const scanner = scannerFor(root)
    const verdicts = await Promise.all(
      ['mocks', 'plain', 'mocks'].map((name) =>
        scanner.scan(join(root, `${name}.test.js`), () => false),
      ),
    )
    expect(verdicts.map(({ load }) => load)).toEqual([false, true, false])
  })
})

describe('an import that cannot be resolved', () => {
  test('is a doubt only under a transform, or if it gives a declarer', async () => {
    expect(await doubtOf(`import 'b'`)).toContain('cannot be resolved')
    expect(await doubtOf(`import 'b'`, {}, { hasTransform: false })).toBeUndefined()
    expect(
      await doubtOf(`import { it } from 'b'; it('b')`, {}, { hasTransform: false }),
    ).toBeDefined()
    expect(await doubtOf(`import 'virtual:b'`, {}, { hasTransform: false })).toContain('plugin')
  })

  test.each(['tsconfig.json', 'jsconfig.json'])('is tried by the paths of %s', async (name) => {
    const files = {
      [name]: `{ "extends": "./config/base.json", /* comment */ }`,
      'config/base.json': `{ "compilerOptions": { "paths": { "@/*": ["../none/*", "../lib/*"] } } }`,
      'lib/b.js': DECLARES,
      'lib/c.js': '',
    }
    expect(await doubtOf(`import '@/b'`, files, { hasTransform: false })).toBe(
      'lib/b.js: declares tests',
    )
    expect(await doubtOf(`import '@/c'`, files)).toBeUndefined()
  })
})

test("a linked package is the project's own code", async () => {
  const root = createProject({
    'a.test.ts': `import 'b'; test('a')`,
    'packages/b/index.js': `module.exports = (name) => require(name)`,
    'node_modules/.keep': '',
  })
  symlinkSync(join(root, 'packages/b'), join(root, 'node_modules/b'), 'junction')
  expect((await scanIn(root)).doubt).toBe(
    'packages/b/index.js:1: loads a module by a computed name',
  )
})
