import fc from 'fast-check'
import { expect, test } from 'vitest'
import type { RunnerInfo, RunRecord } from '#core'
import { reportText, summaryOf, type AskOtherRunner } from '#core/commands'
import { project } from '../../../core/test/support/project.js'
import { perform } from '../../src/commands/report/command.js'
import { askOtherRunner as askForReal } from '../../src/runs/other-runner.js'
import { drive, type Node, type Suite } from '../support/drive.js'

type Runner = RunnerInfo['runner']

const PATHS = ['a.test.js', 'dir/b.test.js', 'dir/table.test.js']
const SOURCES = Object.fromEntries(PATHS.map((path) => [path, /table/.test(path) ? '.each' : '']))

/** Runs both runners on a config. Each has its own files, as `suites` says. */
async function runBoth(config: object, suites: Record<Runner, Suite>, env = {}, sources = {}) {
  const root = project({ ...SOURCES, ...sources, '.testfilterrc.json': JSON.stringify(config) })
  const askOtherRunner: AskOtherRunner = async (fallback, _, overrides) => {
    const runner = fallback === 'jest' ? 'vitest' : 'jest'
    const record = await drive(root, suites[runner], { mode: 'files', overrides }, { runner })
    return { title: runner, record }
  }
  const run = (runner: Runner) =>
    drive(root, suites[runner], { mode: 'trial', askOtherRunner, overrides: { env } }, { runner })
  return { jest: await run('jest'), vitest: await run('vitest') }
}

/** The tests that ran, by a name that is the same on both runners. `strictly` leaves out those that may fail. */
const ranIn = ({ files }: RunRecord, strictly = false) =>
  files.flatMap(({ path, tests }) =>
    tests
      .filter(({ cause, outcome }) => !cause && outcome && outcome.status !== 'skipped')
      .filter(({ expectation }) => !strictly || !expectation || expectation.effect === 'passing')
      .map(({ titles }) => [path, ...titles].join(' > ').replace(/row .+/, 'row')),
  )

const suiteOn = (runner: Runner) =>
  fc.subarray(PATHS).chain((paths) =>
    fc.record(
      Object.fromEntries(
        paths.map((path) => {
          const tests = ['one', { suite: 'Suite', of: ['two @slow'] }]
          const loaded = /table/.test(path)
            ? [...tests, `row ${runner}${runner === 'jest' ? ' @slow' : ''}`]
            : tests
          return [path, fc.constantFrom<Node[]>(loaded, loaded, loaded, [{ error: 'no' }])]
        }),
      ),
    ),
  )
const titles = ['', ' > one', ' > Suite', '#two*', ' > row jest*', ' > row vitest']
const selector = fc
  .tuple(fc.constantFrom(...PATHS, 'dir', '**/*.js'), fc.constantFrom(...titles))
  .map((parts) => parts.join(''))
const when = fc.constantFrom(undefined, 'jest', 'vitest', '!jest', 'env.A | vitest')
const rule = fc.oneof(
  fc
    .tuple(
      fc.constantFrom('exclude', 'exclude', 'include', 'failing', 'flaky', 'passing'),
      selector,
      when,
    )
    .map(([effect, text, when]) => ({ [effect]: text, when })),
  fc.record({
    exclude: fc.constantFrom(...PATHS.map((path) => `${path} > initializationError: no`)),
    when,
  }),
)
const config = fc.record(
  {
    rules: fc.array(rule, { maxLength: 3 }),
    never: fc.array(selector, { maxLength: 1 }),
    requires: fc.record({ slow: fc.constantFrom('jest', 'vitest', 'env.A') }),
  },
  { requiredKeys: ['rules'] },
)

test(
  'a test that would run on the fallback runs on at least one runner, or that run fails',
  { timeout: 0 },
  async () => {
    let moved = 0
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom<Runner>('jest', 'vitest'),
        config,
        fc.record({ jest: suiteOn('jest'), vitest: suiteOn('vitest') }),
        fc.constantFrom(
          {},
          {},
          { TESTFILTER_EXCLUDED: 'too' },
          { TESTFILTER_TAGS: '!slow' },
          { TESTFILTER: '#row vitest, #one' },
        ),
        async (fallback, keys, suites, env) => {
          const alone = (await runBoth(keys, suites, env))[fallback]
          const both = await runBoth({ ...keys, fallback }, suites, env)
          const other = both[fallback === 'jest' ? 'vitest' : 'jest']
          // A load error that no rule hides fails the other runner, so nothing is lost silently.
          const red = other.files.filter(({ tests }) =>
            tests.some(
              ({ cause, outcome }) => cause && outcome?.status === 'failed' && !outcome.known,
            ),
          )
          const isSilent = (name: string) => !red.some(({ path }) => name.startsWith(path))
          for (const strictly of [false, true]) {
            expect([...ranIn(both.jest, strictly), ...ranIn(both.vitest, strictly)]).toEqual(
              expect.arrayContaining(ranIn(alone, strictly).filter(isSilent)),
            )
          }
          moved += both[fallback].files.filter(({ omission }) => omission?.by === 'fallback').length
        },
      ),
      { seed: Number(process.env.FUZZ_SEED) || 1, numRuns: Number(process.env.FUZZ_RUNS) || 200 },
    )
    expect(moved).toBeGreaterThan(10)
  },
)

