import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

const rules = (...list: unknown[]) => ({ '.testfilterrc': { rules: list } })

/** Each suite has three rows, of which those that its variable lists fail. */
const ROWS = `
  for (const suite of ['MUST', 'MAY']) describe(suite, () => {
    test.each([1, 2, 3])('row %i', (row) => { expect(process.env[suite] ?? '').not.toContain(String(row)) })
  })
  for (const seed of (process.env.SEEDS ?? '1').split(',')) test('seed ' + seed, () => { throw new Error('EBUSY') })`

scenario(
  'count: exactly so many fail, at most so many are flaky or excluded, in each file',
  {
    files: {
      'a.test.js': ROWS,
      'b.test.js': ROWS,
      ...rules(
        { failing: '#MUST', count: 2 },
        { flaky: '#MAY', count: 1 },
        { exclude: '#seed *', count: 1 },
      ),
    },
  },
  async (project) => {
    const met = await project.run({ env: { MUST: '13', MAY: '2' } })
    expect(met.stderr).toContain('2 tests skipped, 4 known failures, 2 flaky failures')
    expect(met.code).toBe(0)

    const env = { MUST: '123', MAY: '12', SEEDS: '1,2' }
    const more = await project.run({ env: { ...env, TESTFILTER_REPORT: 'report.json' } })
    for (const text of [
      '3 tests failed, but the rule has count: 2: failing: #MUST (.testfilterrc:4)\n  ./a.test.js > MUST > row 1 (failed)\n',
      '2 tests failed, but the rule has count: 1: flaky: #MAY',
      '2 tests matched, but the rule has count: 1: !#seed * (.testfilterrc:12)\n  ./b.test.js > seed 1\n  ./b.test.js > seed 2',
    ])
      expect(more.stderr).toContain(text)
    expect([more.code, more.json.success]).toEqual([1, false])
    const report = JSON.parse(project.read('report.json'))
    expect(report.failureKind).toBe('count')
    expect(report.rules.map(({ count }) => count)).toEqual([2, 1, 1])
    expect((await project.cli(['report', 'report.json'])).code).toBe(1)

    const again = await project.run({ env: { ...env, TESTFILTER_FAILED: '1' } })
    expect(again.stderr).toContain('3 tests failed, but the rule has count: 2')
    expect(again.code).toBe(1)

    const fewer = await project.run({ env: { MUST: '1' } })
    expect(fewer.stderr).toContain('1 test failed, but the rule has count: 2')
    expect(fewer.stderr).toContain('./a.test.js > MUST > row 2 (did not fail)')
    expect(fewer.stderr).not.toContain('count: 1')
    expect(fewer.code).toBe(1)
  },
)

scenario(
  'count: a narrowed run may see fewer, but not more',
  { files: { 'a.test.js': ROWS, ...rules({ failing: '#MUST', count: 1 }) } },
  async (project) => {
    const args = ['-t', 'row [12]']
    expect((await project.run({ args, env: { MUST: '3' } })).code).toBe(0)
    expect((await project.select('#row 1', { env: { MUST: '3' } })).code).toBe(0)
    const more = await project.run({ args, env: { MUST: '12' } })
    expect(more.stderr).toContain('2 tests failed, but the rule has count: 1')
    expect(more.code).toBe(1)
  },
)

scenario(
  'passing: the exception to a wider failing or flaky rule',
  {
    files: {
      'a.test.js': `
        describe('Port', () => {
          test('broken', () => { throw new Error('known') })
          test('works', () => {})
          test('regressed', () => { throw new Error('new') })
        })
        test('tied', () => { throw new Error('shown') })`,
      ...rules(
        { failing: '#Port' },
        { passing: '#Port > works' },
        { passing: '#Port > regressed' },
        { flaky: '#tied' },
        { passing: '#tied' },
        { passing: 'a.test.js > gone' },
      ),
    },
  },
  async (project) => {
    const run = await project.run()
    expect(run.statuses).toEqual({
      'a.test.js > Port > broken': 'passed',
      'a.test.js > Port > works': 'passed',
      'a.test.js > Port > regressed': 'failed',
      'a.test.js > tied': 'failed',
    })
    expect(run.stderr).toContain('stale rule, which matched nothing: passing: a.test.js > gone')
    const { stdout } = await project.cli(['explain', '#works'])
    expect(stdout).toContain('must pass, by passing: #Port > works')
    expect(stdout).toContain('also matched by failing: #Port')
  },
)
