import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { durationKey, reportOf, reportText, tally, warningsOf, type Report } from '#core/commands'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { perform } from '../../src/commands/report/command.js'
import { drive, type Suite } from '../support/drive.js'
import { folderWith, ruleLists, suites, write } from './suites.js'

const RELEASED = join(import.meta.dirname, '../../../e2e/test/compat/0.1.0')
const SUITE: Suite = {
  'a.test.js': ['one', 'two'],
  'b.test.js': ['three'],
  'c.test.js': ['four'],
  'old.test.js': ['five'],
}

async function shardsOf(root: string, suite: Suite, count: number, env = {}) {
  const records = []
  for (let index = 1; index <= count; index++)
    records.push(await drive(root, suite, { overrides: { env } }, { shard: { index, count } }))
  return records
}

const reportsOf = async (config: object, suite = SUITE, count = 2) =>
  (await shardsOf(folderWith({ '.testfilterrc.json': config }), suite, count)).map(reportOf)

const on = (platform: string, reports: Report[]) =>
  reports.map((report) => ({ ...report, facts: { ...report.facts, platform } }))

function run(reports: (Report | string)[], flags: object = {}) {
  const folder = folderWith(
    Object.fromEntries(reports.map((report, at) => [`r${at + 1}.json`, report])),
  )
  const answer = perform({
    command: 'report',
    operands: [folder],
    flags,
    env: {},
    runnerArgs: [],
    colour: false,
  })
  const text = (lines: readonly string[] = []) => lines.join('\n').replaceAll(join(folder, '/'), '')
  return { ...answer, stdout: text(answer.data), stderr: text(answer.messages) }
}

const json = (reports: (Report | string)[]) => JSON.parse(run(reports, { json: true }).stdout)
const kinds = (list: { kind: string }[]) => list.map(({ kind }) => kind)

test(
  'each file that is left runs in exactly one shard, and the shards add up to the whole run',
  { timeout: 120_000 },
  async () => {
    const keys = [
      'src/a.test.js',
      'src/a.test.js [web]',
      'lib/d.test.js',
      'e.test.js',
      'gone.test.js',
    ]
    const durations = fc.option(fc.dictionary(fc.constantFrom(...keys), fc.nat(5000)), { freq: 4 })
    const count = fc.integer({ min: 1, max: 5 })
    await fc.assert(
      fc.asyncProperty(
        suites,
        ruleLists,
        durations,
        count,
        fc.boolean(),
        async (suite, rules, files, shards, isFailedOnly) => {
          const root = folderWith({
            '.testfilterrc.json': { rules, ...(files && { durations: 'd.json' }) },
            'd.json': { version: 1, files },
            // A failure stays on record only while its file exists.
            ...Object.fromEntries(Object.keys(suite).map((key) => [key.replace('web:', ''), ''])),
          })
          // The first run also leaves the record of failures.
          const first = await drive(root, suite)
          const env = isFailedOnly ? { TESTFILTER_FAILED: '1' } : {}
          const whole = isFailedOnly ? await drive(root, suite, { overrides: { env } }) : first
          const records = await shardsOf(root, suite, shards, env)
          const ran = (list: typeof records) =>
            list
              .flatMap((record) => record.files.filter(({ outcome }) => outcome).map(durationKey))
              .toSorted()
          expect(ran(records)).toEqual(ran([whole]))

          const merged = json(records.map(reportText))
          expect(
            kinds(merged.problems).filter((kind) => kind !== 'failed' && kind !== 'nothing-ran'),
          ).toEqual([])
          expect(merged.counts).toEqual(tally(whole.files).counts)
          expect(
            merged.warnings.map(({ kind, rule }: any) => [
              kind,
              rule.text.replace(/^!|^\w+: /, ''),
            ]),
          ).toEqual(warningsOf(whole).map(({ kind, rule }) => [kind, rule.selector.text]))
          const statuses = whole.files.flatMap(({ tests }) =>
            tests.map(({ outcome }) => outcome?.status),
          )
          expect(merged.success).toBe(statuses.includes('passed') && !statuses.includes('failed'))
        },
      ),
      { seed: 13, numRuns: 80 },
    )
  },
)

