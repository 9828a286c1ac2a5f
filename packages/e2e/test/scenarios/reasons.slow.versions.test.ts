import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

/** The body of a test, the reason that both runners give, and a body that fails in another way. */
const FAILURES: [body: string, reason: string, other: string][] = [
  ['expect(4).toBe(3)', 'expected 3, received 4', 'expect(45).toBe(3)'],
  [
    'expect(big(4)).toEqual(big(5))',
    'expected "size": 5, received "size": 4',
    'expect(big(6)).toEqual(big(5))',
  ],
  [
    "expect(long + 'a').toBe(long + 'b')",
    'expected ...xxxxxxxxxxxxxxxxxxxxb", received ...xxxxxxxxxxxxxxxxxxxxa"',
    "expect(long + 'c').toBe(long + 'b')",
  ],
  [
    'expect({ a: 1 }).toMatchInlineSnapshot(`\n{\n  "a": 2,\n}\n`)',
    'expected "a": 2, received "a": 1',
    'expect({ a: 3 }).toMatchInlineSnapshot(`\n{\n  "a": 2,\n}\n`)',
  ],
  ["assert.ok(false, 'no server')", 'no server', "assert.ok(false, 'no disk')"],
  ['assert.strictEqual(4, 3)', 'expected 3, received 4', 'assert.strictEqual(5, 3)'],
  [
    "throw new Error('fetch failed', { cause: new Error('refused') })",
    'fetch failed: refused',
    "throw new Error('fetch failed', { cause: new Error('reset') })",
  ],
  [
    "throw new Error('no ' + require('node:path').resolve('data/a.txt'))",
    'no data/a.txt',
    "throw new Error('no ' + require('node:path').resolve('data/b.txt'))",
  ],
]

const testsOf = (bodies: string[]) => `
  const assert = require('node:assert')
  const big = (size) => ({ id: 1, name: 'long enough for chai to cut it', inner: { size } })
  const long = 'x'.repeat(200)
  ${bodies.map((body, at) => `test('case ${at}', () => { ${body} })`).join('\n')}`

scenario(
  'an error that is the reason holds on both runners, and for no other failure',
  {
    files: {
      'same.test.js': testsOf(FAILURES.map(([body]) => body)),
      'other.test.js': `${testsOf(FAILURES.map(([, , other]) => other))}
        test('mended', () => {})
        test('twice', () => { throw new AggregateError([new Error('no a'), new Error('no b')]) })`,
      '.testfilterrc': {
        rules: [
          ...FAILURES.map(([, error], at) => ({ failing: `#case ${at}`, error })),
          { failing: '#mended' },
          { failing: '#twice' },
        ],
      },
    },
  },
  async (project) => {
    await project.run({ env: { TESTFILTER_REPORT: 'report.json' } })
    const { files } = JSON.parse(project.read('report.json'))
    const [same, other] = ['same.test.js', 'other.test.js'].map(
      (name) => files.find(({ path }) => path === name).tests,
    )
    expect(same.map(({ unmet, error }) => unmet && error)).toEqual(FAILURES.map(() => undefined))
    expect(same.map(({ status }) => status)).toEqual(FAILURES.map(() => 'passed'))
    const [mended, twice] = other.splice(-2)
    expect(other.map(({ unmet }) => unmet)).toEqual(FAILURES.map(() => 'other-error'))
    expect(mended).toMatchObject({ status: 'failed', unmet: 'passed' })
    expect(mended.error).toBeUndefined()
    expect(JSON.stringify(other)).not.toContain('This test')
    expect(twice).toMatchObject({ known: 'no a', errors: ['no a', 'no b'] })
  },
)

const WRAPPED = "throw new Error('no config', { cause: new Error('bad JSON') })"

scenario(
  "a load error's cause looks through cause and a matcher's header, and its old spelling still matches",
  {
    files: {
      'new.test.js': WRAPPED,
      'old.test.js': WRAPPED,
      'changed.test.js': WRAPPED.replace('bad JSON', 'no access'),
      'suite.test.js': "describe('S', () => { require('node:assert').ok(false, 'no server') })",
      '.testfilterrc': [
        '!{new,changed}.test.js > initializationError: no config: bad JSON',
        '!old.test.js > initializationError: no config',
      ].join('\n'),
    },
  },
  async (project) => {
    expect((await project.run()).statuses).toEqual({
      'new.test.js > initializationError: no config: bad JSON': 'skipped',
      'old.test.js > initializationError: no config: bad JSON': 'skipped',
      'changed.test.js > initializationError: no config: no access': 'failed',
      'suite.test.js > S > initializationError: no server': 'failed',
    })
  },
)

scenario(
  "the cause of a mock factory that throws is the factory's error",
  {
    only: 'vitest',
    files: {
      'gpu.js': 'export const gpu = 1',
      'a.test.js': `
        import { gpu } from './gpu.js'
        vi.mock('./gpu.js', () => { throw new Error('no gpu') })
        test('draws', () => gpu)`,
      'b.test.js': ['ok'],
      '.testfilterrc':
        '!a.test.js > initializationError: [vitest] There was an error when mocking a module*',
    },
  },
  async (project) => {
    const run = await project.run()
    expect(run.statuses).toMatchObject({ 'a.test.js > initializationError: no gpu': 'skipped' })
    expect(run.code).toBe(0)
  },
)

scenario(
  'a failed beforeAll is not given the error of the afterAll that fails after it',
  {
    files: {
      'a.test.js': `
        describe('Db', () => {
          let db
          beforeAll(() => { throw new Error('no server') })
          afterAll(() => { db.close() })
          test('reads', () => {})
        })
        test('ok', () => {})`,
    },
  },
  async (project) => {
    const { added } = JSON.parse((await project.cli(['baseline', '--json'])).stdout)
    expect(added.map(({ reason }) => reason)).toEqual(['no server'])
  },
)

scenario(
  "a path in an error may start at the run's root, or at the project's own config",
  {
    jest: { projects: ['<rootDir>/shop'] },
    vitest: { projects: [{ test: { root: 'shop', name: 'shop', globals: true } }] },
    files: {
      '.testfilterrc': '',
      'shop/package.json': { name: 'shop', jest: { transform: {} } },
      'shop/a.test.js': `for (const title of ['near', 'far'])
        test(title, () => { throw new Error('no ' + expect.getState().testPath) })`,
      'shop/.testfilterrc': {
        rules: [
          { failing: '#near', error: 'no a.test.js' },
          { failing: '#far', error: 'no shop/a.test.js' },
        ],
      },
    },
  },
  async (project) => {
    const { code, stderr } = await project.run()
    expect(stderr).toContain('2 known failures')
    expect(code).toBe(0)
  },
)
