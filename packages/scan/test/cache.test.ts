import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { createProject, scanIn, write, type Files } from './project.js'

const FOLDER = 'node_modules/.cache/testfilter/scan'
const FILES: Files = { 'a.test.ts': `import './b.js'; test('adds')`, 'b.js': `tent('b')` }
const CLEAN = { titles: ['adds'], doubt: undefined }

const scan = (root: string) => scanIn(root, { isCached: true })

async function scannedProject(files = FILES) {
  const root = createProject(files)
  expect(await scan(root)).toMatchObject(CLEAN)
  const [name] = readdirSync(join(root, FOLDER))
  return { root, cache: join(root, FOLDER, name!) }
}

test('a second run gives the same result and writes nothing', async () => {
  const { root, cache } = await scannedProject()
  utimesSync(cache, 0, 0)
  expect(await scan(root)).toMatchObject(CLEAN)
  expect(statSync(cache).mtimeMs).toBe(0)
})

test('an edit of the same length is seen, in a test file or behind it', async () => {
  const { root } = await scannedProject()
  write(root, { 'a.test.ts': `import './b.js'; test('sums')`, 'b.js': `test('b')` })
  expect(await scan(root)).toMatchObject({ titles: ['sums'], doubt: 'b.js: declares tests' })
})

test("the project's own imports are resolved afresh", async () => {
  const root = createProject({
    ...FILES,
    'a.test.ts': `import 'b'; test('adds')`,
    'c.js': `it('c')`,
  })
  const scanWith = (b: string) => scanIn(root, { isCached: true, aliases: { b } })
  expect(await scanWith('b.js')).toMatchObject(CLEAN)
  expect((await scanWith('c.js')).doubt).toBe('c.js: declares tests')
})

describe('an installed package', () => {
  const INSTALLED = {
    'a.test.ts': `import 'b'; test('adds')`,
    'node_modules/b/package.json': '{}',
    'node_modules/b/index.js': `require('./part'); require('c'); require('optional')`,
    'node_modules/b/part/index.js': `tent('b')`,
    'node_modules/c/package.json': '{}',
    'node_modules/c/index.js': '',
  }

  /** The clock of a file system is coarse, and an install takes longer than one of its ticks. */
  async function installedProject() {
    const { root } = await scannedProject(INSTALLED)
    await setTimeout(20)
    return root
  }

  test('is not followed again', async () => {
    const resolved: string[] = []
    await scanIn(await installedProject(), { isCached: true, resolved })
    expect(resolved).toEqual(['b'])
  })

  test('is read again after a patch that keeps its size and date', async () => {
    const root = await installedProject()
    const file = join(root, 'node_modules/b/part/index.js')
    utimesSync(file, 1, 1)
    await scan(root)
    await setTimeout(20)
    writeFileSync(file, `test('b')`)
    utimesSync(file, 1, 1)
    expect((await scan(root)).doubt).toContain('can declare tests')
  })

  test.each([
    ['a file comes to hide a folder', 'node_modules/b/part.js'],
    ['an optional package is installed', 'node_modules/optional/index.js'],
    ['a nearer copy is installed', 'node_modules/b/node_modules/c/index.js'],
  ])('is resolved again when %s', async (_, file) => {
    const root = await installedProject()
    write(root, { [file]: `test('b')` })
    if (file.endsWith('index.js')) write(root, { [file.replace('index.js', 'package.json')]: '{}' })
    expect((await scan(root)).doubt).toBe(`${file}:1: can declare tests`)
  })

  test.each([
    [`try { require('./lib') } catch {}`, 'b/lib/index.js'],
    [`try { require('c/lib') } catch {}`, 'c/lib/index.js'],
  ])('holding %j is resolved again when a patch adds %s', async (source, file) => {
    const { root } = await scannedProject({
      ...INSTALLED,
      'node_modules/b/index.js': source,
      'node_modules/b/lib/other.js': '',
      'node_modules/c/lib/other.js': '',
    })
    await setTimeout(20)
    write(root, { [`node_modules/${file}`]: `test('b')` })
    expect((await scan(root)).doubt).toBe(`node_modules/${file}:1: can declare tests`)
  })

  test("is followed again if it leads to the project's own code, or to a doubt", async () => {
    const root = createProject({
      ...INSTALLED,
      'node_modules/c/index.js': `require('../../own.js')`,
      'own.js': '',
    })
    expect(await scan(root)).toMatchObject(CLEAN)
    write(root, { 'own.js': `test('own')` })
    expect((await scan(root)).doubt).toBe('own.js: declares tests')
    expect((await scan(root)).doubt).toBe('own.js: declares tests')
  })

  test('is not remembered from a search that stopped early, or under trust', async () => {
    const root = createProject({
      ...INSTALLED,
      'a.test.ts': `import 'b'; import './own.js'; test('adds')`,
      'own.js': `test('own')`,
      'node_modules/c/index.js': `test('c')`,
    })
    expect((await scan(root)).doubt).toBe('own.js: declares tests')
    write(root, { 'own.js': '' })
    expect(await scanIn(root, { isCached: true, trust: ['c'] })).toMatchObject(CLEAN)
    expect((await scan(root)).doubt).toBe('node_modules/c/index.js:1: can declare tests')
  })

  test("is resolved again when the runner's settings change", async () => {
    const root = await installedProject()
    write(root, { 'c.js': `test('c')` })
    const { doubt } = await scanIn(root, { isCached: true, aliases: { c: 'c.js' } })
    expect(doubt).toBe('c.js: declares tests')
  })
})

test('a file that is gone leaves the cache', async () => {
  const { root, cache } = await scannedProject()
  expect(readFileSync(cache, 'utf8')).toContain('b.js')
  rmSync(join(root, 'b.js'))
  write(root, { 'a.test.ts': `test('adds')` })
  await scan(root)
  expect(readFileSync(cache, 'utf8')).not.toContain('b.js')
})

test.each<[string, (bytes: Buffer) => Uint8Array]>([
  ['empty', () => Buffer.alloc(0)],
  ['cut short', (bytes) => bytes.subarray(0, -5)],
  ['altered', (bytes) => Buffer.from(bytes.toString('latin1').replace('adds', 'sums'), 'latin1')],
])('a cache that is %s is not used', async (_, damage) => {
  const { root, cache } = await scannedProject()
  writeFileSync(cache, damage(readFileSync(cache)))
  expect(await scan(root)).toMatchObject(CLEAN)
})

test('a cache that cannot be written changes nothing', async () => {
  expect(await scan(createProject({ ...FILES, [FOLDER]: 'a file' }))).toMatchObject(CLEAN)
})
