import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario } from '../harness/index.js'
import { installed } from '../harness/install.js'
import { NO_INSTALLS } from '../harness/system.js'

// A timer never fires early, and timers fire in the order of their ends. So what must time out does
// so on any machine, and what must not has a minute. No result rests on the default factor's timing.
const USUAL = { jest: { testTimeout: 50 }, vitest: { testTimeout: 50, hookTimeout: 50 } }
const PAUSE = 'const pause = () => new Promise((resolve) => setTimeout(resolve, 300))\n'
const TRIES = `const tries = {}
  const fails = (name, times) => () => { ran(name); if ((tries[name] = (tries[name] ?? 0) + 1) <= times) throw new Error('try ' + tries[name]) }\n`

const titlesWith = (statuses: Record<string, string>, status: string) =>
  Object.keys(statuses).flatMap((name) =>
    statuses[name] === status ? name.split(' > ').at(-1) : [],
  )

const countsOf = (names: string[]) =>
  Object.fromEntries(names.map((name) => [name, names.filter((each) => each === name).length]))

const reportedTests = (text: string) =>
  Object.fromEntries(
    JSON.parse(text).files.flatMap(({ tests }) => tests.map((test) => [test.titles.at(-1), test])),
  )

scenario(
  'a slow rule raises the timeouts of a test and its hooks, and no other',
  {
    ...USUAL,
    files: {
      'a.test.js': `${PAUSE}
        test('given', pause)
        test('no rule', pause)
        test('elsewhere', pause)
        test('not lowered', pause, 60000)
        test('tripled', () => new Promise(() => {}), 70)
        test('throws late', async () => { await pause(); throw new Error('late') })
        test('known', async () => { await pause(); throw new Error('late') })
        describe('All', () => { beforeAll(pause); afterAll(pause); test('all hooks', () => {}) })
        describe('Each', () => {
          beforeEach(pause)
          test('each hook', () => {})
          test('sibling', () => {})
        })`,
      '.testfilterrc': {
        report: 'report.json',
        rules: [
          ...['#given', '#throws late', '#known', '#* hook*'].map((slow) => ({
            slow,
            timeout: '1m',
          })),
          { slow: '#elsewhere', timeout: '1m', when: 'env.ELSEWHERE' },
          { slow: '#not lowered', timeout: '10ms' },
          { slow: '#tripled' },
          { failing: '#known', error: 'late' },
        ],
      },
    },
  },
  async (project) => {
    const { code, statuses, output } = await project.run()
    expect(titlesWith(statuses, 'passed')).toEqual([
      'given',
      'not lowered',
      'known',
      'all hooks',
      'each hook',
    ])
    expect(titlesWith(statuses, 'failed')).toEqual([
      'no rule',
      'elsewhere',
      'tripled',
      'throws late',
      'sibling',
    ])
    expect(output).toMatch(/(?:timeout of|timed out in) 210 ?ms/)
    expect(code).toBe(1)
    expect(reportedTests(project.read('report.json'))).toMatchObject({
      given: { usualTimeout: 50 },
      'not lowered': { usualTimeout: 60_000 },
      'no rule': expect.not.objectContaining({ usualTimeout: expect.anything() }),
    })
  },
)

scenario(
  'a retry rule adds tries, takes none away, and the test must pass in the end',
  {
    files: {
      'a.test.js': `${TRIES}
        test('at once', fails('at once', 0))
        test('mends', fails('mends', 2))
        test('never', fails('never', 9))
        test('once more', fails('once more', 2))
        test('no rule', fails('no rule', 1))
        test('elsewhere', fails('elsewhere', 1))
        test('known', fails('known', 9))
        test('flaky', fails('flaky', 9))
        test('known, but mends', fails('known, but mends', 1))
        describe('Hook', () => { beforeEach(fails('hook', 1)); test('after a hook', () => {}) })`,
      'b.test.js': `${TRIES}
        if (typeof vi === 'undefined') { jest.retryTimes(3); test('has more', fails('has more', 3)) }
        else test('has more', { retry: 3 }, fails('has more', 3))`,
      '.testfilterrc': {
        report: 'report.json',
        rules: [
          ...['#at once', '#mends', '#never', '#known*', '#flaky', '#Hook'].map((retry) => ({
            retry,
          })),
          ...['#once more', '#has more'].map((retry) => ({ retry, times: 1 })),
          { retry: '#elsewhere', when: 'env.ELSEWHERE' },
          { failing: '#known*' },
          { flaky: '#flaky' },
        ],
      },
    },
  },
  async (project) => {
    const { code, statuses, ran, output } = await project.run()
    expect(countsOf(ran)).toEqual({
      'at once': 1,
      mends: 3,
      never: 3,
      'once more': 2,
      'no rule': 1,
      elsewhere: 1,
      known: 3,
      flaky: 3,
      'known, but mends': 2,
      hook: 2,
      'has more': 4,
    })
    expect(titlesWith(statuses, 'failed')).toEqual([
      'never',
      'once more',
      'no rule',
      'elsewhere',
      'known, but mends',
    ])
    expect(output).toContain('3 tests passed on a retry')
    expect(code).toBe(1)
    expect(reportedTests(project.read('report.json'))).toMatchObject({
      mends: { status: 'passed', tries: 3 },
      never: { status: 'failed', tries: 3 },
    })
  },
)

