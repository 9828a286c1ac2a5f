import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  lutimesSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { Description } from '../../src/model/description.js'
import { FailureHistory } from '../../src/run/history/failure-history.js'
import type { Failure } from '../../src/run/history/file-update.js'
import { historyPath, peekHistory } from '../../src/run/history/history-file.js'
import { inChild, project, WITH_CHILD } from '../support/project.js'

const RECORD = 'node_modules/.cache/testfilter/failures.json'
const FILES = { 'a.ts': '', 'b.ts': '' }

function open(root: string, runner = 'jest') {
  const notes: string[] = []
  const record = new FailureHistory(root, runner, (note) => notes.push(note))
  const ran = (path: string, failed: string[], passed: string[] = []) =>
    record.update({
      file: Description.file(path),
      failures: failed.map((title) => ({ titles: [title], scope: 'test' })),
      keeps: ({ titles }) => !passed.includes(titles[0] ?? ''),
    })
  return { record, notes, ran }
}

function run(root: string, ...updates: [string, string[], string[]?][]) {
  const opened = open(root)
  for (const update of updates) opened.ran(...update)
  opened.record.save()
  return opened
}

const recorded = (root: string) =>
  peekHistory(historyPath(root))
    ?.failures.map(({ path, titles }) => `${path} ${titles.join()}`)
    .toSorted()

describe('a failure', () => {
  test('stays until its test passes', () => {
    const root = project(FILES)
    run(root, ['a.ts', ['x', 'y', 'z']], ['b.ts', ['x']])
    run(root, ['a.ts', ['y'], ['x']])
    expect(recorded(root)).toEqual(['a.ts y', 'a.ts z', 'b.ts x'])
  })

  test('is cleared by a later pass in the same run', () => {
    const root = project(FILES)
    run(root, ['a.ts', ['x']], ['b.ts', ['x', 'y']], ['b.ts', [], ['x']], ['b.ts', []])
    expect(recorded(root)).toEqual(['a.ts x', 'b.ts y'])
  })

  test('is on disk before the run ends', () => {
    const root = project(FILES)
    open(root).ran('a.ts', ['x'])
    expect(recorded(root)).toEqual(['a.ts x'])
  })

  test('goes with its file', () => {
    const root = project(FILES)
    run(root, ['a.ts', ['x']])
    rmSync(join(root, 'a.ts'))
    expect(run(root, ['b.ts', []]).record.isEmpty).toBe(true)
    expect(recorded(root)).toEqual([])
  })

  test('belongs to one runner', () => {
    const root = project(FILES)
    run(root, ['a.ts', ['x']])
    const other = open(root, 'vitest')
    other.ran('a.ts', [], ['x'])
    other.record.save()
    expect([other.record.isEmpty, recorded(root)]).toEqual([true, ['a.ts x']])
  })

  test.each<[Failure, Description, boolean]>([
    [{ titles: ['S', 'é'], scope: 'test' }, Description.file('a.ts'), true],
    [{ titles: ['S', 'é'], scope: 'test' }, Description.file('a.ts', { project: 'web' }), false],
    [{ titles: ['S', 'é'], scope: 'test' }, Description.suite('a.ts', ['S']), true],
    [{ titles: ['S', 'é'], scope: 'test' }, Description.test('a.ts', ['S']), false],
    [{ titles: ['S', 'é'], scope: 'test' }, Description.test('a.ts', ['S', 'e\u0301']), true],
    [{ titles: ['S'], scope: 'test' }, Description.test('a.ts', ['S', 'x']), false],
    [{ titles: ['S'], scope: 'all' }, Description.test('a.ts', ['S', 'x']), true],
    [{ titles: ['S'], scope: 'all' }, Description.test('a.ts', ['T', 'x']), false],
    [{ titles: [], scope: 'all' }, Description.error('a.ts', [], 'no GPU'), true],
  ])(
    'touches what is around it or, for a whole suite, in it: case %#',
    (failure, node, expected) => {
      const root = project(FILES)
      open(root).record.update({
        file: Description.file('a.ts'),
        failures: [failure],
        keeps: () => false,
      })
      expect(open(root).record.touches(node)).toBe(expected)
    },
  )
})

describe('it is unknown what failed', () => {
  const gapAfter = (...runs: ((history: FailureHistory) => void)[]) => {
    const root = project(FILES)
    for (const each of runs) {
      const { record } = open(root)
      record.begin()
      each(record)
    }
    return open(root).record.gap
  }
  const ends = (isExplained: boolean, isWhole: boolean) => (history: FailureHistory) =>
    history.end({ isExplained, isWhole })
  const dies = () => {}

  test('before any run, but not after a green one', () => {
    expect(gapAfter()).toBe('no run is on record')
    expect(gapAfter(ends(true, true))).toBeUndefined()
  })

  test('after a run that died, or failed with no test to blame, until a whole run ends', () => {
    expect(gapAfter(ends(true, true), dies)).toContain('did not finish')
    expect(gapAfter(ends(false, true), ends(true, false))).toContain('no test to blame')
    expect(gapAfter(ends(false, true), ends(true, true))).toBeUndefined()
  })

  test('to the other runner, and to a shard that has not run', () => {
    const root = project(FILES)
    const shard = (index: number) =>
      new FailureHistory(root, 'jest', expect.unreachable, { shard: { index, count: 2 } })
    const first = shard(1)
    first.begin()
    first.end({ isExplained: true, isWhole: true })
    expect(shard(1).gap).toBeUndefined()
    expect([shard(2).gap, open(root, 'vitest').record.gap]).toEqual(
      Array(2).fill('no run is on record'),
    )
  })

  test('when a file that failed is gone, since it may have been renamed', () => {
    const root = project(FILES)
    run(root, ['a.ts', ['x']])
    rmSync(join(root, 'a.ts'))
    expect(open(root).record.gap).toBe('a file that failed is gone')
  })
})

