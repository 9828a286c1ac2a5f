// What a rule may and may not change in Vitest's results.
import { expect } from 'vitest'
import { scenario, type Outcome } from '../harness/index.js'

const only = 'vitest'
const CI = { env: { CI: '1' } }
const having = ({ statuses }: Outcome, status: string) =>
  Object.keys(statuses)
    .filter((name) => statuses[name] === status)
    .map((name) => name.split(' > ').at(-1))

const FAILS = "test('fails', () => { throw new Error('real') })"
const FOCUSED = {
  'excluded.test.js': `test.only('wip', () => {}); ${FAILS}`,
  'suite.test.js': `describe.only('wip', () => { test('inner', () => {}) }); ${FAILS}`,
  'nested.test.js': `describe('wip', () => { beforeAll(() => { ran('hook') }); test.only('inner', () => {}); test('other', () => {}) })`,
  'failing.test.js': "test.only('known', () => { throw new Error('x') })",
  'flaky.test.js': "test.only('shaky', () => {})",
  'tagged.test.js': "test.only('heavy @slow', () => {})",
  'broken.test.js':
    "describe.only('Broken', () => { throw new Error('bad') }); test('t', () => {})",
  'inside.test.js':
    "describe('Broken', () => { test.only('lost', () => {}); throw new Error('bad') }); test('t', () => {})",
}

scenario(
  'no filter hides the guard on .only, and baseline writes no rule for it',
  {
    only,
    files: {
      ...FOCUSED,
      'plain.test.js': ['plain'],
      '.testfilterrc': {
        rules: [
          '!#wip',
          '!** > wip',
          '!#initializationError',
          { failing: '#known' },
          { flaky: '#shaky' },
        ],
        tags: '!slow',
        scan: false,
      },
    },
  },
  async (project) => {
    for (const run of [await project.run(CI), await project.select('#plain', CI)]) {
      const failed = run.json.testResults.filter(({ status }) => status === 'failed')
      expect(failed.map(({ name }) => name.split('/').at(-1)).toSorted()).toEqual(
        Object.keys(FOCUSED).toSorted(),
      )
      expect(run.output).toContain('Unexpected .only modifier')
      expect(run).toMatchObject({ ran: ['plain.test.js > plain'], code: 1 })
    }

    project.write({ '.testfilterrc': 'rules: ["!#initializationError"]' })
    const baseline = await project.cli(['baseline'], CI)
    expect(baseline.loaded).toEqual(expect.arrayContaining(Object.keys(FOCUSED)))
    expect(project.exists('known-issues.txt') ? project.read('known-issues.txt') : '').not.toMatch(
      /wip|known|shaky|heavy|Broken/,
    )
  },
)

scenario(
  'a known failure is judged by its last try, and never covers a hook or a fixture',
  {
    only,
    files: {
      'a.test.js': `
      const throwing = (...messages) => () => { const message = messages.shift(); if (message) throw new Error(message) }
      const withFixtures = test.extend({
        good: async ({}, use) => { await use(1) },
        setUp: async ({ good }, use) => { await null; throw new Error('old') },
        tearDown: async ({}, use) => { await use(1); throw new Error('old') },
        hangs: ({}, use) => new Promise(() => {}),
      })
      test('ok: new, then old', { retry: 1 }, throwing('new', 'old'))
      test('ok: old at each repeat', { repeats: 1 }, throwing('old', 'old'))
      test('ok: soft', () => { expect.soft('old').toBe(1); expect.soft('old').toBe(2) })
      withFixtures('ok: good fixture', ({ good }) => { throw new Error(good && 'old') })
      withFixtures.for([1])('ok: row', (row, { good }) => { throw new Error(good && 'old') })
      describe('S', () => { beforeEach(throwing('hook')); test('ok: hook at the first try', { retry: 1 }, throwing('old')) })

      test('old, then new', { retry: 1 }, throwing('old', 'new'))
      test('new at the first repeat', { repeats: 1 }, throwing('new', 'old'))
      test('new at the last repeat', { repeats: 1 }, throwing('old', 'new'))
      test('soft', () => { expect.soft('old').toBe(1); expect.soft('new').toBe(2) })
      test('soft, then thrown', () => { expect.soft('old').toBe(1); throw new Error('new') })
      test('onTestFinished', ({ onTestFinished }) => { onTestFinished(throwing('old')); throw new Error('old') })
      withFixtures('set-up', ({ setUp }) => {})
      withFixtures.for([1])('set-up of a row', (row, { setUp }) => {})
      withFixtures('teardown', ({ tearDown }) => { throw new Error('old') })
      withFixtures('hanging fixture', { timeout: 20 }, ({ hangs }) => {})
      test.extend({ auto: [async ({}, use) => { throw new Error('old') }, { auto: true }] })('automatic fixture', () => {})
      describe('T', () => { afterEach(throwing('old')); test('hook at the first repeat', { repeats: 1 }, throwing('', 'old')) })
      describe('U', () => { beforeEach(() => throwing('old')); test('cleanup', throwing('old')) })
      if (globalThis.aroundEach) {
        describe('V', () => { aroundEach(async (run) => { throw new Error('old') }); test('around, before', () => {}) })
        describe('W', () => { aroundEach(async (run) => { await run(); throw new Error('old') }); test('around, after', throwing('old')) })
        describe('X', () => { aroundEach((run) => run()); test('ok: around', throwing('old')) })
      }`,
      '.testfilterrc': {
        rules: [{ failing: 'a.test.js', error: 'old' }, { failing: '#hanging fixture' }],
      },
    },
  },
  async (project) => {
    const run = await project.run()
    const titles = run.json.testResults[0].assertionResults.map(({ title }) => title)
    expect(titles).toHaveLength(project.site.version >= 4.1 ? 22 : 19)
    expect(having(run, 'passed')).toEqual(titles.filter((title) => title.startsWith('ok: ')))
    expect(having(run, 'failed')).toEqual(titles.filter((title) => !title.startsWith('ok: ')))
  },
)