scenario(
  'both kinds go stale, and explain and check know them',
  {
    files: {
      'a.test.js': `${TRIES}test('mends', fails('mends', 1))`,
      '.testfilterrc': `rules:
  - { slow: a.test.js, reason: Builds. }
  - { retry: '#mends' }
  - { slow: '#gone' }
  - { retry: '#lost' }\n`,
    },
  },
  async (project) => {
    const run = await project.run()
    expect(run.output).toMatch(/1 test passed on a retry[^]*slow: #gone[^]*retry: #lost/)
    expect(run.code).toBe(0)

    const { stdout } = await project.cli(['explain', '#mends'])
    expect(stdout).toContain('has more time, by slow: a.test.js (.testfilterrc:2; Builds.)')
    expect(stdout).toContain('has more tries, by retry: #mends (.testfilterrc:3)')

    await project.cli(['check', '--fix'])
    expect(project.read('.testfilterrc')).toBe(
      `rules:\n  - { slow: a.test.js, reason: Builds. }\n  - { retry: '#mends' }\n`,
    )

    project.write({
      '.testfilterrc': {
        rules: [
          { slow: '#mends', timeout: 'soon' },
          { retry: '#mends', times: 0 },
        ],
      },
    })
    expect(await project.run()).toMatchObject({
      code: 1,
      ran: [],
      output: expect.stringMatching(/"soon" is not a timeout[^]*"0" is not a number of tries/),
    })
  },
)

scenario(
  'a try comes at once, and one that is skipped leaves the failure',
  {
    jest: { testEnvironment: './environment.cjs' },
    files: {
      'environment.cjs': `module.exports = class extends require('jest-environment-node').default {
        handleTestEvent({ name, test }) {
          if (name === 'test_retry') this.global.ran('retry')
          if (name === 'test_start' && test.name.startsWith('stops') && test.invocations > 1) test.mode = 'skip'
        } }`,
      'a.test.js': `${TRIES}
        let isMended = false
        test('too early', () => { ran('too early'); expect(isMended).toBe(true) })
        test('mends it', () => { ran('mends it'); isMended = true })
        describe('Steps', () => {
          if (typeof vi !== 'undefined') beforeEach(({ task, skip }) => skip(task.result.retryCount > 0))
          test('stops', fails('stops', 9))
          test('stops, as known', fails('known', 9))
        })`,
      '.testfilterrc': {
        report: 'report.json',
        rules: [
          { retry: 'a.test.js', times: 1 },
          { failing: '#*known', error: 'try 1' },
        ],
      },
    },
  },
  async (project) => {
    const { ran, statuses } = await project.run()
    expect(ran.join()).toBe(
      project.pick({
        jest: 'too early,retry,too early,mends it,stops,retry,known,retry',
        vitest: 'too early,too early,mends it,stops,known',
      }),
    )
    expect(titlesWith(statuses, 'failed')).toEqual(['too early', 'stops'])
    expect(titlesWith(statuses, 'passed')).toEqual(['mends it', 'stops, as known'])
    expect(JSON.stringify(reportedTests(project.read('report.json')).stops)).toContain('try 1')
  },
)

scenario(
  'a try starts with a fresh context, or is refused with the reason',
  {
    only: 'vitest',
    files: {
      'a.test.js': `${TRIES}
        const signals = []
        test('signal', ({ signal }) => {
          if (signals.push(signal) < 3) return new Promise(() => {})
          expect(signals.map(({ aborted }) => aborted)).toEqual([true, true, false])
        }, 200)
        test('counts', ({ expect }) => { expect.assertions(1); expect(1).toBe(1); fails('counts', 1)() })
        test.extend({ db: ({}, use) => use(1) })('body', ({ db }) => fails('body', 2)())
        const broken = test.extend({ db: async ({}, use) => fails('fixture', 9)() })
        broken('fixture', ({ db }) => {})
        test('left out', () => {})`,
      '.testfilterrc': {
        report: 'report.json',
        rules: [{ retry: 'a.test.js' }, { exclude: '#left out' }],
      },
    },
  },
  async (project) => {
    const { ran, statuses, output } = await project.run()
    expect(titlesWith(statuses, 'passed')).toEqual(['signal', 'counts', 'body'])
    expect(titlesWith(statuses, 'failed')).toEqual(['fixture'])
    expect(countsOf(ran)).toEqual({ counts: 2, body: 3, fixture: 1 })
    expect(output).toContain('the "retry" rule gave no further try: after a failure in a fixture')
    expect(reportedTests(project.read('report.json')).fixture).not.toHaveProperty('tries')
  },
)

scenario(
  'slow works under zone.js, and replaces no built-in',
  {
    skip: NO_INSTALLS,
    ...USUAL,
    files: {
      'a.test.js': `${PAUSE}
        const { then } = Promise.prototype
        beforeEach(() => { expect(Promise.prototype.then).toBe(then) })
        test('same', () => { expect(Promise.prototype.then).toBe(then) })
        test('own callbacks', async () => {
          void Promise.resolve().then(function resolveUser() {}, function rejectUser() {})
          await pause()
          throw new Error('late')
        })`,
      '.testfilterrc': { rules: [{ slow: '*.test.js', timeout: '1m' }] },
    },
  },
  async (project) => {
    const zone = join(
      installed({ 'zone.js': '0.15.1' }),
      'node_modules/zone.js/bundles/zone.umd.js',
    )
    project.write({
      'zone.cjs': readFileSync(zone),
      'b.test.js': `${project.pick({ jest: "require('./zone.cjs')", vitest: "import './zone.cjs'" })}
        ${PAUSE}
        beforeEach(pause)
        test('in a zone', () => { expect(Promise.name).not.toBe('Promise'); return pause() }, 20)`,
    })
    const { statuses, output } = await project.run()
    expect(statuses).toEqual({
      'a.test.js > same': 'passed',
      'a.test.js > own callbacks': 'failed',
      'b.test.js > in a zone': 'passed',
    })
    expect(output).not.toMatch(/timed out|Exceeded timeout/)
  },
)

scenario(
  'jest-image-snapshot compares each try with the one picture',
  { skip: NO_INSTALLS },
  async (project) => {
    const modules = join(installed({ 'jest-image-snapshot': '6.5.2' }), 'node_modules')
    const source = (shades: Record<string, number[]>) => `
    ${project.pick({ jest: '', vitest: "const require = (await import('node:module')).createRequire(import.meta.url)" })}
    const { PNG } = require(${JSON.stringify(join(modules, 'pngjs'))})
    const { configureToMatchImageSnapshot } = require(${JSON.stringify(join(modules, 'jest-image-snapshot'))})
    expect.extend({ toMatchImageSnapshot: configureToMatchImageSnapshot({ runInProcess: true }) })
    for (const [title, tries] of Object.entries(${JSON.stringify(shades)})) test(title, () => {
      const png = new PNG({ width: 1, height: 1 })
      png.data.fill(tries.shift()).fill(255, 3)
      expect(PNG.sync.write(png)).toMatchImageSnapshot()
    })`
    const pictures = () => {
      const folder = join(project.root, '__image_snapshots__')
      const names = readdirSync(folder).filter((name) => name.endsWith('.png'))
      return names.map((name) => [name, readFileSync(join(folder, name), 'base64')])
    }
    const run = (shades: Record<string, number[]>, rules: object[], ...args: string[]) => {
      project.write({ 'a.test.js': source(shades), '.testfilterrc': { rules } })
      return project.run({ args, env: { CI: undefined } })
    }
    await run({ one: [0], two: [0] }, [], '-u')
    const before = pictures()
    expect(before).toHaveLength(2)

    const retry = [{ retry: 'a.test.js' }]
    expect(await run({ one: [0], two: [255, 0] }, retry)).toMatchObject({ code: 0 })
    const never = await run({ one: [255, 255, 255], two: [0] }, retry)
    expect(titlesWith(never.statuses, 'failed')).toEqual(['one'])
    const known = await run(
      { one: [255], two: [255] },
      [{ failing: '#one' }, { flaky: '#two' }],
      '-u',
    )
    expect(known.code).toBe(0)
    expect(pictures()).toEqual(before)
  },
)

scenario(
  'a try that comes after a timeout writes no snapshot',
  {
    only: 'vitest',
    files: {
      '.testfilterrc': '{ retry: a.test.js, times: 1 }',
      'a.test.js': `let resume
        test('renders', async () => {
          if (!resume) await new Promise((resolve) => { resume = resolve })
          else { resume(); await null; await null }
          try { expect('wrong').toMatchSnapshot() } finally { ran('compared') }
        }, 200)`,
      '__snapshots__/a.test.js.snap':
        '// Vitest Snapshot v1\n\nexports[`renders 1`] = `"right"`;\n',
    },
  },
  async (project) => {
    expect(await project.run()).toMatchObject({ ran: ['compared', 'compared'], code: 1 })
    expect(project.read('__snapshots__/a.test.js.snap')).not.toContain('wrong')
  },
)
