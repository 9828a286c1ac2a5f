import { expect } from 'vitest'
import { MODULE_TAG, scenario, sorted } from '../harness/index.js'

const failed = (statuses: Record<string, string>) =>
  sorted(Object.keys(statuses).filter((name) => statuses[name] === 'failed'))

const BABEL = { transform: { '\\.js$': 'babel-jest' } }

scenario(
  'each way of failing to load becomes a named test',
  {
    jest: { ...BABEL, maxWorkers: 2 },
    files: {
      'throws.test.js':
        "test('before', () => { ran('before') })\nthrow new TypeError('no gpu\\nsecond line')",
      'value.test.js': "throw 'just text'",
      'relative.test.js': "import './gone.js'\ntest('x', () => {})",
      'package.test.js': "import 'no-such-package'\ntest('x', () => {})",
      'empty.test.js': '// nothing',
      'many.test.js': "throw new AggregateError([new Error('first'), new Error('second')])",
      'path.test.js': 'throw new Error(`cannot open ${process.cwd()}/data/x.json`)',
      'good.test.js': ['runs'],
      'babel.config.json': { plugins: [] },
    },
  },
  async (project) => {
    if (project.isJest) {
      project.write({
        'relative.test.js': "require('./gone.js')",
        'package.test.js': "require('no-such-package')",
      })
    }
    const run = await project.run()
    expect(failed(run.statuses)).toEqual([
      'empty.test.js > initializationError: No test found in file',
      'many.test.js > initializationError: first',
      'many.test.js > initializationError: second',
      "package.test.js > initializationError: Cannot find module 'no-such-package'",
      'path.test.js > initializationError: cannot open data/x.json',
      "relative.test.js > initializationError: Cannot find module './gone.js'",
      'throws.test.js > initializationError: no gpu',
      'value.test.js > initializationError: just text',
    ])
    expect(run.ran).toEqual(['good.test.js > runs'])
    expect(run.output).toContain('second line')
    expect(run.output).toMatch(/throws\.test\.js:2:7/)
    expect(run.code).toBe(1)
  },
)

scenario(
  'the cause of a syntax error stays the same when the code moves',
  {
    jest: BABEL,
    files: {
      'a.test.js': 'const x = ;',
      'b.test.js': '\n\n// moved\n  const x = ;',
      'c.test.ts': 'const x = ;',
    },
  },
  async (project) => {
    const causes = failed((await project.run()).statuses).map(
      (name) => name.split('initializationError: ')[1],
    )
    expect(causes).toHaveLength(3)
    expect(causes[0]).toBe(causes[1])
    for (const cause of causes) {
      expect(cause).toMatch(/unexpected|expected|invalid JS syntax/i)
      // From Node 22 on, Jest's own words name the file, though no place in it.
      const rest = cause.replace('jest: failed to strip TypeScript types from c.test.ts: ', '')
      expect(rest).not.toMatch(/\d|Transform failed|Jest encountered|\.test\./)
    }
  },
)

scenario(
  'a throwing setup file is an error of each test file',
  {
    jest: { setupFiles: ['./early.cjs'] },
    vitest: { setupFiles: ['./early.cjs', './log.mjs'], sequence: { setupFiles: 'list' } },
    files: {
      'early.cjs': "throw new Error('no database')",
      'a.test.js': ['one'],
      'b.test.js': ['two'],
      '.testfilterrc': '!b.test.js#initializationError: no database',
    },
  },
  async (project) => {
    const run = await project.run()
    expect(run.statuses).toEqual({
      'a.test.js > initializationError: no database': 'failed',
      'b.test.js > initializationError: no database': 'skipped',
    })
    expect(run.ran).toEqual([])
  },
)

const SUITES = `
  describe('First', () => { test('one', () => { ran('one') }) })
  describe('Outer', () => {
    beforeAll(() => { ran('Outer beforeAll') })
    describe('Broken', () => { test.only('lost', () => { ran('lost') }); throw new Error('bad table') })
  })
  describe.each([1, 2])('row %i', (n) => { if (n === 1) throw new Error('bad row'); test('cell', () => { ran('cell ' + n) }) })
  test('last', () => { ran('last') })`

