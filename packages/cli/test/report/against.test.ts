import { join } from 'node:path'
import { reportOf, type Report, type RunnerInfo, type RunRecord } from '#core/commands'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { perform } from '../../src/commands/report/command.js'
import { fails, passing } from '../baseline/support.js'
import { drive, type Suite } from '../support/drive.js'
import { folderWith, ruleLists, suites } from './suites.js'

const FUZZ = {
  seed: Number(process.env.FUZZ_SEED) || 1,
  numRuns: Number(process.env.FUZZ_RUNS) || 100,
}

function runOf(suite: Suite, rules: unknown[] = [], env = {}, info: Partial<RunnerInfo> = {}) {
  return drive(folderWith({ '.testfilterrc.json': { rules } }), suite, { overrides: { env } }, info)
}

function compare(base: (RunRecord | Report)[], now: (RunRecord | Report)[], flags: object = {}) {
  const side = (name: string, runs: typeof base) =>
    runs.map((run, at) => [`${name}/${at}.json`, 'version' in run ? run : reportOf(run)])
  const folder = folderWith(Object.fromEntries([...side('base', base), ...side('now', now)]))
  const call = (more: object) =>
    perform({
      command: 'report',
      operands: [join(folder, 'now')],
      flags: { against: [join(folder, 'base')], ...flags, ...more },
      env: {},
      runnerArgs: [],
      colour: false,
    })
  const { code, data } = call({ json: true })
  const { changes, problems } = JSON.parse(data!.join('\n'))
  return {
    code,
    nodes: changes,
    changes: changes.map(({ change, selector }) => `${change} ${selector.replace('./', '')}`),
    problems: problems.map(({ kind }) => kind),
    print: (more: object = {}) => call(more).data!.join('\n'),
  }
}

const a = (...tests: Suite[string]): Suite => ({ 'a.test.js': tests, 'z.test.js': ['ok'] })

test.each<[string, Suite, Suite, string[], number]>([
  ['a test breaks', a('x'), a(fails('x')), ['broken a.test.js > x'], 1],
  ['a new test fails', a('x'), a('x', fails('y')), ['broken a.test.js > y'], 1],
  ['a test fails on both sides', a(fails('x')), a(fails('x', 'other')), [], 0],
  ['a file loads on neither side', a({ error: 'one' }), a({ error: 'other' }), [], 0],
  ['no file loads', { 'a.test.js': [{ error: 'no' }] }, { 'a.test.js': [{ error: 'no' }] }, [], 1],
  ['no test passes', { 'a.test.js': [fails('x')] }, { 'a.test.js': [fails('x')] }, [], 1],
  ['a test is skipped', a('x'), a({ test: 'x', idle: true }), ['silenced a.test.js > x'], 0],
  ['a test is renamed', a('x'), a('y'), ['vanished a.test.js > x', 'added a.test.js > y'], 0],
  ['a test is mended', a(fails('x')), a('x'), ['mended a.test.js > x'], 0],
  ['a file loads again', a({ error: 'no' }), a('x', fails('y')), ['mended a.test.js > x'], 0],
  [
    'one more row fails',
    a('x', 'x', fails('x')),
    a(fails('x'), 'x', fails('x')),
    ['broken a.test.js > x'],
    1,
  ],
  ['a row is gone', a('x', 'x'), a('x'), ['vanished a.test.js > x'], 0],
  [
    'a file cannot load',
    a('x'),
    a({ error: 'no' }),
    ['broken a.test.js > x', 'broken a.test.js > initializationError: no'],
    1,
  ],
  [
    'a file is renamed, with its failure',
    a('x', 'y', fails('z')),
    { 'b.test.js': ['x', fails('y'), fails('z')], 'z.test.js': ['ok'] },
    ['broken b.test.js > y', 'moved b.test.js > x', 'moved b.test.js > z'],
    1,
  ],
  [
    'a hook of a suite fails',
    a({ suite: 'S', of: ['x'] }),
    a({ suite: 'S', of: ['x'], fault: 'no' }),
    [],
    1,
  ],
])('%s', async (_, before, after, changes, code) => {
  expect(compare([await runOf(before)], [await runOf(after)])).toMatchObject({ changes, code })
})

test('a file that a rule leaves out is one line, the worst come first, and --strict fails on it', async () => {
  const suite = { 'a.test.js': ['x', 'y'], 'b.test.js': ['ok'] }
  const [base, now] = [
    await runOf(suite),
    await runOf({ ...suite, 'b.test.js': ['ok', '`new`'] }, ['!a.test.js']),
  ]
  const { code, print } = compare([base], [now])
  expect(code).toBe(0)
  expect(print().split('\n').slice(0, 3)).toEqual([
    'testfilter: against the base, 2 silenced, 1 added',
    '  silenced: ./a.test.js (2 tests): !a.test.js (.testfilterrc.json:1)',
    '  added: ./b.test.js > `new`',
  ])
  expect(print({ markdown: true })).toContain('- added: `` ./b.test.js > `new` ``')
  expect(compare([base], [now], { strict: true })).toMatchObject({
    code: 1,
    problems: ['silenced'],
  })
})

