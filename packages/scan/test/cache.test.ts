import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createProject, scanIn, write } from './project.js'

const FOLDER = 'node_modules/.cache/testfilter/scan'
const FILES = { 'a.test.ts': `import './b.js'; test('adds')`, 'b.js': `tent('b')` }
const CLEAN = { titles: ['adds'], doubt: undefined }

const scan = (root: string) => scanIn(root, { isCached: true })

async function scannedProject() {
  const root = createProject(FILES)
  await scan(root)
  const entries = readdirSync(join(root, FOLDER)).map((name) => join(root, FOLDER, name))
  expect(entries).toHaveLength(2)
  return { root, entries }
}

test('a second run gives the same result and writes nothing', async () => {
  const { root, entries } = await scannedProject()
  for (const entry of entries) utimesSync(entry, 0, 0)
  expect(await scan(root)).toMatchObject(CLEAN)
  expect(entries.map((entry) => statSync(entry).mtimeMs)).toEqual([0, 0])
})

test('an edit of the same length is seen, in a test file or behind it', async () => {
  const { root } = await scannedProject()
  write(root, { 'a.test.ts': `import './b.js'; test('sums')`, 'b.js': `test('b')` })
  expect(await scan(root)).toMatchObject({ titles: ['sums'], doubt: 'b.js: declares tests' })
})

test('imports are resolved afresh', async () => {
  const root = createProject({
    ...FILES,
    'a.test.ts': `import 'b'; test('adds')`,
    'c.js': `it('c')`,
  })
  const scanWith = (b: string) => scanIn(root, { isCached: true, aliases: { b } })
  expect(await scanWith('b.js')).toMatchObject(CLEAN)
  expect((await scanWith('c.js')).doubt).toBe('c.js: declares tests')
})

test.each<[string, (own: Buffer, other: Buffer) => Uint8Array]>([
  ['empty', () => Buffer.alloc(0)],
  ['cut short', (own) => own.subarray(0, -5)],
  ['altered', (own) => Buffer.from(own.toString('latin1').replace('adds', 'sums'), 'latin1')],
  ['that of another module', (_, other) => other],
])('an entry that is %s is not used', async (_, damage) => {
  const { root, entries } = await scannedProject()
  const contents = entries.map((entry) => readFileSync(entry))
  entries.forEach((entry, index) =>
    writeFileSync(entry, damage(contents[index]!, contents[1 - index]!)),
  )
  expect(await scan(root)).toMatchObject(CLEAN)
})

test('a cache that cannot be written changes nothing', async () => {
  expect(await scan(createProject({ ...FILES, [FOLDER]: 'a file' }))).toMatchObject(CLEAN)
})