const entries = (values: Record<string, number>) =>
  `// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n${Object.entries(values)
    .map(([key, value]) => `\nexports[\`${key}\`] = \`${value}\`;\n`)
    .join('')}`
const OWN = {
  'a > hint 1': 2,
  'a > runs 1': 3,
  'a 1': 1,
  'x > y 1': 4,
  'x > y 2': 5,
  'x > y 3': 6,
  'x > y 4': 7,
}
const OBSOLETE = {
  'a 1 1': 0,
  'a > runs 2': 0,
  'a longer title 1': 0,
  'Broken 1': 0,
  'test that was deleted 1': 0,
}

scenario(
  "only a skipped test's own snapshots are kept",
  {
    only,
    files: {
      'a.test.js': `
      test('a', () => { expect(1).toMatchSnapshot(); expect(2).toMatchSnapshot('hint') })
      test('a > runs', () => { expect(3).toMatchSnapshot() })
      describe('x', () => { test('y', () => { expect(4).toMatchSnapshot(); expect(5).toMatchSnapshot() }) })
      test('x > y', () => { expect(6).toMatchSnapshot(); expect(7).toMatchSnapshot() })
      describe('Broken', () => { throw new Error('bad') })`,
      '__snapshots__/a.test.js.snap': entries({ ...OWN, ...OBSOLETE }),
      '.testfilterrc': '!a.test.js > a\n!a.test.js > x > y\n!#initializationError',
    },
  },
  async (project) => {
    const run = await project.run()
    expect(having(run, 'passed')).toEqual(['runs', 'y'])
    expect(run.json.snapshot.uncheckedKeysByFile[0].keys).toEqual(Object.keys(OBSOLETE))
    project.write({ 'a.test.js': project.read('a.test.js').replace('expect(6)', 'expect(4)') })
    expect(having(await project.run({ args: ['-u'] }), 'failed')).toEqual(['y'])
    expect(project.read('__snapshots__/a.test.js.snap')).toBe(entries(OWN))
  },
)

const namesakes = (name: string, first: string, last: string, options = '{}') => `
  describe('${name}', () => { test('first > test', () => shoot(${first})) })
  describe('${name} > first', () => { test('test', ${options}, () => shoot(${last})) })`
const sharing = (...suites: string[]) => ({
  'a.test.js': `let tries = 0
    const shoot = (...values) => { for (const value of values) expect(value).toMatchSnapshot() }
    ${suites.join('')}`,
})

scenario(
  'tests of equal joined names keep their own snapshots',
  {
    only,
    files: sharing(
      namesakes('same', '1, 2', '3, 1'),
      namesakes('after none', '', '1, 2'),
      namesakes('retried', '1', '2, 3'),
      namesakes('changed', '1, 2', '3'),
      namesakes('shortened', '', '1, 2'),
    ),
  },
  async (project) => {
    await project.run({ args: ['-u'] })
    const stored = project.read('__snapshots__/a.test.js.snap')
    project.write(
      sharing(
        namesakes('same', '1, 2', '3, 1'),
        namesakes('after none', '', '1, 2'),
        namesakes('retried', '1', '2, 2 + tries++', '{ retry: 1 }'),
        namesakes('changed', '1, 2', '2'),
        namesakes('shortened', '', '1'),
      ),
    )
    const failedIn = ({ statuses }: Outcome) =>
      Object.keys(statuses).flatMap((name) =>
        statuses[name] === 'failed' ? name.split(' > ')[1] : [],
      )
    const selected = await project.select('#test', { args: ['-u'] })
    expect(failedIn(selected)).toEqual(['changed', 'shortened'])
    expect(selected.json).toMatchObject({ numPassedTests: 3, snapshot: { matched: 8 } })
    const reversed = await project.run({ env: { TESTFILTER_ORDER: 'reverse' } })
    expect(reversed.json).toMatchObject({ numPassedTests: 8, numFailedTests: 2 })
    expect(project.read('__snapshots__/a.test.js.snap')).toBe(stored)
  },
)

const VALUES = [
  '{ status: 404 }',
  '{ message: 404, stack: 1, name: {} }',
  '{ message: { deep: true } }',
  'Object.create(null)',
  'undefined',
  'null',
  '0',
  "'text'",
  "Symbol('s')",
  '1n',
  '[{ a: 1 }, 2]',
  '(() => { const circle = {}; return circle.self = circle })()',
]
const forEachValue = (line: (value: string, index: number) => string) => VALUES.map(line).join('\n')

scenario(
  'any value may be thrown, anywhere',
  {
    only,
    files: {
      'tests.test.js': forEachValue((value, index) =>
        ['known', 'shaky', 'new']
          .map((kind) => `test('${kind} ${index}', () => Promise.reject(${value}))`)
          .join('\n'),
      ),
      'hooks.test.js': forEachValue((value, index) =>
        ['beforeAll', 'afterAll', 'beforeEach', 'afterEach']
          .map(
            (hook) =>
              `describe('${hook} ${index}', () => { ${hook}(() => { throw ${value} }); test('t', () => {}) })`,
          )
          .join('\n'),
      ),
      'suites.test.js': `test('fine', () => {})
        describe('hostile', () => { throw { get message() { throw 1 } } })
        ${forEachValue((value, index) => `describe('${index}', () => { throw ${value} })`)}`,
      'file.test.js': 'throw { status: 404 }',
      'stray.test.js': `test('t', async () => {
        Promise.reject({ status: 404 }); Promise.reject(7); Promise.reject({ message: 7 })
        await new Promise((done) => setTimeout(done, 20))
      })`,
      '.testfilterrc': {
        rules: [{ failing: '#known *' }, { flaky: '#shaky *' }],
        ruleFiles: ['known.yaml'],
      },
      'known.yaml': '',
    },
  },
  async (project) => {
    const baseline = await project.cli(['baseline', 'known.yaml', '--as', 'failing'])
    expect(baseline.output).not.toContain('TypeError')
    expect(project.read('known.yaml')).toContain('{"status":404}')
    expect(baseline.output).toContain('teardown that fails in ./hooks.test.js > afterAll 0: {"st')
    const run = await project.select('!stray.test.js, !hooks.test.js > afterAll *')
    expect(having(run, 'passed')).toHaveLength(2 * VALUES.length + 1)
    expect(run.code).toBe(0)
  },
)

scenario(
  'tests that replace globals do not cut a worker off',
  {
    only,
    vitest: { isolate: false },
    files: Object.fromEntries([
      ...['a', 'b'].map((name) => [
        `${name}.test.js`,
        `import net from 'node:net'
        net.Socket.prototype.connect = () => { throw new Error('offline') }
        vi.useFakeTimers()
        Array.prototype.toJSON = () => 'no array'
        for (const name of ['fetch', 'structuredClone', 'MessageChannel']) globalThis[name] = undefined
        test('one', () => { ran('one') })
        test('two', () => { ran('two') })`,
      ]),
      ['.testfilterrc', '!#one'],
    ]),
  },
  async (project) => {
    expect(await project.run()).toMatchObject({ ran: ['two', 'two'], code: 0 })
  },
)

scenario(
  'a failure of ours in a worker is no load error, and gets no rule',
  {
    only,
    files: {
      'a.test.js': `
      const { rpc } = __vitest_worker__
      __vitest_worker__.rpc = new Proxy(rpc, {
        get: (_, name) => (...args) => args[0]?.collected ? Promise.reject(new Error('offline')) : rpc[name](...args),
      })
      test('one', () => { ran('one') })`,
      'b.test.js': ['two'],
    },
  },
  async (project) => {
    const baseline = await project.cli(['baseline'])
    expect(baseline.stderr).toContain('cannot filter a.test.js: offline')
    expect(baseline.ran).not.toContain('one')
    expect(baseline.code).toBe(2)
  },
)

scenario(
  'slow and retry rules only raise the limits of the tests that they name',
  {
    only,
    vitest: { testTimeout: 100, hookTimeout: 100 },
    files: {
      'a.test.js': `
      const pause = () => new Promise((done) => setTimeout(done, 150))
      const block = () => { for (const end = Date.now() + 150; Date.now() < end; ); }
      const failing = (times) => () => { if (times-- > 0) throw new Error('not yet') }
      describe('Hooked', () => {
        beforeAll(block)
        beforeAll(async () => { await pause(); return async () => { await pause(); ran('cleanup') } })
        afterAll(pause)
        beforeEach(async () => { await pause(); return pause })
        test('slow: hooks', ({ signal, onTestFinished }) => { onTestFinished(pause); expect(signal.aborted).toBe(false) })
        test('sibling', () => {})
      })
      describe('Around', () => {
        globalThis.aroundEach?.(async (run) => { await pause(); await run() })
        test('slow: around', () => {})
      })
      test('slow: waits', pause)
      test('slow: blocks', block)
      test('slow: own timeout', { timeout: 20 }, pause)
      test('slow: throws', async () => { await pause(); throw new Error('late') })
      test('plain', pause)
      test('hangs', () => new Promise(() => {}))
      test('not lowered', { timeout: 60_000 }, pause)
      test('retry: mends', failing(2))
      test('retry: does not', failing(3))
      test('retry: has more', { retry: 3 }, failing(3))`,
      '.testfilterrc': {
        rules: [
          { slow: '#slow: *', timeout: '1m' },
          { slow: '#hangs' },
          { slow: '#not lowered', timeout: '10ms' },
          { retry: '#retry: *', times: 2 },
        ],
      },
    },
  },
  async (project) => {
    const run = await project.run()
    expect(having(run, 'failed')).toEqual([
      'sibling',
      'slow: throws',
      'plain',
      'hangs',
      'retry: does not',
    ])
    expect(having(run, 'passed')).toHaveLength(8)
    expect(run.output).toContain('Test timed out in 300ms')
    expect(run.output).not.toMatch(/Failed Suites|Unhandled/)
    expect(run.ran).toEqual(['cleanup'])
  },
)

scenario(
  'a worker of a vm pool keeps no file that it has finished',
  {
    only: ({ runner, version }) => runner === 'vitest' && version >= 4,
    vitest: { pool: 'vmForks', vmMemoryLimit: '4GB' },
    files: {
      ...Object.fromEntries(
        Array.from({ length: 10 }, (_, index) => [
          `${index}.test.js`,
          `import { setFlagsFromString } from 'node:v8'
          import { runInNewContext } from 'node:vm'
          globalThis.eightMegabytes = new Array(1e6).fill(0.5)
          setFlagsFromString('--expose-gc')
          test('heap', () => { runInNewContext('gc')(); ran(process.memoryUsage().heapUsed / 1e6) })
          test('off', () => {})`,
        ]),
      ),
      '.testfilterrc': { rules: ['!#off', { slow: '#heap' }] },
    },
  },
  async (project) => {
    const heaps = (await project.run()).ran.map(Number)
    expect(heaps).toHaveLength(10)
    expect(heaps.at(-1)! - heaps[1]).toBeLessThan(32)
  },
)

scenario(
  'a dead worker fails the run, though unhandled errors are ignored',
  {
    only: (site) => site.runner === 'vitest' && site.version >= 4,
    vitest: { pool: 'forks', dangerouslyIgnoreUnhandledErrors: true },
    files: {
      'a.test.js': "test('dies', () => { process.kill(process.pid, 'SIGKILL') })",
      'b.test.js': ['one'],
    },
  },
  async (project) => {
    const { code, output } = await project.run()
    expect(output).toMatch(/the worker ended before the tests of .*a\.test\.js did/)
    expect(code).toBe(1)
  },
)