test('a rule that no shard could call stale is stale over all of them, and --strict fails on it', async () => {
  const reports = await reportsOf({ rules: ['!old.test.js', '!#two', '!#gone'] })
  expect(reports.flatMap(({ warnings }) => warnings)).toEqual([])
  const { stdout, code } = run(reports)
  expect(stdout.split('\n')).toEqual([
    'testfilter: 1 file not loaded, 1 test skipped',
    `  ${process.platform}, 2 shards: 3 passed, 1 left out`,
    '  using config .testfilterrc.json',
  ])
  expect(code).toBe(0)

  // Above, the file that is not loaded may hold "gone".
  const all = await reportsOf({ rules: ['!#two', '!#gone'] })
  expect(all.flatMap(({ warnings }) => warnings)).toEqual([])
  expect(run(all)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('stale rule, which matched nothing: !#gone'),
  })
  expect(run(all, { strict: true }).code).toBe(1)
  expect(json(all.slice(1)).warnings).toEqual([])
})

test('a rule is stale only if it is so on each platform where it applies', async () => {
  const config = { rules: ['!#windows', '!#gone'] }
  const linux = on('linux', await reportsOf(config))
  const windows = on(
    'win32',
    await reportsOf(config, { ...SUITE, 'b.test.js': ['three', 'windows'] }),
  )
  const stale = (reports: Report[]) => json(reports).warnings.map(({ rule }: any) => rule.text)
  expect(stale(linux)).toEqual(['!#windows', '!#gone'])
  expect(stale([...linux, ...windows])).toEqual(['!#gone'])
  const broken = on('win32', await reportsOf(config, { ...SUITE, 'b.test.js': [{ error: 'no' }] }))
  expect(stale([...linux, ...broken])).toEqual([])
})

test('platforms count what each leaves out once, and a file that one does not load by its tests', async () => {
  const linux = on('linux', await reportsOf({ rules: ['!old.test.js', '!#two'] }))
  const windows = on(
    'win32',
    await reportsOf({
      rules: ['!old.test.js', '!#two', { exclude: 'b.test.js', reason: 'Paths.' }],
    }),
  )
  expect(json([...windows, ...linux])).toMatchObject({
    success: true,
    counts: { filesNotLoaded: 2, testsSkipped: 1 },
    tests: { passed: 2, leftOut: 2, unloaded: 1 },
    platforms: [
      { label: 'linux', tests: { passed: 3, leftOut: 1 } },
      { label: 'win32', tests: { passed: 2, leftOut: 2 } },
    ],
    causes: [
      { text: '!#two', tests: 1 },
      { text: 'Paths.', tests: 1 },
      { text: '!old.test.js', tests: 0, files: 1 },
    ],
  })
  expect(run([...linux, windows[0]!]).stderr).toContain('win32: shard 2/2 is missing')
})

