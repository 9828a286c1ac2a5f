import {
  chmodSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { writeAtomically } from '../../src/platform/write-atomically.js'
import { project } from '../support/project.js'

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
