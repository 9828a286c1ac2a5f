import { expect } from 'vitest'
import { scenario, type Project } from '../harness/index.js'
import { everyHook, expectEveryHook } from './fixture.js'
import { Watch, watched } from './watch.js'

const only = 'vitest'
const command = (project: Project, ...args: string[]) =>
  project.finish(project.startRunner({ args }))

for (const [mode, vitest] of Object.entries({
  forks: { pool: 'forks', maxWorkers: 2 },
  threads: { pool: 'threads', maxWorkers: 2 },
  vmThreads: { pool: 'vmThreads' },
  vmForks: { pool: 'vmForks' },
  'isolate: false': { isolate: false },
})) {
  scenario(mode, { only, vitest, files: everyHook() }, async (project) =>
    expectEveryHook(await project.run()),
  )
}

scenario(
  'vitest list prints what would run, and fails on a load error',
  { only, files: everyHook() },
  async (project) => {
    const tests = await command(project, 'list')
    expect(tests.stdout.trim().split('\n').toSorted()).toEqual([
      'a.test.js > known',
      'a.test.js > one',
      'd.test.js > four',
    ])
    expect(tests).toMatchObject({ ran: [], code: 0 })
    const files = await command(project, 'list', '--filesOnly')
    expect(files.stdout.trim().split('\n').toSorted()).toEqual([
      'a.test.js',
      'c.test.js',
      'd.test.js',
    ])
    project.write({ '.testfilterrc': '' })
    const broken = await command(project, 'list')
    expect(broken.stdout).toContain('c.test.js > initializationError: no gpu')
    expect(broken.code).toBe(1)
    project.write({ '.testfilterrc': 'rulez: []' })
    expect(await command(project, 'list')).toMatchObject({
      stdout: '',
      stderr: expect.stringContaining('unknown key'),
      code: 1,
    })
  },
)

scenario(
  'typecheck files are filtered as wholes, and the run says so',
  {
    only,
    vitest: { typecheck: { enabled: true, ignoreSourceErrors: true } },
    files: {
      'tsconfig.json': {
        compilerOptions: { types: [], lib: ['es5'], skipLibCheck: true },
        include: ['*.test-d.ts'],
      },
      'good.test-d.ts':
        "declare const test: any\ntest('fits', () => { const n: number = 1 })\nexport {}",
      'bad.test-d.ts':
        "declare const test: any\ntest('misfits', () => { const n: number = 'x' })\nexport {}",
      'a.test.js': ['one'],
      '.testfilterrc': 'rules: ["!bad.test-d.ts", "!good.test-d.ts > fits"]\nstrict: true',
    },
  },
  async (project) => {
    const env = { PATH: `${project.site.nodeModules}/.bin:${process.env.PATH}` }
    const run = await project.run({ env })
    expect(
      run.json.testResults
        .flatMap((file) => file.assertionResults.map(({ title }) => title))
        .toSorted(),
    ).toEqual(['fits', 'one'])
    expect(run.stderr).toContain('note: typecheck files are filtered as wholes')
    expect(run.code).toBe(0)
  },
)

scenario(
  'in-source tests',
  {
    only,
    vitest: { includeSource: ['src/*.js'] },
    files: {
      'src/lib.js':
        "if (import.meta.vitest) { const { test } = import.meta.vitest; test('one', () => { ran('one') }); test('two', () => { ran('two') }) }",
      'src/other.js':
        "if (import.meta.vitest) import.meta.vitest.test('three', () => { ran('three') })",
    },
  },
  async (project) => {
    expect(await project.select('#two')).toMatchObject({ ran: ['two'], code: 0 })
  },
)

scenario(
  'a skipped test of test.extend sets up no fixture',
  {
    only,
    files: {
      'a.test.js': `
      const withDb = test.extend({ db: async ({}, use) => { ran('db'); await use(1) }, auto: [async ({}, use) => { ran('auto'); await use(1) }, { auto: true }] })
      withDb('skipped', ({ db }) => { ran('skipped') })
      withDb.for([1, 2])('row %i', (n) => { ran('row ' + n) })`,
      '.testfilterrc': '!#skipped\n!#row 1',
    },
  },
  async (project) => {
    expect((await project.run()).ran).toEqual(['auto', 'row 2'])
  },
)