scenario(
  'the siblings of a throwing describe still run',
  { files: { 'a.test.js': SUITES } },
  async (project) => {
    const run = await project.run()
    expect(run.ran).toEqual(['one', 'cell 2', 'last'])
    expect(failed(run.statuses)).toEqual([
      'a.test.js > Outer > Broken > initializationError: bad table',
      'a.test.js > row 1 > initializationError: bad row',
    ])
    expect(run.output).toContain('initializationError: bad table')
    expect(run.code).toBe(1)
  },
)

scenario(
  'an async describe that fails is an error of its own suite',
  {
    files: {
      'a.test.js': `
      describe('Async', async () => { await null; test('late', () => { ran('late') }); throw new Error('bad') })
      describe('Promise', () => Promise.reject(new Error('bad')))
      test('sibling', () => { ran('sibling') })`,
      '.testfilterrc':
        '!a.test.js > Async > initializationError\n!a.test.js > Promise > initializationError',
    },
  },
  async (project) => {
    expect(await project.run({ env: { TESTFILTER_STRICT: '1' } })).toMatchObject({
      ran: ['sibling'],
      code: 0,
    })
  },
)

scenario(
  '-t, title wildcards, tags and shouldRun hide no error',
  {
    files: {
      'a.test.js': SUITES,
      'b.test.js': "throw new Error('no gpu')",
      'no.cjs': "module.exports = { describe: () => 'no test', shouldRun: () => false }",
      '.testfilterrc':
        'rules: ["!* > *", "!#init*", "!#*Error*"]\ntags: smoke\nscan: false\nfilters: [./no.cjs]\n',
    },
  },
  async (project) => {
    const run = await project.run({ args: ['-t', 'nothing has this name'] })
    expect(failed(run.statuses)).toHaveLength(3)
    expect(run.ran).toEqual([])
    expect(run.code).toBe(1)
  },
)

scenario(
  'an error in a suite that is ruled out as a whole is not reported',
  {
    files: {
      'a.test.js': SUITES,
      'b.test.js': "describe('Alone', () => { throw new Error('moot') })",
      '.testfilterrc': '!a.test.js > Outer\n!a.test.js > row 1\n!b.test.js > Alone\n',
    },
  },
  async (project) => {
    const run = await project.run({ env: { TESTFILTER_STRICT: '1' } })
    expect(run.ran).toEqual(['one', 'cell 2', 'last'])
    expect(run.output).not.toContain('initializationError')
    expect(run.code).toBe(0)
    expect(
      (await project.select('a.test.js > First', { env: { TESTFILTER_CONFIG: 'none' } })).code,
    ).toBe(0)
  },
)

scenario(
  'a suppressed error fails again when its cause changes, and is stale once mended',
  {
    files: {
      'gpu.test.js': "throw new Error('webgpu is missing')",
      '.testfilterrc': '!gpu.test.js#initializationError: *webgpu*\n',
    },
  },
  async (project) => {
    const strict = { env: { TESTFILTER_STRICT: '1' } }
    const whole = await project.run(strict)
    expect(whole.output).toContain('nothing is left but load errors that rules suppress')
    expect(whole.code).toBe(1)
    const suppressed = await project.select('gpu.test.js', strict)
    expect(suppressed.statuses).toEqual({
      'gpu.test.js > initializationError: webgpu is missing': 'skipped',
    })
    expect(suppressed.code).toBe(0)

    project.write({ 'gpu.test.js': "throw new Error('a typo')" })
    const changed = await project.run()
    expect(changed.statuses).toEqual({ 'gpu.test.js > initializationError: a typo': 'failed' })
    expect(changed.code).toBe(1)

    project.write({ 'gpu.test.js': ['draws'] })
    const mended = await project.run(strict)
    expect(mended.ran).toEqual(['gpu.test.js > draws'])
    expect(mended.stderr).toContain(
      'stale rule, which matched nothing: !gpu.test.js#initializationError: *webgpu* (.testfilterrc:1)',
    )
    expect(mended.code).toBe(1)
  },
)

