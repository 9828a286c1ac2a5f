import {
  chmodSync,
  chownSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
} from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { writeAtomically } from '../../src/platform/write-atomically.js'
import { project } from '../support/project.js'

vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>()
  return { ...fs, renameSync: vi.fn(fs.renameSync) }
})

test('missing folders are made, and nothing else is left in them', () => {
  const folder = join(project(), 'a/b')
  writeAtomically(join(folder, 'file'), 'new')
  expect(readdirSync(folder)).toEqual(['file'])
  expect(readFileSync(join(folder, 'file'), 'utf8')).toBe('new')
})

test('the old content is replaced, never written over', () => {
  const root = project({ file: 'old' })
  linkSync(join(root, 'file'), join(root, 'held'))
  writeAtomically(join(root, 'file'), 'new')
  expect(['file', 'held'].map((name) => readFileSync(join(root, name), 'utf8'))).toEqual([
    'new',
    'old',
  ])
})

test.skipIf(process.platform === 'win32')('a link and a mode are kept', () => {
  const root = project({ file: 'old' })
  const [file, link] = [join(root, 'file'), join(root, 'link')]
  chmodSync(file, 0o640)
  symlinkSync(file, link)
  writeAtomically(link, 'new')
  expect(lstatSync(link).isSymbolicLink()).toBe(true)
  expect([readFileSync(file, 'utf8'), statSync(file).mode & 0o777]).toEqual(['new', 0o640])
})

test('a read-only file is refused', () => {
  const file = join(project({ file: 'old' }), 'file')
  chmodSync(file, 0o444)
  expect(() => writeAtomically(file, 'new')).toThrow('it is read-only')
  expect(readFileSync(file, 'utf8')).toBe('old')
})

test.runIf(process.getuid?.() === 0)("root keeps a file's owner", () => {
  const file = join(project({ file: 'old' }), 'file')
  chownSync(file, 1234, 5678)
  writeAtomically(file, 'new')
  expect(statSync(file)).toMatchObject({ uid: 1234, gid: 5678 })
})

test('a rename is tried again while the file is in use, and for no other fault', () => {
  const root = project({ file: 'old' })
  const refuse = (code: string) =>
    vi.mocked(renameSync).mockImplementationOnce(() => {
      throw Object.assign(new Error(code), { code })
    })
  refuse('EPERM')
  refuse('EBUSY')
  writeAtomically(join(root, 'file'), 'new')
  refuse('EIO')
  expect(() => writeAtomically(join(root, 'file'), 'newer')).toThrow('EIO')
  expect([readdirSync(root), readFileSync(join(root, 'file'), 'utf8')]).toEqual([
    ['.git', 'file'],
    'new',
  ])
})