test('what is wrong with a set of shards is named, and fails', async () => {
  const [one, two] = (await reportsOf({})) as [Report, Report]
  const [, , third] = await reportsOf({}, SUITE, 3)
  const [, other] = await reportsOf({ rules: ['!a.test.js'] })
  const [, failed] = await reportsOf(
    {},
    { ...SUITE, 'b.test.js': [{ test: 'three', fails: 'boom' }] },
  )
  const unfinished = {
    ...two,
    files: two.files.map(({ path, scheduled }) => ({ path, scheduled })),
  }
  const cases: [Report[], string][] = [
    [[one], 'shard 2/2 is missing\ntestfilter: 2 files ran in no shard: b.test.js, old.test.js'],
    [[one, two, two], 'the report of shard 2/2 is repeated: r2.json, r3.json'],
    [[one, two, { ...two, notes: ['again'] }], 'shard 2/2 is repeated: r2.json, r3.json'],
    [[one, two, third!], 'different plans: 2 shards in r1.json, r2.json; 3 shards in r3.json'],
    [[one, other!], 'durations differed: r1.json against r2.json'],
    [[one, other!], '1 file ran in two shards or more: c.test.js (r1.json, r2.json)'],
    [[one, { ...one, shard: two.shard }], '2 files ran in no shard: b.test.js, old.test.js'],
    [[one, failed!], 'shard 2/2 failed (r2.json): 1 failed test'],
    [[one, unfinished], 'shard 2/2 failed (r2.json): 2 files without a result'],
    [
      [one, { ...two, ending: { success: false, errors: ['coverage is low'] } }],
      'failed (r2.json): coverage is low',
    ],
    [
      [one, { ...two, failure: 'a filter threw', failureKind: 'error' }],
      'failed (r2.json): a filter threw',
    ],
    [await reportsOf({ rules: ['!* > *'] }), 'no test ran in r1.json, r2.json'],
  ]
  for (const [reports, message] of cases) {
    expect(run(reports)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) })
    expect(run(reports, { markdown: true }).stdout).toMatch(/^## ❌/)
  }
  expect(run([one, two])).toMatchObject({ code: 0, stderr: '' })
  // The files of a missing shard are named once.
  expect(run([one]).stdout).not.toContain('b.test.js')
  expect(run([one], { markdown: true }).stdout.match(/b\.test\.js/g)).toHaveLength(1)
})

test.each([
  ['a selection', { TESTFILTER: '**#*' }, {}],
  ['tags', { TESTFILTER_TAGS: '!slow' }, {}],
  ['what the rules exclude', { TESTFILTER_EXCLUDED: 'too' }, {}],
  ['another pattern for names', {}, { testFilter: 'two' }],
])('shards that differ by %s are not one plan', async (_, env, view) => {
  const root = folderWith()
  const shard = async (index: number, isOdd: boolean) => {
    const info = { shard: { index, count: 2 }, testFilter: 'one', ...(isOdd && view) }
    return reportOf(await drive(root, SUITE, { overrides: { env: isOdd ? env : {} } }, info))
  }
  expect(run([await shard(1, true), await shard(2, true)]).code).toBe(0)
  expect(run([await shard(1, false), await shard(2, true)])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('the shards were filtered differently'),
  })
})

test.each([
  ["a filter's query", 'TESTFILTER_FILTERS', './f.cjs?not=two', './f.cjs?not=three'],
  ["a filter's module", 'TESTFILTER_FILTERS', './f.cjs', './g.cjs'],
  [
    'the end of a long selection',
    'TESTFILTER',
    '!#a,!#b,!#c,!#d,!#e,!#two',
    '!#a,!#b,!#c,!#d,!#e,!#three',
  ],
  ['failed-only', 'TESTFILTER_FAILED', '0', '1'],
])('shards that differ only by %s do not merge', async (_, name, first, second) => {
  const filter =
    "module.exports = ({ not }) => ({ describe: () => 'some', shouldRun: ({ titles }) => titles[0] !== not })"
  const shard = async (index: number, value: string) => {
    // Each on a machine of its own, after a green run.
    const root = folderWith({ 'f.cjs': filter, 'g.cjs': filter })
    const info = { shard: { index, count: 2 } }
    await drive(root, SUITE, {}, info)
    const env = { [name]: value.replace('./', `${root}/`) }
    return reportOf(await drive(root, SUITE, { overrides: { env } }, info))
  }
  const one = await shard(1, first)
  expect(json([one, await shard(2, first)]).problems).toEqual([])
  expect(kinds(json([one, await shard(2, second)]).problems)).toEqual(['different-plans'])
})

test('shards under failed-only merge, though one did not know what failed and ran all', async () => {
  const root = folderWith()
  await drive(root, SUITE, {}, { shard: { index: 1, count: 2 } })
  const records = await shardsOf(root, SUITE, 2, { TESTFILTER_FAILED: '1' })
  expect(records.map(({ gates }) => gates.length)).toEqual([1, 0])
  expect(json(records.map(reportOf)).problems).toEqual([])
})

test('two suites of one project are sharded each in its own way', async () => {
  const other = await reportsOf({}, { 'e2e/x.test.js': ['x'], 'e2e/y.test.js': ['y'] }, 3)
  expect(json([...(await reportsOf({})), ...other])).toMatchObject({
    success: true,
    tests: { passed: 7 },
  })
})

