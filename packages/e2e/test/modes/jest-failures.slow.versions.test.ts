import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

const only = 'jest'
const SNAPSHOTS = '__snapshots__/a.test.js.snap'

const equalNames = (last: string) => ({
  'a.test.js': `
    const shoot = (...values) => { for (const value of values) expect(value).toMatchSnapshot(); expect(values).toMatchSnapshot('hint') }
    describe('this', () => { test('is a test', () => shoot('a', 'b')) })
    describe('this is', () => { test('a test', () => shoot('c')) })
    describe('this is a', () => { test('test', () => shoot(${last})) })`,
})

scenario(
  'tests of equal joined names keep their own snapshots',
  { only, files: equalNames("'d', 'a'") },
  async (project) => {
    await project.run({ args: ['-u'] })
    const stored = project.read(SNAPSHOTS)
    const codeOf = async (selection: string, env = {}) =>
      (await project.select(selection, { args: ['-u'], env })).code
    expect(await codeOf('!#is a test')).toBe(0)
    expect(await codeOf('!#a test', { TESTFILTER_ORDER: 'reverse' })).toBe(0)

    // The values of the first test.
    project.write(equalNames("'a', 'b'"))
    expect(await codeOf('#test')).toBe(1)
    project.write(equalNames("'new', 'a'"))
    expect(await codeOf('#test')).toBe(1)
    expect(project.read(SNAPSHOTS)).toBe(stored)
  },
)

scenario(
  "an exclusion keeps only the skipped test's own snapshots",
  {
    only,
    files: {
      'a.test.js': "test('a', () => expect(1).toMatchSnapshot())\ntest('b', () => {})",
      [SNAPSHOTS]: `// Jest Snapshot v1, https://goo.gl/fbAQLP\n${['a 1', 'a: hint 1', 'a deleted test 1', 'b 1'].map((key) => `exports[\`${key}\`] = \`1\`;\n`).join('')}`,
    },
  },
  async (project) => {
    await project.select('!a.test.js > a', { args: ['-u'] })
    expect(project.read(SNAPSHOTS).match(/(?<=\[`).*(?=`\])/g)).toEqual(['a 1', 'a: hint 1'])
  },
)

const VALUES = ['{ status: 404 }', 'undefined', 'null', "'text'", '1n', 'Object.create(null)', '[]']

scenario(
  'any value may be thrown, and the last try is the one that is judged',
  {
    only,
    files: {
      'a.test.js': VALUES.map(
        (value, index) => `
        test('body ${index}', () => Promise.reject(${value}))
        describe('hook ${index}', () => { beforeAll(() => Promise.reject(${value})); test('body', () => {}) })
        describe('suite ${index}', () => { throw ${value} })`,
      ).join(''),
      'b.test.js': 'throw null',
      'c.test.js': `
        jest.retryTimes(1)
        const errors = ['old', 'new']
        test('changes', () => { throw new Error(errors.shift()) })
        describe('hook at first', () => {
          let tries = 0
          beforeEach(() => { if (tries++ === 0) throw new Error('hook') })
          test('body', () => { throw new Error('old') })
        })`,
      'd.test.js': `/** @jest-${'environment'} gone */`,
      '.testfilterrc': { rules: [{ failing: '#body*' }, { failing: '#changes', error: 'old' }] },
    },
  },
  async (project) => {
    const { statuses, json } = await project.run()
    const passed = Object.keys(statuses).filter((name) => statuses[name] === 'passed')
    expect(passed.toSorted()).toEqual([
      ...VALUES.map((_, index) => `a.test.js > body ${index}`),
      'c.test.js > hook at first > body',
    ])
    expect(json).toMatchObject({
      numFailedTests: 2 * VALUES.length + 3,
      numRuntimeErrorTestSuites: 0,
    })
    expect(json.testResults.find(({ name }) => name.endsWith('d.test.js')).message).toContain(
      'Test environment gone cannot be found',
    )
  },
)

scenario(
  'a known failure covers no hook and no stray error, however they fail',
  {
    only,
    files: {
      'a.test.js': `
        const assert = require('assert')
        const fails = () => assert.strictEqual(1, 2)
        const differs = () => { expect(1).toMatchInlineSnapshot('2') }
        for (const [how, fail] of Object.entries({ fails, differs })) {
          for (const hook of ['beforeAll', 'beforeEach', 'afterEach'])
            describe(hook + ' ' + how, () => { globalThis[hook](fail); test('t', () => {}) })
          test('body ' + how, fail)
        }
        test('stray', () => new Promise((done) => { setTimeout(fails); setTimeout(done, 20) }))`,
      '.testfilterrc': { rules: [{ failing: 'a.test.js' }] },
    },
  },
  async (project) => {
    const { statuses, json } = await project.run()
    const passed = Object.keys(statuses).filter((name) => statuses[name] === 'passed')
    expect(passed).toEqual(['a.test.js > body fails', 'a.test.js > body differs'])
    expect(json.numFailedTests).toBe(7)
  },
)