test('a known failure is silenced, and fails anew once its rule is gone', async () => {
  const known = await runOf(a(fails('x')), [{ failing: '#x' }])
  expect(compare([await runOf(a('x'))], [known]).changes).toEqual(['silenced a.test.js > x'])
  expect(compare([known], [await runOf(a(fails('x')))]).code).toBe(1)
})

test('a narrowed base says nothing of what it did not run, and excuses none of it', async () => {
  const now = await runOf(a('x', fails('y')))
  for (const base of [
    await runOf(a('x', fails('y')), [], { TESTFILTER: 'z.test.js' }),
    await runOf({ 'z.test.js': ['ok'] }, [], {}, { seesAllFiles: false }),
  ])
    expect(compare([base], [now]).changes).toEqual(['broken a.test.js > y'])
})

test('environments are paired by their facts, unless each side has one', async () => {
  const [green, red] = [reportOf(await runOf(a('x'))), reportOf(await runOf(a(fails('x'))))]
  const on = (platform: string, report: Report) => ({
    ...report,
    facts: { ...report.facts, platform },
  })
  const base = [on('linux', green), on('win32', red)]
  expect(compare(base, [on('linux', red), on('win32', red)]).nodes).toMatchObject([
    { change: 'broken', platforms: ['linux'] },
  ])
  expect(compare(base, [on('linux', green)]).problems).toEqual(['missing-platform'])
  expect(compare([on('win32', red)], [on('linux', red)]).code).toBe(0)
})

test('any other problem still fails, on either side', async () => {
  const whole = await runOf(a(fails('x')))
  const shard = await runOf(a(fails('x')), [], {}, { shard: { index: 1, count: 2 } })
  const ending = (more: object) => ({ ...whole, ending: { success: false, errors: [], ...more } })
  expect(compare([shard], [whole]).problems).toContain('missing-shard')
  expect(compare([whole], [ending({ isCutShort: true })]).problems).toEqual(['failed'])
  const late = ending({ errors: ['the global teardown failed'] })
  expect(compare([whole], [late]).problems).toEqual(['failed'])
  expect(compare([late], [late]).problems).toEqual([])
})

test('an old failure outside the tests hides no new one in its file', async () => {
  const run = (...faults: string[]) =>
    runOf(a(...faults.map((fault) => ({ suite: 'S', of: ['x'], fault }))))
  const base = await run('port 1')
  expect(compare([base], [await run('port 2')]).problems).toEqual([])
  expect(compare([base], [await run('other')]).problems).toEqual(['failed'])
  expect(compare([base], [await run('port 1', 'port 1')]).problems).toEqual(['failed'])
})

test('a base of another project, or with no results, is refused by name', async () => {
  const report = reportOf(await runOf(a('x')))
  const first = {
    ...report,
    facts: undefined,
    files: undefined,
    rules: undefined,
    ending: undefined,
  }
  expect(() => compare([{ ...report, package: 'other' }], [report])).toThrow(
    /base.0\.json is a report of another project/,
  )
  expect(() => compare([first as never], [report])).toThrow(/base.0\.json .* no test results/)
})

test('a run compared with itself has no change', { timeout: 0 }, () =>
  fc.assert(
    fc.asyncProperty(suites, ruleLists, async (suite, rules) => {
      const run = await runOf(suite, rules)
      expect(compare([run], [run]).changes).toEqual([])
    }),
    FUZZ,
  ),
)

test(
  'a test that passed in the base, and does not pass now, is broken, silenced or vanished',
  { timeout: 0 },
  () =>
    fc.assert(
      fc.asyncProperty(
        suites,
        ruleLists,
        suites,
        ruleLists,
        async (before, oldRules, edits, rules) => {
          const [base, now] = [
            await runOf(before, oldRules),
            await runOf({ ...before, ...edits }, rules),
          ]
          const { nodes } = compare([base], [now])
          const left = [
            ...passing(now),
            ...nodes.flatMap(({ change, path, titles }) =>
              ['broken', 'silenced', 'vanished'].includes(change)
                ? JSON.stringify([path, ...titles])
                : [],
            ),
          ]
          for (const name of passing(base))
            expect(left.splice(left.indexOf(name) >>> 0, 1)).toEqual([name])
        },
      ),
      FUZZ,
    ),
)

test('a test that had passed against its failing rule can still break', async () => {
  const base = await runOf(a('x'), [{ failing: '#x' }])
  expect(compare([base], [await runOf(a(fails('x')))]).changes).toEqual(['broken a.test.js > x'])
  expect(compare([base], [await runOf(a('x'), [{ failing: '#x' }])]).changes).toEqual([])
})