test('a test that failed in one of two runs counts as failed', async () => {
  const root = folderWith()
  const green = reportOf(await drive(root, SUITE))
  const red = reportOf(
    await drive(root, { ...SUITE, 'b.test.js': [{ test: 'three', fails: 'boom' }] }),
  )
  for (const reports of [
    [green, red],
    [red, green],
  ])
    expect(json(reports)).toMatchObject({ success: false, tests: { passed: 4, failed: 1 } })
})

test('reports of the first release merge, with each other and with later ones', async () => {
  const old = readFileSync(join(RELEASED, 'jest/report-json.json'), 'utf8')
  const { counts, warnings } = JSON.parse(old)
  const merged = json([old, old])
  expect(merged).toMatchObject({
    counts,
    notes: expect.arrayContaining([
      expect.stringContaining('first release of testfilter wrote 2 reports'),
    ]),
  })
  expect(kinds(merged.warnings)).toEqual(kinds(warnings))
  expect(json([old, ...(await reportsOf({ rules: ['!#two'] }))]).counts.testsSkipped).toBe(
    counts.testsSkipped + 1,
  )
  expect(run([old], { markdown: true }).stdout).toMatch(
    /^## Results unknown[^]*quick \| – \| – \| – \| 2 \| 10 \|/,
  )
  expect(() => run([old], { durations: 'd.json' })).toThrow('hold no durations')
})

test('durations are sorted, rounded means, and are not written from a part of the shards', async () => {
  const reports = await reportsOf({}, { 'z.test.js': ['z'], 'web:a.test.js': ['a'] })
  const taking = (times: Record<string, number>) =>
    reports.map((report) => ({
      ...report,
      files: report.files.map((file) =>
        file.scheduled ? { ...file, duration: times[file.path] } : file,
      ),
    }))
  const linux = on('linux', taking({ 'z.test.js': 1234, 'a.test.js': 0.2 }))
  const windows = on('win32', taking({ 'z.test.js': 3456, 'a.test.js': 0.4 }))
  expect(String(run([...linux, ...windows], { durations: 'd.json' }).edits![0]!.content)).toBe(
    '{\n  "version": 1,\n  "files": {\n    "a.test.js [web]": 1,\n    "z.test.js": 2300\n  }\n}\n',
  )
  expect(run(linux.slice(1), { durations: 'd.json' })).toMatchObject({ code: 1, edits: [] })
})

test('a report is never overwritten', async () => {
  const root = folderWith()
  const text = reportText(await drive(root, SUITE))
  write(root, { 'r.json': text, 'other.json': text })
  const [file, other] = [join(root, 'r.json'), join(root, 'other.json')]
  for (const flags of [{ durations: file }, { durations: other }, { html: other }]) {
    expect(() =>
      perform({
        command: 'report',
        operands: [file],
        flags,
        env: {},
        runnerArgs: [],
        colour: false,
      }),
    ).toThrow('would be overwritten')
  }
})

test('in Markdown, titles and reasons stay text, and only http and https become links', async () => {
  const hostile = '`` <img src=x> | [a](http://b) @all\n# c'
  const rules = [
    { exclude: '#two', reason: hostile, issue: 'javascript:alert(1)' },
    { exclude: '#four', reason: 'Later.', issue: 'https://example.com/a|b' },
  ]
  const reports = await reportsOf(
    { rules },
    { ...SUITE, 'b.test.js': [{ test: hostile, fails: hostile }] },
  )
  const { stdout } = run(
    reports.map((report) => ({ ...report, package: '<b>*x*' })),
    { markdown: true },
  )
  expect(stdout).toContain(
    '| ``` `` <img src=x> \\| [a](http://b) @all\\n# c ``` | 1 | 1 | `javascript:alert(1)` |',
  )
  const outsideCode = stdout.replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, '')
  expect(outsideCode.match(/<[^>]*>|\]\(|@|\*|^# /gm)).toEqual(['<https://example.com/a%7Cb>'])
})
