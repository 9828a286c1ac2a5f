import { join } from 'node:path'
import { cachedDataVersionTag } from 'node:v8'
import { expect, test } from 'vitest'
import { isTrusted } from '../src/installed.js'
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

test.each([
  ['C:\\app\\lib', 'C:/app/lib/b.js', true],
  ['C:\\app\\lib\\b.js', 'c:/app/lib/b.js', true],
  ['C:/app/lib/', 'C:\\app\\lib\\b.js', true],
  ['@scope/b', 'C:\\app\\node_modules\\@scope\\b\\index.js', true],
  ['C:\\app\\li', 'C:/app/lib/b.js', false],
])('on Windows, trust in %j covers %j: %j', (entry, module, covers) => {
  expect(isTrusted([entry], module)).toBe(covers)
})

test('all doubts are given on request, once each, and none that a mock stands in for', async () => {
  const root = createProject({
    'a.test.js': `import './b.js'; import './c.js'; import 'gone'; vi.mock('./e.js', () => ({})); test('a')`,
    'setup.js': `import './b.js'`,
    'b.js': `test('b')`,
    'c.js': `import './d.js'; import './e.js'`,
    'd.js': `test('d')`,
    'e.js': `test('e')`,
  })
  const doubtOf = async (allDoubts: boolean) => {
    const scanner = scannerFor(root, { setupFiles: ['setup.js'], allDoubts })
    return (await scanner.scan(join(root, 'a.test.js'), () => false)).doubt
  }
  const first = { file: join(root, 'b.js'), text: 'declares tests' }
  expect(await doubtOf(false)).toEqual(first)
  expect(await doubtOf(true)).toMatchObject({
    ...first,
    others: [{ file: join(root, 'a.test.js') }, { file: join(root, 'd.js') }],
  })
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

test("V8's flags are as they were once the last of several scanners has answered", async () => {
  const root = createProject({ 'a.test.js': `test('a')` })
  const before = cachedDataVersionTag()
  const verdicts = ['a.test.js', 'missing.test.js'].map((file) =>
    scannerFor(root).scan(join(root, file), () => false),
  )
  expect(cachedDataVersionTag()).not.toBe(before)
  expect(await Promise.all(verdicts)).toMatchObject([{ load: false }, { load: true }])
  expect(cachedDataVersionTag()).toBe(before)
})

test.each([
  ["test('one', (done): void => {})", true],
  ["it('one', function (this: any, done: (error?: Error) => void) {})", true],
  ['function check(\n  row,\n  done,\n) {}', true],
  ['beforeAll(wrap(done => {}))', true],
  ['done(', true],
  ["test('one', () => new Promise<void>((done) => stream.on('end', done)))", false],
  ['const { done } = next({ id: 1, done: false })', false],
])('whether this may take a done callback: %s', async (source, takes) => {
  const root = createProject({ 'a.test.ts': source })
  expect(await scannerFor(root).takesDone(join(root, 'a.test.ts'))).toBe(takes)
})
