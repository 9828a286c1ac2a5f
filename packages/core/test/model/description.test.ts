import { expect, test } from 'vitest'
import { Description, titlesKey } from '../../src/model/description.js'
import { inFolders } from '../../src/api/folders.js'

const adds = Description.test('src/a.ts', ['Café', 'adds'], { project: 'web' })

test.each([
  [Description.folder('.'), true],
  [Description.folder('src'), true],
  [Description.folder('sr'), false],
  [Description.file('src/a.ts'), true],
  [Description.file('src/a.ts', { project: 'node' }), false],
  [Description.suite('src/a.ts', ['Cafe\u0301'], { project: 'web' }), true],
  [Description.suite('src/b.ts', ['Café']), false],
  [Description.test('src/a.ts', ['Café']), false],
  [Description.test('src/a.ts', ['Café', 'adds']), true],
  [Description.test('src/a.ts', ['Café > adds']), false],
])('case %#: whether a node contains a test', (node, expected) => {
  expect(node.contains(adds)).toBe(expected)
})

test('an error is a named leaf in the place of what failed', () => {
  const error = Description.error('src/a.ts', ['Cart'], 'no GPU, sorry')
  expect(error).toMatchObject({ kind: 'error', cause: 'no GPU, sorry' })
  expect(error.displayName).toBe('src/a.ts > Cart > initializationError: no GPU, sorry')
  expect(error.selector).toBe('src/a.ts > Cart > "initializationError: no GPU, sorry"')
  const suites = [
    Description.suite('src/a.ts', ['Empty']),
    Description.suite('src/a.ts', ['Cart'], { children: [error] }),
  ]
  expect(Description.file('src/a.ts', { children: [...suites, adds] }).tests()).toEqual([
    error,
    adds,
  ])
})

test('withChildren makes a copy that differs in nothing else', () => {
  const details = { tags: ['slow'], project: 'web' }
  const file = Description.file('src/a.ts', details)
  expect(file.withChildren([adds])).toEqual(
    Description.file('src/a.ts', { ...details, children: [adds] }),
  )
  expect(file.children).toEqual([])
})

test('only namesakes share a key', () => {
  expect(titlesKey(['é'])).toBe(titlesKey(['e\u0301']))
  expect(titlesKey(['a', 'b'])).not.toBe(titlesKey(['a","b']))
})

test('files are arranged under their folders, first come first', () => {
  const outline = ({ path, children }: Description): unknown =>
    children.length === 0 ? path : { [path]: children.map(outline) }
  const files = ['b/x/1.ts', 'a.ts', 'b/2.ts', 'b/x/3.ts'].map((path) => Description.file(path))
  expect(outline(inFolders(files))).toEqual({
    '.': [{ b: [{ 'b/x': ['b/x/1.ts', 'b/x/3.ts'] }, 'b/2.ts'] }, 'a.ts'],
  })
})
