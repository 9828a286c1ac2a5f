// `baseline` and `prune` claim no more than they saw, where only real runners can show it.
import { renameSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario, sorted, type Project } from '../harness/index.js'
import { addOtherRunner } from '../harness/other-runner.js'
import { NO_LINKS } from '../harness/system.js'

const CONFIG = 'ruleFiles: [known-issues.txt]\n'
const fails = "() => { throw new Error('no') }"

const linesOf = (project: Project) => project.read('known-issues.txt').split('\n').slice(0, -1)

scenario(
  'a rule tells its failure from the next one, in a table, a varying title and an error',
  {
    vitest: { isolate: true },
    files: {
      'a.test.js': `
        const { WORSE } = process.env
        test.each([1, 2, 3])('doubles', (row) => { expect(row === 2 || Boolean(WORSE)).toBe(false) })
        describe('random', () => {
          test(require('node:crypto').randomUUID(), ${fails})
          if (WORSE) test('is new', ${fails})
        })
        test('at ' + new Date(WORSE ? 0 : Date.now()).toISOString(), ${fails})
        test('sums', () => { expect(WORSE ? 5 : 4).toBe(3) })
        test('asserts', () => { require('node:assert').ok(false, WORSE ? 'no disk' : 'no server') })
        test('wraps', () => { throw new Error('failed', { cause: new Error(WORSE ? 'no disk' : 'no key') }) })
        describe('db', () => {
          beforeAll(() => { throw new Error('no database') })
          afterAll(() => { throw new Error('nothing to close') })
          test('reads', () => {})
        })`,
      'lib.js': '',
    },
  },
  async (project) => {
    const factory = "() => { throw new Error(process.env.WORSE ? 'no disk' : 'no gpu') }"
    project.write({
      'mock.test.js': project.pick({
        jest: `jest.mock('./lib.js', ${factory}); require('./lib.js')`,
        vitest: `import './lib.js'\nvi.mock('./lib.js', ${factory})\n`,
      }),
    })
    const { stderr } = await project.cli(['baseline', '--as', 'failing'])
    expect(stderr).toContain('the run is green')
    const rule = (title: string, error: string, count = '') =>
      `{ failing: './a.test.js > ${title}', ${count}error: '${error}', reason: '${error}' }`
    expect(sorted(linesOf(project))).toEqual(
      sorted([
        rule('doubles', 'expected false, received true', 'count: 1, '),
        rule('random > *', 'no', 'count: 1, '),
        rule('at *', 'no', 'count: 1, '),
        rule('sums', 'expected 3, received 4'),
        rule('asserts', 'no server'),
        rule('wraps', 'failed: no key'),
        `!./a.test.js > db${project.pick({ jest: ' > reads', vitest: '' })} # no database`,
        '!./mock.test.js > initializationError: no gpu',
      ]),
    )

    const worse = await project.run({ env: { WORSE: '1' } })
    expect(worse.code).toBe(1)
    expect(worse.statuses).toMatchObject({
      'a.test.js > at 1970-01-01T00:00:00.000Z': 'passed',
      'a.test.js > sums': 'failed',
      'a.test.js > asserts': 'failed',
      'a.test.js > wraps': 'failed',
    })
    const mock = worse.json.testResults.find(({ name }) => name.endsWith('mock.test.js'))
    expect(mock.status).toBe('failed')
    expect(worse.stderr).toMatch(/3 tests failed, but the rule has count: 1.*doubles/)
    expect(worse.stderr).toMatch(/2 tests failed, but the rule has count: 1.*random > \*/)
  },
)

