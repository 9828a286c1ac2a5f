// Vitest as editors and other programs drive it, and beside its own reporters and filters.
import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

const only = 'vitest'

/** As the VS Code extension does: one Vitest for many runs, with a reporter of its own. */
const HOST = `
  import { writeFileSync } from 'node:fs'
  import { createVitest } from 'vitest/node'
  const ends = []
  const onTestRunEnd = (modules, errors, reason) =>
    void ends.push({ files: modules.length, errors: errors.map(({ message }) => message), reason })
  const vitest = await createVitest('test', { watch: true, reporters: [{ onTestRunEnd }] })
  vitest.onFilterWatchedSpecification(() => false)
  await (vitest.standalone ?? vitest.init).call(vitest)
  const run = async (rules, specs) => {
    writeFileSync('.testfilterrc', rules)
    await vitest.runTestSpecifications(specs ?? await vitest.getRelevantTestSpecifications(), !specs)
  }
  await run('!b.test.js')
  await run('rulez: []')
  await run('rulez: []', await vitest.globTestSpecifications(['a.test']))
  await run('rules: ["!gone.test.js", "!b.test.js"]\\nstrict: true')
  await run('!b.test.js', await vitest.globTestSpecifications(['b.test']))
  await vitest.close()
  console.log(JSON.stringify(ends))`

scenario(
  "a host's reporters get our errors, and its run of all files counts those that we drop",
  { only, files: { 'a.test.js': ['one'], 'b.test.js': ['two'], 'host.mjs': HOST } },
  async (project) => {
    const { stdout, stderr, ran } = await project.node(['host.mjs'])
    const failed = (files: number, text: string) => ({
      files,
      errors: [expect.stringContaining(text)],
      reason: 'failed',
    })
    expect(JSON.parse(stdout.trim().split('\n').at(-1)!)).toEqual([
      { files: 1, errors: [], reason: 'passed' },
      failed(0, 'unknown key'),
      failed(0, 'unknown key'),
      failed(1, 'strict'),
      { files: 0, errors: [], reason: 'passed' },
    ])
    expect(stderr).toMatch(/^testfilter: 1 file not loaded\n/)
    expect(ran).toEqual(['a.test.js > one', 'a.test.js > one'])
  },
)

scenario(
  'the JSON reporter writes its file whatever is left, and its success is the exit code',
  { only, files: { 'a.test.js': ['one'], '.testfilterrc': '!a.test.js' } },
  async (project) => {
    expect(await project.run()).toMatchObject({ json: { success: false }, code: 1 })
    const allowed = await project.run({ args: ['--passWithNoTests'] })
    expect(allowed).toMatchObject({ json: { success: true, testResults: [] }, code: 0 })
    project.write({ '.testfilterrc': 'rules: ["!#gone"]\nstrict: true' })
    const strict = await project.run()
    expect(strict).toMatchObject({ json: { success: false, numPassedTests: 1 }, code: 1 })
    expect(strict.output).not.toContain('Unhandled')
  },
)

scenario(
  '--last-failed works beside our filters',
  {
    only: ({ runner, version }) => runner === 'vitest' && version >= 5.1,
    files: {
      'a.test.js': `test('bad', () => { ran('bad'); throw new Error('x') })
        test('good', () => { ran('good') })
        test('off', () => {})`,
      'b.test.js': "throw new Error('no gpu')",
      'c.test.js': ['fine', 'off too'],
      'd.test.js': ['unloaded'],
      '.testfilterrc': 'rules: ["!#off", "!#off too", "!d.test.js"]\nstrict: true',
    },
  },
  async (project) => {
    const args = ['--last-failed']
    await project.run()
    // A run that skips the failing test does not make Vitest forget it.
    expect((await project.select('a.test.js > good')).code).toBe(0)
    project.write({ 'b.test.js': "test('mended', () => { ran('mended') })" })
    const again = await project.run({ args })
    expect(again.ran.toSorted()).toEqual(['bad', 'mended'])
    expect(again.stderr).not.toContain('warning')
    expect(again.code).toBe(1)

    project.write({ '.testfilterrc.local': '!a.test.js' })
    const none = await project.run({ args })
    expect(none.stderr).not.toContain('warning')
    expect(none).toMatchObject({ loaded: [], code: 0 })
  },
)

scenario(
  '--last-failed with preParse reruns a file that could not load',
  {
    only: ({ runner, version }) => runner === 'vitest' && version >= 5.1,
    vitest: { experimental: { preParse: true } },
    files: {
      'a.test.js': "throw new Error('no gpu')\ntest('one', () => {})",
      'b.test.js': ['fine'],
    },
  },
  async (project) => {
    expect((await project.run()).code).toBe(1)
    expect(await project.run({ args: ['--last-failed'] })).toMatchObject({
      code: 1,
      loaded: ['a.test.js'],
    })
  },
)