const ONE = { 'a.test.js': ['one'] }

test('only a whole run says that the fallback can be removed', async () => {
  const suites = { jest: ONE, vitest: ONE }
  const whole = (await runBoth({ fallback: 'jest' }, suites)).jest
  const picked = (await runBoth({ fallback: 'jest' }, suites, { TESTFILTER: 'a.test.js' })).jest
  const typo = (await runBoth({ fallback: 'jest' }, suites, { TESTFILTER: 'typo' })).jest
  expect([whole, picked, typo].map(({ failure }) => failure?.kind)).toEqual([
    undefined,
    undefined,
    'nothing-left',
  ])
  expect(summaryOf(whole).join()).toMatch(/^testfilter: 1 file left to vitest.*can be removed/)
  expect(summaryOf(picked).join()).not.toContain('can be removed')
})

test('a file stays on the fallback if that runs it in more projects', async () => {
  const twice = { 'old:a.test.js': ['one'], 'new:a.test.js': ['one'] }
  const ranOnJest = async (vitest: Suite) =>
    ranIn((await runBoth({ fallback: 'jest' }, { jest: twice, vitest })).jest)
  expect(await ranOnJest(ONE)).toHaveLength(2)
  expect(await ranOnJest(twice)).toEqual([])
})

test.each([
  ['Jest', 1],
  ['Vitest', 0],
])('Jest keeps a file only while it has snapshots of its own: %s', async (writer, kept) => {
  const sources = { '__snapshots__/a.test.js.snap': `// ${writer} Snapshot v1` }
  const { jest } = await runBoth({ fallback: 'jest' }, { jest: ONE, vitest: ONE }, {}, sources)
  expect(ranIn(jest)).toHaveLength(kept)
})

test('a runner that does not exist, or a root that does not, is refused', async () => {
  const suites = { jest: ONE, vitest: ONE }
  await expect(runBoth({ fallback: 'jset' }, suites)).rejects.toThrow(/unknown runner "jset"/)
  await expect(runBoth({}, suites, { TESTFILTER_ROOT: 'nowhere' })).rejects.toThrow(
    /TESTFILTER_ROOT[^]*cannot find this folder/,
  )
})

const folderOf = (records: RunRecord[]) =>
  project(Object.fromEntries(records.map((record, at) => [`${at}.json`, reportText(record)])))

function report(records: RunRecord[], flags: object = {}) {
  const invocation = {
    command: 'report',
    operands: [folderOf(records)],
    env: {},
    runnerArgs: [],
    colour: false,
  }
  const { code, data = [], messages = [] } = perform({ ...invocation, flags })
  return { code, stdout: data.join('\n'), stderr: messages.join('\n') }
}

test('report shows what has moved, and fails for a file that neither runner ran', async () => {
  const suite = { 'a.test.js': ['one', 'two'], 'dir/b.test.js': ['one', 'two', 'three'] }
  const rules = [{ exclude: 'dir/b.test.js > one', when: 'vitest', reason: 'jest.fn' }]
  const { jest, vitest } = await runBoth(
    { fallback: 'jest', rules },
    { jest: suite, vitest: suite },
  )
  expect(report([jest, vitest])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(
      'moved from Jest to Vitest: 1 of 2 files, with 2 of 5 tests\n  1 file held back: jest.fn',
    ),
  })
  expect(JSON.parse(report([jest, vitest], { json: true }).stdout)).toMatchObject({
    causes: [{ text: 'jest.fn' }],
    migration: { files: { moved: 1, all: 2 }, holds: [{ cause: 'jest.fn', files: 1 }] },
  })

  expect(report([vitest])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no report is of the fallback, Jest'),
  })

  const narrowed = { ...vitest, files: vitest.files.filter(({ path }) => path !== 'a.test.js') }
  const elsewhere = (record: RunRecord) => ({
    ...record,
    facts: { ...record.facts, platform: 'aix' },
  })
  for (const records of [[jest], [jest, narrowed], [jest, narrowed, elsewhere(vitest)]]) {
    expect(report(records)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/1 file left to Vitest has no result.*: a\.test\.js/),
    })
  }

  const on = (DB: string, record: RunRecord) => ({
    ...record,
    facts: { ...record.facts, matrix: { DB } },
  })
  expect(report([on('pg', jest), on('pg', vitest)]).code).toBe(0)
  expect(report([on('pg', jest), on('sqlite', vitest)]).stderr).toContain('has no result')

  const done = await runBoth({ fallback: 'jest' }, { jest: suite, vitest: suite })
  expect(report([done.jest, done.vitest]).code).toBe(0)
})

