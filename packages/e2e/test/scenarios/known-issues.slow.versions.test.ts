import { expect } from 'vitest'
import { scenario, sorted } from '../harness/index.js'

const rules = (...list: unknown[]) => ({ '.testfilterrc': { rules: list } })

scenario(
  'failing: a failure passes, through retries, timeouts and concurrency',
  {
    vitest: { retry: 1 },
    jest: { bail: 1 },
    files: {
      'a.test.js': `
      if (typeof jest !== 'undefined') jest.retryTimes(1)
      const fails = test.failing ?? test.fails
      test('throws', () => { throw new RangeError('Invalid time value') })
      test('hangs', () => new Promise(() => {}), 30)
      test.concurrent('at once', async () => { expect(1).toBe(2) })
      test.concurrent('beside', async () => {})
      fails('inverted', () => {})
      test('twin', () => {})
      test('twin', () => { throw new Error('one of two') })
      test('twin', () => {})`,
      ...rules(
        { failing: '#throws', error: 'Invalid time' },
        ...['hangs', 'at once', 'inverted', 'twin'].map((title) => ({ failing: `#${title}` })),
      ),
    },
  },
  async (project) => {
    const run = await project.run({
      args: ['--bail=1'],
      env: { TESTFILTER_STRICT: '1', TESTFILTER_REPORT: 'report.json' },
    })
    expect(new Set(Object.values(run.statuses))).toEqual(new Set(['passed']))
    expect(run.json.numPassedTests).toBe(8)
    expect(run.stderr).toContain('testfilter: 5 known failures\n')
    expect(JSON.parse(project.read('report.json')).known[0]).toMatchObject({
      titles: ['throws'],
      message: 'Invalid time value',
      rule: { effect: 'failing' },
    })
    expect(run.code).toBe(0)
  },
)

scenario(
  'failing: a pass, another error, a hook or a load error fails',
  {
    files: {
      'a.test.js': `
      const fails = test.failing ?? test.fails
      test('mended', () => {})
      test('other error', () => { throw new Error('something else') })
      fails('inverted', () => { throw new Error('as declared') })
      test('twin', () => {})
      test('twin', () => {})
      describe('Before', () => { beforeEach(() => { throw new Error('hook') }); test('hooked', () => {}) })
      describe('After', () => { afterEach(() => { throw new Error('hook') }); test('hooked', () => { throw new Error('body') }) })
      describe('Broken', () => { throw new Error('bad') })`,
      ...rules(
        { failing: 'a.test.js' },
        { failing: '#mended', reason: 'leap seconds', issue: 412, owner: 'platform' },
        { failing: '#other error', error: 'Invalid time' },
      ),
    },
  },
  async (project) => {
    const run = await project.run()
    expect(run.json.numFailedTests).toBe(7)
    expect(new Set(Object.values(run.statuses))).toEqual(new Set(['failed']))
    expect(run.output).toMatch(
      /This test passed, but a rule says that it fails.*\n.*failing: #mended \(\.testfilterrc:\d+; leap seconds; issue: 412; owner: platform\)/,
    )
    expect(run.output).toContain('another error than "Invalid time"')
    expect(run.output).toContain('something else')
    expect(run.code).toBe(1)
  },
)

scenario(
  'flaky: a failure is reported as skipped, with its message',
  {
    files: {
      'a.test.js':
        "test('drops', () => { throw new Error('connection reset') })\ntest('holds', () => { ran('holds') })",
      ...rules({ flaky: 'a.test.js', owner: 'net' }),
    },
  },
  async (project) => {
    const run = await project.run()
    expect(run.statuses).toEqual({ 'a.test.js > drops': 'skipped', 'a.test.js > holds': 'passed' })
    expect(run.stderr).toMatch(
      /flaky failure of \.\/a\.test\.js > drops: connection reset; allowed by flaky: a\.test\.js .*owner: net/,
    )
    expect(run.code).toBe(0)
  },
)

const snapshotTests = (value: number) => `
  test('wrong', () => { expect(${value}).toMatchSnapshot(); expect('after').toMatchSnapshot('hint') })
  test('unsteady', () => { expect(${value}).toMatchSnapshot() })
  test('inline', () => { expect(${value}).toMatchInlineSnapshot(\`1\`) })
  test('plain', () => { expect('plain ${value}').toMatchSnapshot() })`

scenario(
  '-u records no known-wrong value',
  { files: { 'a.test.js': snapshotTests(1) } },
  async (project) => {
    const path = '__snapshots__/a.test.js.snap'
    await project.run({ args: ['-u'] })
    const before = project.read(path)
    const source = `${snapshotTests(2)}\ntest('new', () => { expect(2).toMatchSnapshot() })`
    project.write({
      'a.test.js': source,
      ...rules(
        { failing: '#wrong' },
        { flaky: '#unsteady' },
        { failing: '#inline' },
        { failing: '#new' },
      ),
    })
    expect((await project.run({ args: ['-u'] })).code).toBe(0)
    expect(project.read(path)).toBe(before.replace('plain 1"', 'plain 2"'))
    expect(project.read('a.test.js')).toBe(source)
    const ci = await project.run({ env: { CI: 'true' } })
    expect(ci.output).not.toMatch(/obsolete|snapshots? failed/i)
    expect(ci.code).toBe(0)
  },
)

scenario(
  'an expired rule warns, and still applies',
  {
    files: {
      'a.test.js': ['old', 'new', 'runs'],
      ...rules(
        { exclude: '#old', expires: '2020-02-29', owner: 'ops' },
        { exclude: '#new', expires: '2999-01-01' },
      ),
    },
  },
  async (project) => {
    const run = await project.run({ env: { TESTFILTER_STRICT: '1' } })
    expect(run.ran).toEqual(['a.test.js > runs'])
    expect(run.stderr.match(/warning: .*/g)).toEqual([
      expect.stringMatching(/rule expired on 2020-02-29, and still applies: !#old .*owner: ops/),
    ])
    expect(run.code).toBe(1)
  },
)

scenario(
  'TESTFILTER_EXCLUDED runs what the rules exclude, and names those that can go',
  {
    files: {
      'a.test.js': `
      test('normal', () => { ran('normal') })
      test('mended', () => { ran('mended') })
      describe('Half', () => { test('good', () => { ran('good') }); test('bad', () => { ran('bad'); throw new Error('still') }) })`,
      'b.test.js': "test('whole', () => { ran('whole') })",
      'c.test.js': "test('untouched', () => { ran('untouched') })",
      'never.test.js': "test('never', () => { ran('never') })",
      '.testfilterrc': {
        rules: ['!#mended', '!a.test.js > Half', '!b.test.js', '!./never.test.js'],
        never: ['never.test.js'],
      },
    },
  },
  async (project) => {
    const only = await project.run({ env: { TESTFILTER_EXCLUDED: 'only' } })
    expect(sorted(only.ran)).toEqual(['bad', 'good', 'mended', 'whole'])
    // The file that `never` hides might hold another test of that name.
    expect(only.stderr.match(/can go: \S+/g)).toEqual(['can go: !b.test.js'])
    project.write({ '.testfilterrc': '!#mended\n!a.test.js > Half\n' })
    expect(
      (await project.run({ env: { TESTFILTER_EXCLUDED: 'only' } })).stderr.match(/can go: \S+/g),
    ).toEqual(['can go: !#mended'])
    expect((await project.run({ env: { TESTFILTER_EXCLUDED: 'too' } })).ran).toHaveLength(7)
  },
)