scenario(
  "with both runners set up, one runner's commands leave the other as it was",
  {
    skip: NO_LINKS,
    files: {
      '.testfilterrc': CONFIG,
      'known-issues.txt': '!./a.test.js > fails there\n!./a.test.js > is there\n',
      'a.test.js': `
        const isHere = process.env.HERE === (process.env.VITEST ? 'vitest' : 'jest')
        test('fails here', () => { ran('fails here'); if (isHere) throw new Error('no') })
        test('fails there', () => { if (!isHere) throw new Error('no') })
        if (!isHere) test('is there', ${fails})
        test('passes', () => {})`,
    },
  },
  async (project) => {
    const other = addOtherRunner(project)
    const [here, there] = [project.site.runner, other.site.runner]
    const env = { HERE: here }
    const cli = (...args: string[]) => project.cli([...args, '--runner', here], { env })
    expect((await cli('baseline')).stderr).toContain(`the new rules apply only when ${here}`)
    await cli('check', '--fix')
    await cli('prune')
    expect(linesOf(project)).toEqual([
      `{ exclude: './a.test.js > fails here', when: ${here}, reason: 'no' }`,
      `{ exclude: './a.test.js > fails there', when: ${there} }`,
      `{ exclude: './a.test.js > is there', when: ${there} }`,
    ])
    expect(await other.run({ env })).toMatchObject({ code: 0, ran: ['fails here'] })
  },
)

scenario(
  'a difference between jobs needs "matrix", and a rule names where its test failed',
  {
    files: {
      '.testfilterrc': CONFIG,
      'known-issues.txt': "{ failing: './long.test.js > talks', error: 'the end' }\n",
      'long.test.js': "test('talks', () => { throw new Error('so '.repeat(2000) + 'the end') })",
      'a.test.js': `
        test.each([1, 2, 3])('day %i', () => { if (process.env.TZ !== 'UTC') throw new Error('late') })`,
    },
  },
  async (project) => {
    const before = linesOf(project)
    const report = async () => {
      for (const [name, TZ] of Object.entries({ utc: 'UTC', india: 'Asia/Kolkata' }))
        await project.run({ env: { TZ, TESTFILTER_REPORT: `reports/${name}.json` } })
    }
    await report()
    expect(await project.cli(['baseline', '--from', 'reports'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('"matrix"'),
    })
    expect(linesOf(project)).toEqual(before)

    project.write({ '.testfilterrc': `${CONFIG}matrix: [TZ]\n` })
    await report()
    const merged = await project.cli(['report', 'reports', '--json'])
    expect(JSON.parse(merged.stdout).platforms).toHaveLength(2)
    await project.cli(['baseline', '--from', 'reports'])
    const rules = (when: string) => [
      ...[1, 2, 3].map(
        (day) => `{ exclude: './a.test.js > day ${day}', when: '${when}', reason: 'late' }`,
      ),
      ...before,
    ]
    expect(linesOf(project)).toEqual(rules('env.TZ=Asia/Kolkata'))

    project.write({ 'known-issues.txt': `${before[0]}\n` })
    await project.cli(['baseline', '--when', '!ci'], { env: { TZ: 'CET' } })
    expect(linesOf(project)).toEqual(rules('env.TZ=CET & !ci'))
  },
)

scenario(
  'a narrowed baseline spares the namesakes that it did not run, and says if none is left',
  {
    files: {
      'a.test.js': `test('parse', ${fails})
        describe('parse', () => { test('numbers', () => { ran('numbers') }) })
        test('twin', () => { ran('twin') })
        test('twin', ${fails})`,
      'b.test.js': `test('alone', ${fails})`,
    },
  },
  async (project) => {
    await project.run()
    for (const narrowing of [
      ['--failed', '--select', 'a.test.js > parse'],
      ['--select', 'a.test.js:4'],
    ])
      expect((await project.cli(['baseline', ...narrowing])).stderr).toContain('the run is green')
    const { stderr } = await project.cli(['baseline', '--', 'b.test.js'])
    expect(stderr).toMatch(/stays red[^]*no test is left to run/)
    expect(await project.run()).toMatchObject({ code: 0, ran: ['numbers', 'twin'] })
  },
)

scenario(
  'a rule stays while another package, or a file that the run was not offered, may need it',
  {
    files: {
      '.testfilterrc': '!legacy/\n',
      'api/legacy/a.test.js': `test('old', ${fails})`,
      'web/package.json': { private: true },
      'web/legacy/a.test.js': ['old'],
      'web/b.test.js': ['new'],
    },
  },
  async (project) => {
    const config = project.pick({ jest: 'jest.config.cjs', vitest: 'vitest.config.mjs' })
    project.write({ [`web/${config}`]: project.read(config) })
    expect(await project.cli(['prune'], { cwd: 'web' })).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^kept !legacy\/ .*the runner was not offered\n$/),
    })
    expect(project.read('.testfilterrc')).toBe('!legacy/\n')

    const one = await project.run({ args: ['web/legacy'], env: { TESTFILTER_EXCLUDED: 'too' } })
    expect(one.ran).toEqual(['web/legacy/a.test.js > old'])
    expect(one.output).not.toContain('can go')
  },
)

