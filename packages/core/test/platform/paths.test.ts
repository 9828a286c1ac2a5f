import { symlinkSync } from 'node:fs'
import { join, win32 } from 'node:path'
import { expect, test } from 'vitest'
import { findFile, isInside, realPath, relativePath } from '../../src/platform/paths.js'
import { project } from '../support/project.js'

test.each([
  ['C:\\app', 'C:\\app\\src\\a.ts', 'src/a.ts', true],
  ['C:\\app\\', 'c:/app/src/a.ts', 'src/a.ts', true],
  ['C:\\app', 'C:\\app\\..a\\b.ts', '..a/b.ts', true],
  ['C:\\app', 'C:\\apple\\a.ts', '../apple/a.ts', false],
  ['C:\\app', 'D:\\app\\a.ts', 'D:/app/a.ts', false],
  ['\\\\host\\share\\app', '\\\\host\\share\\app\\a.ts', 'a.ts', true],
])('on Windows, from %s, %s is %s', (root, file, relative, inside) => {
  expect([relativePath(root, file, win32), isInside(root, file, win32)]).toEqual([relative, inside])
})

test('links are resolved in as much of a path as exists', () => {
  const root = project({ 'real/a': '' })
  symlinkSync(join(root, 'real'), join(root, 'link'))
  expect(realPath(join(root, 'link/new/b'))).toBe(join(root, 'real/new/b'))
})

test('a file is taken from the first folder that has it, or else placed in the first', () => {
  const [first, second] = [project({ both: '' }), project({ both: '', second: '' })]
  expect(['both', ' second ', 'none'].map((name) => findFile(name, [first, second]))).toEqual([
    join(first, 'both'),
    join(second, 'second'),
    join(first, 'none'),
  ])
})