scenario(
  'a load error is a test case in JUnit output',
  {
    jest: { reporters: ['jest-junit'] },
    vitest: { reporters: [['junit', { outputFile: 'junit.xml' }]] },
    files: {
      'a.test.js': "throw new Error('no <gpu>')",
      'b.test.js': SUITES,
      '.testfilterrc': '!#initializationError: bad row',
    },
  },
  async (project) => {
    await project.finish(project.startRunner({ args: project.pick({ jest: [], vitest: ['run'] }) }))
    const xml = project.read('junit.xml')
    expect(xml).toMatch(
      /<testcase [^>]*name="\s*initializationError: no &lt;gpu&gt;"[^>]*>\s*<failure/,
    )
    expect(xml).toMatch(/<testcase [^>]*initializationError: bad table"[^>]*>\s*<failure/)
    expect(xml).toMatch(/<testcase [^>]*initializationError: bad row"[^>]*>\s*<skipped/)
  },
)

const ANY_ERROR = '!#initializationError\n'

for (const [fault, source] of Object.entries({
  'a failing hook': "beforeAll(() => { throw new Error('fault') })\ntest('x', () => {})",
  'a failing teardown': "afterAll(() => { throw new Error('fault') })\ntest('x', () => {})",
  'an unhandled rejection':
    "test('x', async () => { Promise.reject(new Error('fault')); await new Promise((done) => setTimeout(done, 50)) })",
  'a worker that is killed while loading': "process.kill(process.pid, 'SIGKILL')",
  'a worker that is killed in a test': "test('x', () => { process.kill(process.pid, 'SIGKILL') })",
})) {
  scenario(
    `no rule suppresses ${fault}`,
    {
      jest: { maxWorkers: 2 },
      vitest: { pool: 'forks' },
      files: {
        'a.test.js': source,
        'b.test.js': ['two'],
        '.testfilterrc': `rules:\n  - "${ANY_ERROR.trim()}"\n  - flaky: a.test.js\n`,
      },
    },
    async (project) => {
      const run = await project.run()
      expect(Object.keys(run.statuses).join()).not.toContain('initializationError')
      expect(run.code).toBe(1)
    },
  )
}

scenario(
  'no rule suppresses an environment that fails to tear down',
  {
    only: 'jest',
    jest: { testEnvironment: './environment.cjs' },
    files: {
      'environment.cjs': `module.exports = class extends require('jest-environment-node').TestEnvironment {
      async teardown() { await super.teardown(); throw new Error('teardown failed') } }`,
      'a.test.js': "throw new Error('no gpu')",
      'b.test.js': ['two'],
      '.testfilterrc': ANY_ERROR,
    },
  },
  async (project) => {
    const run = await project.run()
    expect(
      run.json.testResults.map(({ status, message }) => [
        status,
        message.includes('teardown failed'),
      ]),
    ).toEqual([
      ['failed', true],
      ['failed', true],
    ])
  },
)

scenario(
  'an empty describe and an undeclared module tag are errors that a rule can skip',
  {
    only: ({ runner, version }) => runner === 'vitest' && version >= 4.1,
    files: {
      'a.test.js': "describe('Empty', () => {})\ntest('one', () => { ran('one') })",
      'b.test.js': `/** ${MODULE_TAG} unknown */\ntest('two', () => { ran('two') })`,
    },
  },
  async (project) => {
    expect(failed((await project.run()).statuses)).toEqual([
      'a.test.js > Empty > initializationError: No test found in suite Empty',
      expect.stringMatching(/^b\.test\.js > initializationError: The tag "unknown" is not defined/),
    ])
    project.write({ '.testfilterrc': ANY_ERROR })
    expect(await project.run()).toMatchObject({ ran: ['one'], code: 0 })
  },
)