scenario(
  'prune keeps a rule for other profiles, follows a moved file, and obeys "strict" in a dry run',
  {
    files: {
      '.testfilterrc': `${CONFIG}strict: true\nprofiles: { utc: {}, east: {}, west: {} }\n`,
      'known-issues.txt': `{ exclude: './a.test.js > clock', when: 'profile!=utc' }
{ exclude: './b.test.js > draws', owner: ann, issue: '#7' }
`,
      'a.test.js': ['clock', 'passes'],
      'b.test.js': `test('draws', ${fails})`,
    },
  },
  async (project) => {
    renameSync(join(project.root, 'b.test.js'), join(project.root, 'c.test.js'))
    await project.cli(['prune', '--profile', 'east'])
    expect(linesOf(project)).toEqual([
      "{ exclude: './a.test.js > clock', when: 'profile!=* | profile=west' }",
      "{ exclude: './c.test.js > draws', owner: ann, issue: '#7' }",
    ])

    project.write({ 'known-issues.txt': '!./c.test.js > draws\n!gone.test.js\n' })
    expect((await project.cli(['prune', '--dry-run'])).code).toBe(1)
    const env = { TESTFILTER_STRICT: 'off' }
    expect(await project.cli(['prune', '--dry-run'], { env })).toMatchObject({
      code: 0,
      stdout: 'would remove !gone.test.js (known-issues.txt:2)\n',
    })
  },
)

scenario(
  'an edit that is saved while a command runs is kept, and the command writes nothing',
  {
    only: 'jest',
    files: {
      '.testfilterrc': CONFIG,
      'known-issues.txt': '!#mended\n',
      'a.test.js': `
        test('mended', () => {})
        test('fails', ${fails})
        test('edits', () => { require('node:fs').appendFileSync('known-issues.txt', '# Saved.\\n') })`,
    },
  },
  async (project) => {
    for (const command of ['baseline', 'prune']) {
      project.write({ 'known-issues.txt': '!#mended\n' })
      const { code, stderr } = await project.cli([command])
      expect(stderr).toMatch(/known-issues\.txt.* changed/)
      expect(code).toBe(2)
      expect(project.read('known-issues.txt')).toMatch(/^!#mended\n(# Saved\.\n)+$/)
    }
  },
)

scenario(
  'baseline blames no test for a signal that came once, and heeds a late exit code',
  {
    only: 'jest',
    files: {
      'a.test.js': `const fs = require('node:fs')
        test('killed once', () => {
          if (fs.existsSync('once')) return
          fs.writeFileSync('once', '')
          process.kill(process.pid, 'SIGKILL')
        })
        test('imports late', () => {
          require('node:timers').setTimeout(() => require('node:os'), 500)
          throw new Error('it is broken')
        })`,
    },
  },
  async (project) => {
    const { stderr } = await project.cli(['baseline', '--as', 'failing'])
    expect(project.read('known-issues.txt')).toMatch(/^{ failing: .*imports late.*\n$/)
    expect(stderr).toMatch(/the run stays red[^]*exited with code 1 after the tests had ended/)
    expect((await project.run()).code).toBe(1)
  },
)

scenario(
  'baseline excludes a test that ends its process, though a rule lets it fail',
  {
    only: 'jest',
    files: {
      '.testfilterrc': '{ flaky: a.test.js }\n{ failing: a.test.js > known }\n',
      'a.test.js': `test('one', () => { ran('one') })
        test('exits', () => { process.exit(3) })
        test('known', () => { process.exit(3) })`,
    },
  },
  async (project) => {
    expect((await project.cli(['baseline'])).stderr).toContain('the run is green')
    expect(await project.run()).toMatchObject({ code: 0, ran: ['one'] })
  },
)
