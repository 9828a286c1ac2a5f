import { expect } from 'vitest'
import { scenario, sorted } from '../harness/index.js'

const only = 'jest'

scenario(
  'slow raises the timeouts of a test and its hooks, and of nothing else',
  {
    only,
    files: {
      // It shows each timeout, and so need not wait for any.
      'environment.cjs': `module.exports = class extends require('jest-environment-node').default {
        handleTestEvent({ name, hook, test }, { testTimeout }) {
          if (name === 'hook_start' || name === 'test_fn_start')
            this.global.ran((hook?.type ?? test.name) + ' ' + ((hook ?? test).timeout || testTimeout))
        } }`,
      'a.test.js': `
        jest.setTimeout(1000)
        afterEach(() => {}, 2000)
        test('usual', () => {})
        describe('Suite', () => { beforeAll(() => {}); test('tripled', () => {}) })
        test('given', () => {})
        test('longer', () => {}, 9000)`,
      '.testfilterrc': {
        rules: [
          { slow: '#tripled' },
          { slow: '#given', timeout: '5s' },
          { slow: '#longer', timeout: '1s' },
        ],
      },
    },
    jest: { testEnvironment: './environment.cjs' },
  },
  async (project) => {
    const { ran, code } = await project.run()
    // The only `beforeEach` is Jest's own.
    expect(ran.filter((name) => !name.startsWith('beforeEach')).join(', ')).toBe(
      'usual 1000, afterEach 2000, beforeAll 3000, tripled 3000, afterEach 6000, ' +
        'given 5000, afterEach 5000, longer 9000, afterEach 2000',
    )
    expect(code).toBe(0)
  },
)

const failing = (file: string) => `
  const tries = {}
  const fails = (name, times) => async () => {
    ran('${file} ' + name)
    if ((tries[name] = (tries[name] ?? 0) + 1) <= times) throw new Error('try ' + tries[name])
  }`

scenario(
  'retry gives more tries to the tests that it names, and to no other',
  {
    only,
    files: {
      'a.test.js': `${failing('a')}
        test('retried: mends', fails('mends', 2))
        test('retried: never', fails('never', 9))
        test('other', fails('other', 1))
        test.concurrent('retried: at once', fails('at once', 1))
        describe('Hook', () => {
          beforeAll(fails('hook', 1))
          test('retried: behind a hook', fails('behind', 0))
        })`,
      'b.test.js': `${failing('b')}
        jest.retryTimes(1)
        test('retried: never', fails('never', 9))
        test('other', fails('other', 9))`,
      'c.test.js': `${failing('c')}
        jest.retryTimes(1, { retryImmediately: true })
        test('retried: mends', fails('mends', 1))
        test('retried: never', fails('never', 9))`,
      'd.test.js': `${failing('d')}
        jest.retryTimes(3)
        test('retried: never', fails('never', 9))`,
      'e.test.js': `let tries = 0
        test('retried: snapshot', () => { expect(++tries).toMatchSnapshot() })`,
      '__snapshots__/e.test.js.snap':
        '// Jest Snapshot v1, https://goo.gl/fbAQLP\nexports[`retried: snapshot 1`] = `2`;\n',
      '.testfilterrc': { rules: [{ retry: '#retried: *', times: 2 }] },
    },
  },
  async (project) => {
    const { ran, statuses, json } = await project.run({ args: ['--randomize', '--seed=1'] })
    const counts = {}
    for (const name of ran) counts[name] = (counts[name] ?? 0) + 1
    expect(counts).toEqual({
      'a mends': 3,
      'a never': 3,
      'a other': 1,
      'a at once': 2,
      'a hook': 1,
      'b never': 3,
      'b other': 2,
      'c mends': 2,
      'c never': 3,
      'd never': 4,
    })
    expect(sorted(Object.keys(statuses).filter((name) => statuses[name] === 'passed'))).toEqual([
      'a.test.js > retried: at once',
      'a.test.js > retried: mends',
      'c.test.js > retried: mends',
      'e.test.js > retried: snapshot',
    ])
    expect(json).toMatchObject({ numTotalTests: 11, snapshot: { unmatched: 0 }, success: false })
  },
)

scenario(
  'a line selects what is declared around it, in the source before its transform',
  {
    only,
    jest: { transform: undefined },
    files: {
      'a.test.js': [
        "jest.mock('fs', () => ({}))",
        "describe('Suite', () => {",
        "  test('one', () => {",
        "    ran('one')",
        '  })',
        '  test.each([1, 2])(',
        "    'row %i', (n) => { ran(`row ${n}`) })",
        '})',
        "describe('Other', () => {",
        "  test('two', () => { ran('two') })",
        '})',
        "test('three', () => { ran('three') })",
      ].join('\n'),
    },
  },
  async (project) => {
    expect((await project.select('a.test.js:4\na.test.js:9')).ran).toEqual(['one', 'two'])
    expect((await project.select('a.test.js:7')).ran).toEqual(['row 1', 'row 2'])
  },
)

scenario(
  "retry goes by Jest's own settings",
  {
    only: ({ runner, version }) => runner === 'jest' && version >= 30,
    files: {
      'a.test.js': `jest.retryTimes(0, { waitBeforeRetry: 300 })
        const first = []
        test('waits', () => { first.push(Date.now()); expect(Date.now() - first[0]).toBeGreaterThan(290) })`,
      'b.test.js': `${failing('b')}
        describe('Fewer', () => { jest.retryTimes(1, { entireDescribe: true }); test('fewer', fails('fewer', 9)) })
        describe('More', () => { jest.retryTimes(3, { entireDescribe: true }); test('more', fails('more', 9)) })`,
      '.testfilterrc': { rules: [{ retry: '*.test.js', times: 2 }] },
    },
  },
  async (project) => {
    const { ran, statuses } = await project.run()
    expect(statuses['a.test.js > waits']).toBe('passed')
    expect(ran).toEqual([...Array(3).fill('b fewer'), ...Array(4).fill('b more')])
  },
)

scenario(
  "a retry leaves a concurrent sibling's mismatch",
  {
    only,
    files: {
      'a.test.js': `
        test.concurrent('retried', () => new Promise((resolve) => setTimeout(resolve, 50)))
        test.concurrent('sibling', async () => { expect(1).toMatchSnapshot() })`,
      '__snapshots__/a.test.js.snap':
        '// Jest Snapshot v1, https://goo.gl/fbAQLP\nexports[`sibling 1`] = `2`;\n',
      '.testfilterrc': { rules: [{ retry: '#retried' }] },
    },
  },
  async (project) => {
    expect(await project.run()).toMatchObject({ code: 1, json: { snapshot: { unmatched: 1 } } })
  },
)

scenario(
  "a retry does not hide a concurrent sibling's missing assertion or mismatch",
  {
    only: 'jest',
    files: {
      '.testfilterrc': '{ retry: "*.test.js" }',
      'b.test.js': `const pause = (time) => new Promise((resolve) => setTimeout(resolve, time))
        test.concurrent('differs', async () => { await pause(1); expect(1).toMatchInlineSnapshot('2'); await pause(200) })
        test.concurrent('is blamed', () => pause(20))`,
      'a.test.js': `const pause = (time) => new Promise((resolve) => setTimeout(resolve, time))
        test.concurrent('is blamed', () => pause(5))
        test.concurrent('never asserts', async () => { expect.assertions(1); await pause(200) })`,
    },
  },
  async (project) => {
    const { json, output } = await project.run()
    expect(output).toContain('one assertion to be called')
    expect(json).toMatchObject({ success: false, numFailedTests: 2 })
  },
)