test('a file that has moved since the base is judged by its results on the other runner', async () => {
  const jest = { 'a.test.js': ['one', 'two'] }
  const base = await runBoth({}, { jest, vitest: jest })
  const flags = { against: [folderOf([base.jest])], strict: true }
  const compare = async (vitest: Suite) =>
    report(Object.values(await runBoth({ fallback: 'jest' }, { jest, vitest })), flags)
  expect((await compare(jest)).code).toBe(0)
  expect(await compare({ 'a.test.js': ['one', { test: 'two', idle: true }] })).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('silenced: ./a.test.js > two'),
  })
})

test('report names a file whose excluded tests the fallback does not take', async () => {
  const { jest, vitest } = await runBoth(
    { fallback: 'jest', rules: [{ exclude: 'dir/b.test.js > two', when: 'vitest' }] },
    { jest: ONE, vitest: { ...ONE, 'dir/b.test.js': ['one', 'two'] } },
  )
  expect(report([jest, vitest]).stdout).toMatch(/run on neither runner.*: dir\/b\.test\.js/)
})

test('report does not take a narrowed run for all that was left to it', async () => {
  const suite = { 'a.test.js': ['one', 'two @slow'] }
  const run = (env = {}, keys = {}) =>
    runBoth({ fallback: 'jest', ...keys }, { jest: suite, vitest: suite }, env)
  const whole = await run()
  const [slow, fast] = [
    await run({ TESTFILTER_TAGS: 'slow' }),
    await run({ TESTFILTER_TAGS: '!slow' }),
  ]
  const selected = await run({ TESTFILTER: '#one' })
  const ruled = await run({}, { rules: ['!a.test.js > one'] })
  const named = await drive(
    whole.vitest.root,
    { 'a.test.js': ['one', { test: 'two @slow', idle: true }] },
    { mode: 'trial' },
    { runner: 'vitest', narrowsTests: true },
  )
  for (const narrowed of [named, fast.vitest, selected.vitest, ruled.vitest]) {
    expect(report([whole.jest, narrowed])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/1 file left to Vitest has results for only some.*a\.test\.js/),
    })
  }
  for (const enough of [
    [whole.jest, slow.vitest, fast.vitest],
    [whole.jest, named, whole.vitest],
    ...[fast, selected, ruled].map(({ jest, vitest }) => [jest, vitest]),
  ])
    expect(report(enough)).toMatchObject({ code: 0 })

  const scanned = { by: 'scan', reason: 'no such test' } as const
  const files = selected.vitest.files.map((file) => ({
    ...file,
    omission: scanned,
    outcome: undefined,
    scheduled: false,
    tests: [],
  }))
  const lack = /left to Vitest has no result/
  expect(report([whole.jest, { ...selected.vitest, files }]).stderr).toMatch(lack)
  expect(report([selected.jest, { ...selected.vitest, files }]).stderr).not.toMatch(lack)
})

test.each([
  ['jest', 'vitest run --globals --shard 1/2', '--shard'],
  ['jest', 'vitest --changed', '--changed'],
  ['jest', 'vitest --merge-reports', '--merge-reports'],
  ['jest', 'vitest --of-a-later-version', '--of-a-later-version'],
  ['jest', 'vitest related a.js', '"related"'],
  ['jest', 'TESTFILTER_FAILED=1 vitest', 'TESTFILTER_FAILED'],
  ['vitest', 'jest -io', '-io'],
  ['vitest', 'jest --ci --listTests', '--listTests'],
  ['vitest', 'TESTFILTER_EXCLUDED=only jest', 'TESTFILTER_EXCLUDED'],
] as const)('%s leaves nothing to the script %j', async (fallback, script, word) => {
  const root = project({
    'package.json': JSON.stringify({ scripts: { test: script } }),
    'node_modules/jest/package.json': '{}',
    'node_modules/vitest/package.json': '{}',
  })
  expect((await askForReal(fallback, root, {})).doubt).toContain(`has ${word}`)
})