scenario(
  "shards go by duration with projects and a user's sequencer, and rerun their own failures",
  {
    only,
    files: {
      ...Object.fromEntries(
        ['a', 'b', 'c', 'd'].map((name) => [
          `${name}.test.js`,
          `test('t', () => { ran('${name}'); if ('${name}' === 'c') throw new Error('x') })`,
        ]),
      ),
      'durations.json': {
        version: 1,
        files: { 'a.test.js [p]': 90, 'b.test.js [p]': 9, 'c.test.js [p]': 9, 'd.test.js [p]': 9 },
      },
      'vitest.config.mjs': `import { testFilter } from 'testfilter/vitest'
      class Halves {
        constructor({ config }) { this.index = config.shard.index }
        shard(files) { return files.filter(({ moduleId }) => /[ab].test.js$/.test(moduleId) === (this.index === 1)) }
        sort(files) { return files.toSorted((a, b) => b.moduleId.localeCompare(a.moduleId)) }
      }
      const test = { name: 'p', globals: true, setupFiles: ['./log.mjs'], maxWorkers: 1 }
      export default { plugins: [testFilter()], test: { maxWorkers: 1, sequence: { sequencer: Halves }, projects: [{ test }] } }`,
    },
  },
  async (project) => {
    const shard = (index: number, env = {}, ...args: string[]) =>
      project.run({ args: [`--shard=${index}/2`, ...args], env })
    expect(await shard(1)).toMatchObject({ ran: ['b', 'a'], code: 0 })
    expect(await shard(2)).toMatchObject({ ran: ['d', 'c'], code: 1 })
    const failed = { TESTFILTER_FAILED: '1' }
    expect(await shard(1, failed)).toMatchObject({ loaded: [], code: 0 })
    expect(await shard(2, failed)).toMatchObject({ loaded: ['c.test.js'], code: 1 })
    const durations = { TESTFILTER_DURATIONS: 'durations.json' }
    expect((await shard(2, durations)).ran).toEqual(['d', 'c', 'b'])
    expect((await shard(1, durations, '--project=p')).ran).toEqual(['a'])
  },
)

const typeTest = (title: string, value: string) =>
  `import { test } from 'vitest'\ntest('${title}', () => { const n: number = ${value} })`

scenario(
  'a title selects type-test files too, and a typo fails',
  {
    only,
    vitest: { typecheck: { enabled: true } },
    files: {
      'tsconfig.json': {
        compilerOptions: { types: [], lib: ['es5'], skipLibCheck: true, noResolve: true },
        include: ['*.ts'],
      },
      'vitest.d.ts': "declare module 'vitest' { export const test: any }",
      'good.test-d.ts': typeTest('wanted', '1'),
      'bad.test-d.ts': typeTest('misfits', "'x'"),
    },
  },
  async (project) => {
    const env = { PATH: `${project.site.nodeModules}/.bin:${process.env.PATH}` }
    const wanted = await project.select('#wanted', { env })
    expect(wanted).toMatchObject({ json: { numTotalTests: 1, numPassedTests: 1 }, code: 0 })
    expect((await project.select('#misfits', { env })).code).toBe(1)

    // After a syntax error, tsc checks no types at all.
    project.write({
      'bad.test-d.ts': typeTest('misfits', ''),
      'good.test-d.ts': typeTest('wanted', "'x'"),
    })
    for (const args of [[], ['--typecheck.ignoreSourceErrors']]) {
      const unchecked = await project.select('good.test-d.ts', { env, args })
      expect(unchecked.stderr).toMatch(/no types were checked, because of .*bad\.test-d\.ts/)
      expect(unchecked.code).toBe(1)
    }

    project.write({
      'bad.test-d.ts': typeTest('misfits', '2'),
      'good.test-d.ts': typeTest('wanted', '1'),
    })
    for (const scan of [true, false]) {
      project.write({ '.testfilterrc': { scan } })
      const typo = await project.select('#wantd', { env })
      expect(typo.stderr).toContain('No tests found')
      expect(typo.code).toBe(1)
    }
  },
)

scenario(
  'a line selects a test however deep its declaration is, and an API run says why it is red',
  {
    only,
    vitest: { coverage: { include: ['lib.js'], reporter: [], thresholds: { lines: 100 } } },
    files: {
      'lib.js': 'export const unused = () => {\n  return 1\n}',
      'a.test.ts': `interface Gone {
          line: number
        }
        const deep = test.extend({}).extend({}).extend({})
        deep.for([1, 2])('row %i', (n) => {
          ran('row ' + n)
        })
        test('other', () => { ran('other') })`,
    },
  },
  async (project) => {
    expect(await project.select('a.test.ts:6')).toMatchObject({ ran: ['row 1', 'row 2'], code: 0 })
    const baseline = await project.cli(['baseline', '--', '--coverage'])
    expect(baseline.output).toMatch(/note: .*Coverage for lines/)
  },
)

scenario(
  'a failing global setup is not taken for a run with nothing left',
  {
    only,
    vitest: { globalSetup: './setup.mjs' },
    files: {
      'setup.mjs': "export default () => { throw new Error('no database') }",
      'a.test.js': ['one'],
      'b.test.js': ['two'],
      '.testfilterrc': '!b.test.js',
    },
  },
  async (project) => {
    const run = await project.run()
    expect(run.output).toContain('no database')
    expect(run.output).not.toContain('No tests found matching')
    expect(run.code).toBe(1)
  },
)

scenario(
  'a listing leaves the record of failures as it is',
  { only, files: { 'a.test.js': ['one'] } },
  async (project) => {
    await project.run()
    expect((await project.finish(project.startRunner({ args: ['list'] }))).stdout).toContain('one')
    expect(await project.run({ env: { TESTFILTER_FAILED: '1' } })).toMatchObject({
      ran: [],
      code: 0,
    })
  },
)