test.each(['', '{"version":1,"failures":[', 'null', '{"version":1,"failures":[{"path":1}]}'])(
  'the damaged record %j is set aside, with a note',
  (content) => {
    const root = project({ ...FILES, [RECORD]: content })
    const { record, notes } = run(root, ['a.ts', ['x']])
    expect([record.gap, notes]).toEqual([
      expect.any(String),
      [expect.stringContaining('set aside')],
    ])
    expect(readFileSync(join(root, `${RECORD}.damaged`), 'utf8')).toBe(content)
    expect(recorded(root)).toEqual(['a.ts x'])
  },
)

test("a later release's record is left alone", () => {
  const root = project({ ...FILES, [RECORD]: '{"version":2}' })
  const { record, notes } = run(root, ['a.ts', ['x']], ['b.ts', ['x']])
  expect(record.gap).toBeDefined()
  expect(notes).toEqual(
    ['read', 'write'].map((verb) => expect.stringMatching(`^cannot ${verb} .*later release`)),
  )
  expect(readFileSync(join(root, RECORD), 'utf8')).toBe('{"version":2}')
})

test('a file in the place of the cache folder gives one note', () => {
  const root = project({ ...FILES, 'node_modules/.cache': '' })
  expect(run(root, ['a.ts', ['x']], ['b.ts', ['x']]).notes).toEqual([
    expect.stringContaining('cannot write'),
  ])
})

test.each([
  ['a folder', (lock: string) => mkdirSync(lock)],
  ['a broken link', (lock: string) => symlinkSync('gone', lock)],
])('an old lock is broken, be it %s', (_, make) => {
  const root = project(FILES)
  const lock = join(root, `${RECORD}.lock`)
  mkdirSync(dirname(lock), { recursive: true })
  make(lock)
  lutimesSync(lock, 0, 0)
  expect(run(root, ['a.ts', ['x']]).notes).toEqual([])
  expect(readdirSync(dirname(lock))).toEqual(['failures.json'])
})

const IMPORTS = `
  const { FailureHistory } = await core('run/history/failure-history')
  const { Description } = await core('model/description')
  const notes = []
  const fail = (record, title) => {
    record.update({ file: Description.file('a.ts'), failures: [{ titles: [title], scope: 'test' }], keeps: () => true })
    record.save()
  }`

test.skipIf(process.platform === 'win32')(
  'a read-only folder is read, and gives one note',
  WITH_CHILD,
  async () => {
    const root = project(FILES)
    const folder = dirname(join(root, RECORD))
    run(root, ['a.ts', ['x']])
    for (const path of [root, join(root, 'node_modules'), dirname(folder), join(root, RECORD)])
      chmodSync(path, 0o755)
    chmodSync(folder, 0o555)
    const result = await inChild(
      root,
      `${IMPORTS}
     // No mode stops the superuser.
     if (process.getuid() === 0) process.setuid(65534)
     const record = new FailureHistory(root, 'jest', (note) => notes.push(note))
     fail(record, 'y')
     fail(record, 'z')
     return [record.isEmpty, notes]`,
    ).finally(() => chmodSync(folder, 0o755))
    expect(result).toEqual([false, [expect.stringMatching(/^cannot write .*EACCES$/)]])
    expect(recorded(root)).toEqual(['a.ts x'])
  },
)

test('processes that write at once lose nothing, even on finding damage', WITH_CHILD, async () => {
  const root = project({ ...FILES, [RECORD]: 'damaged', 'ready/.keep': '' })
  const writers = ['p', 'q', 'r', 's']
  const notes = await Promise.all(
    writers.map((writer) =>
      inChild(
        root,
        `${IMPORTS}
         const { readdirSync, writeFileSync } = await import('node:fs')
         writeFileSync('ready/${writer}', '')
         while (readdirSync('ready').length <= ${writers.length}) await new Promise((go) => setTimeout(go, 1))
         const record = new FailureHistory(root, 'jest', (note) => notes.push(note))
         for (let index = 0; index < 30; index++) fail(record, '${writer}' + index)
         return notes`,
      ),
    ),
  )
  const expected = writers.flatMap((writer) =>
    Array.from({ length: 30 }, (_, index) => `a.ts ${writer}${index}`),
  )
  expect(recorded(root)).toEqual(expected.toSorted())
  expect(notes.flat()).toEqual([expect.stringContaining('set aside')])
})
