import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createProject, scanIn, scannerFor } from './project.js'

test('a doubt in a package names the package, the file and the line', async () => {
  const root = createProject({
    'a.test.js': `import '@scope/b'; test('a')`,
    'node_modules/@scope/b/index.js': `\nexports.spec = () => test`,
  })
  expect(await scannerFor(root).scan(join(root, 'a.test.js'), () => false)).toEqual({
    load: true,
    doubt: {
      file: join(root, 'node_modules/@scope/b/index.js'),
      line: 2,
      package: '@scope/b',
      text: expect.stringContaining('test'),
    },
  })
})

test.each([
  [`import 'b'`, 'b', 'bc'],
  [`import './node_modules/b/index.js'`, 'b', 'index.js'],
  [`import 'linked'`, 'linked', 'link'],
  [`import 'virtual:tests'`, 'virtual:tests', 'virtual'],
  [`import './lib/b.js'`, '/lib', '/li'],
  [`import './lib/b.js'`, '/lib/b.js', '/lib/b'],
])('%j is trusted by %j, and not by %j', async (line, right, wrong) => {
  const root = createProject({
    'a.test.ts': `${line}; test('a')`,
    'lib/b.js': `test('b')`,
    'node_modules/b/index.js': `test('b')`,
  })
  const trusting = (entry: string) =>
    scanIn(root, {
      aliases: { linked: 'lib/b.js' },
      trust: [entry.startsWith('/') ? join(root, entry) : entry],
    })
  expect((await trusting(right)).doubt).toBeUndefined()
  expect((await trusting(wrong)).doubt).toBeDefined()
})

test('trust covers neither a test file nor a declarer that it imports', async () => {
  const root = createProject({
    'a.test.ts': `import { test } from 'b'; test('a')`,
    'node_modules/b/index.js': `export const test = (name) => it('my ' + name)`,
  })
  expect((await scanIn(root, { trust: ['b', root] })).doubt).toContain('imports test from b')
})

test('calls come with their places, outer ones first', async () => {
  const root = createProject({
    'a.test.ts': `// é😀\r\ndescribe('😀', () => { f()\n  test.each([1])(\n    'a', () => {})\n})`,
    'broken.test.ts': `test('a'`,
  })
  const calls = (file: string) => scannerFor(root).calls(join(root, file))
  const printed = (await calls('a.test.ts')).map(({ start, head, end }) =>
    [start, head, end].map(({ line, column }) => `${line}:${column}`).join(' '),
  )
  expect(printed).toEqual(['2:1 2:10 5:2', '3:3 4:5 4:18', '3:3 3:13 3:16'])
  expect(await calls('broken.test.ts')).toEqual([])
  expect(await calls('missing.test.ts')).toEqual([])
})
