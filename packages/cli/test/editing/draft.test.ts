import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Draft } from '../../src/editing/draft.js'
import { writeEdits } from '../../src/editing/file-edit.js'
import { project } from '../../../core/test/support/project.js'

function setUp() {
  const root = project({ a: 'old', b: 'old' })
  const at = (name: string) => join(root, name)
  const base = new Draft()
  for (const name of ['a', 'b', 'new']) base.read(at(name))
  const write = (...names: string[]) => {
    const draft = new Draft(base)
    for (const name of names) draft.write(at(name), 'ours')
    return writeEdits(draft.edits)
  }
  return { root, at, write, read: (name: string) => readFileSync(at(name), 'utf8') }
}

test.each<[string, string, (file: string) => void, string]>([
  ['saved', 'b', (file) => writeFileSync(file, 'theirs'), 'changed while the command ran'],
  ['deleted', 'b', (file) => rmSync(file), 'changed while the command ran'],
  ['created', 'new', (file) => writeFileSync(file, ''), 'changed while the command ran'],
  ['made read-only', 'b', (file) => chmodSync(file, 0o444), 'read-only'],
  ['made a dangling link', 'new', (file) => symlinkSync('gone', file), 'leads nowhere'],
])('no file is written if one was %s since it was read', (_, name, change, why) => {
  const { at, write, read } = setUp()
  change(at(name))
  expect(() => write('a', name)).toThrow(why)
  expect(read('a')).toBe('old')
})

test('what was written is put back if a later file cannot be', () => {
  const { root, at, read } = setUp()
  const draft = new Draft()
  for (const name of ['a', 'new', 'folder/c']) draft.write(at(name), 'ours')
  symlinkSync('gone/further', at('folder'))
  expect(() => writeEdits(draft.edits)).toThrow(`cannot write ${at('folder/c')}`)
  expect([read('a'), readdirSync(root).toSorted()]).toEqual(['old', ['.git', 'a', 'b', 'folder']])
})

test('links and modes are kept, and an edit can be undone', () => {
  const { root, at, write, read } = setUp()
  symlinkSync('a', at('soft'))
  chmodSync(at('a'), 0o640)
  const { mode } = statSync(at('a'))
  const undo = write('soft', 'b', 'new')
  expect([read('a'), read('b'), lstatSync(at('soft')).isSymbolicLink()]).toEqual([
    'ours',
    'ours',
    true,
  ])
  expect(statSync(at('a')).mode).toBe(mode)
  writeEdits(undo)
  expect([read('a'), read('b'), readdirSync(root).includes('new')]).toEqual(['old', 'old', false])
})