scenario(
  "a user's own runner",
  { only, vitest: { runner: './runner.ts' }, files: everyHook() },
  async (project) => {
    const base =
      project.site.version >= 4.1
        ? "{ TestRunner as Base } from 'vitest'"
        : "{ VitestTestRunner as Base } from 'vitest/runners'"
    project.write({
      'runner.ts': `import ${base}
      export default class extends Base {
        onAfterRunTask(test: any): void { process.stderr.write('own runner: ' + test.name + '\\n'); super.onAfterRunTask(test) }
      }`,
    })
    const run = await project.run()
    expectEveryHook(run)
    expect(run.stderr).toContain('own runner: four')
  },
)

scenario('shards are joined by --merge-reports', { only, files: everyHook() }, async (project) => {
  project.write({ 'e.test.js': "throw new Error('a typo')" })
  for (const index of [1, 2]) await command(project, 'run', '--reporter=blob', `--shard=${index}/2`)
  const merged = await project.run({ args: ['--merge-reports'] })
  expect(merged.statuses).toEqual({
    'a.test.js > Broken > initializationError: bad table': 'skipped',
    'a.test.js > Gone > two': 'skipped',
    'a.test.js > known': 'passed',
    'a.test.js > one': 'passed',
    'c.test.js > initializationError: no gpu': 'skipped',
    'd.test.js > four': 'passed',
    'e.test.js > initializationError: a typo': 'failed',
  })
  expect(merged).toMatchObject({ loaded: [], code: 1 })
})

scenario(
  "a line of an excluded file names the rule, and a skip's reason is shown",
  {
    only,
    files: {
      'a.test.js': ['one', 'two'],
      'b.test.js': ['three'],
      '.testfilterrc': '!b.test.js\n!#one # Too slow.',
    },
  },
  async (project) => {
    const line = await project.run({ args: ['b.test.js:1'] })
    expect(line.stderr).toContain('./b.test.js is left out by !b.test.js (.testfilterrc:1)')
    expect(line.code).toBe(1)
    const verbose = await project.run({ args: ['--reporter=verbose'] })
    expect(verbose.stdout).toContain('!#one (.testfilterrc:2; Too slow.)')
    expect(verbose.json.testResults[0].assertionResults[0].meta).toEqual({
      testfilter: { reason: '!#one (.testfilterrc:2; Too slow.)' },
    })
  },
)

scenario(
  'a run fails if another plugin takes our runner away',
  { only, files: { 'a.test.js': ['one', 'two'], '.testfilterrc': '!#one' } },
  async (project) => {
    const thief =
      "{ name: 'thief', configureVitest({ project }) { Object.defineProperty(project.config, 'runner', { get() {}, set() {} }) } }"
    project.write({
      'vitest.config.mjs': project
        .read('vitest.config.mjs')
        .replace('testFilter()', `testFilter(), ${thief}`),
    })
    const run = await project.run()
    expect(run.stderr).toContain('the hook into vitest did not take hold')
    expect(run.code).toBe(1)
  },
)

scenario(
  'a watch filters once after its config has been reloaded',
  watched({
    only,
    files: {
      'a.test.js': ['one', 'two', 'three'],
      '.testfilterrc': 'rules: ["!#one"]\norder: reverse',
    },
  }),
  async (project) => {
    const watch = new Watch(project, project.startRunner({ args: ['--watch'] }))
    const run = (...titles: string[]) => ({
      output: expect.stringContaining('testfilter: 1 test skipped'),
      loaded: ['a.test.js'],
      ran: titles.map((title) => `a.test.js > ${title}`),
    })
    expect(await watch.nextRun()).toEqual(run('three', 'two'))
    const config = project
      .read('vitest.config.mjs')
      .replace('testFilter()', 'testFilter({ strict: true })')
    expect(await watch.runAfter({ 'vitest.config.mjs': config })).toEqual(run('three', 'two'))
    expect(await watch.runAfter({ 'a.test.js': ['one', 'two', 'four'] })).toEqual(
      run('four', 'two'),
    )
  },
)

scenario(
  "the rules in one project's options filter no other project",
  {
    only: 'vitest',
    vitest: { projects: ['a', 'b'] },
    files: {
      'a/vitest.config.mjs': `import { testFilter } from 'testfilter/vitest'
        export default { plugins: [testFilter({ rules: ['!old.test.js'] })], test: { name: 'a', globals: true } }`,
      'a/new.test.js': "test('one', () => {})",
      'a/old.test.js': 'throw new Error("old")',
      'b/old.test.js': 'throw new Error("old")',
    },
  },
  async (project) => {
    const { code, output } = await project.run()
    expect([code, output]).toEqual([1, expect.stringContaining('would filter every project')])
    expect((await project.run({ args: ['--project=a'] })).code).toBe(0)
  },
)
