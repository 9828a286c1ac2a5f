import { execFileSync } from 'node:child_process'
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario, sorted } from '../harness/index.js'
import { everyHook, expectEveryHook } from './fixture.js'
import { Watch, watched } from './watch.js'

scenario(
  'a watch applies an edit of the rules, and outlives a broken one',
  watched({
    files: {
      'a.test.js': ['one', 'two'],
      'b.test.js': ['three'],
      '.testfilterrc': '!#one\n!b.test.js\n',
    },
  }),
  async (project) => {
    const started = project.startRunner({
      args: project.pick({ jest: ['--watchAll'], vitest: ['--watch'] }),
    })
    const watch = new Watch(project, started)
    // Jest watches only the files that tests can import, so one of those is changed as well.
    const runWith = (rules: string) =>
      watch.runAfter({
        '.testfilterrc': rules,
        ...(project.isJest && { 'touch.js': `// ${JSON.stringify(rules)}` }),
      })
    const run = (text: string, loaded: string[], ran: string[]) => ({
      output: expect.stringContaining(text),
      loaded,
      ran,
    })

    expect(await watch.nextRun()).toEqual(
      run('testfilter: 1 file not loaded, 1 test skipped', ['a.test.js'], ['a.test.js > two']),
    )
    const both = await runWith('!#two\n')
    expect({ ...both, loaded: sorted(both.loaded), ran: sorted(both.ran) }).toEqual(
      run(
        'testfilter: 1 test skipped',
        ['a.test.js', 'b.test.js'],
        ['a.test.js > one', 'b.test.js > three'],
      ),
    )
    expect(await runWith('rulez: []\n')).toEqual(run('unknown key "rulez"', [], []))
    expect(await runWith('!*\n')).toEqual(run('note: No tests found matching', [], []))
    expect(await runWith('!a.test.js\n')).toEqual(
      run('testfilter: 1 file not loaded\n', ['b.test.js'], ['b.test.js > three']),
    )
  },
)

scenario(
  'coverage counts only what ran',
  {
    jest: {
      transform: { '\\.js$': 'babel-jest' },
      coverageReporters: ['json-summary'],
      collectCoverageFrom: ['lib.js'],
    },
    vitest: { coverage: { provider: 'v8', reporter: ['json-summary'], include: ['lib.js'] } },
    files: { ...everyHook(), '.testfilterrc.local': '!#uses b' },
  },
  async (project) => {
    const functions = 'function a() {\n  return 1\n}\nfunction b() {\n  return 2\n}\n'
    project.write({
      'lib.js':
        functions + project.pick({ jest: 'module.exports = { a, b }', vitest: 'export { a, b }' }),
      'lib.test.js': `${project.pick({ jest: "const { a, b } = require('./lib.js')", vitest: "import { a, b } from './lib.js'" })}
      test('uses a', () => { a() })
      test('uses b', () => { b() })`,
    })
    const run = await project.run({ args: ['--coverage'] })
    expect(
      JSON.parse(project.read('coverage/coverage-summary.json')).total.functions,
    ).toMatchObject({ total: 2, covered: 1 })
    expect(run.code).toBe(0)
  },
)

scenario(
  'a run from a subfolder, or through a link, means the same',
  { files: { ...everyHook(), 'sub/readme.txt': '' } },
  async (project) => {
    const root = (path: string) =>
      project.pick({
        jest: ['--rootDir', path, '--config', join(path, 'jest.config.cjs')],
        vitest: ['--root', path],
      })
    expectEveryHook(
      await project.run({ cwd: 'sub', args: project.pick({ jest: [], vitest: root('..') }) }),
    )
    const link = join(project.root, '../link')
    symlinkSync(project.root, link)
    expectEveryHook(await project.run({ cwd: '..', args: root(link) }))
  },
)

scenario(
  "a config above the runner's root is the root of its selectors",
  {
    files: {
      'a.test.js': ['one', 'two'],
      '../elsewhere/b.test.js': ['three'],
      '../.testfilterrc':
        'rules: ["!root/a.test.js > one", "!elsewhere/b.test.js"]\nstrict: true\n',
    },
  },
  async (project) => {
    expect(await project.run()).toMatchObject({ ran: ['a.test.js > two'], code: 0 })
  },
)

scenario(
  'a run of changed or related files that is left empty passes, with a note',
  {
    files: {
      'a.test.js': ['one'],
      'b.test.js': ['two'],
      '.testfilterrc': '!b.test.js\n',
      '.gitignore': 'node_modules\n',
    },
  },
  async (project) => {
    const git = (...args: string[]) =>
      execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], {
        cwd: project.root,
        stdio: 'pipe',
      })
    git('init')
    git('add', '.')
    git('commit', '--no-gpg-sign', '-m', 'first')
    project.write({ 'b.test.js': ['two', 'three'] })
    for (const args of project.pick({
      jest: [['--onlyChanged'], ['--findRelatedTests', 'b.test.js']],
      vitest: [
        ['run', '--changed'],
        ['related', '--run', 'b.test.js'],
      ],
    })) {
      const run = await project.finish(project.startRunner({ args }))
      expect(run.stderr).toContain('note: No tests found matching')
      expect(run).toMatchObject({ loaded: [], code: 0 })
    }
  },
)

scenario(
  'a run that bails out still has its summary and report',
  {
    files: {
      'a.test.js': "test('fails', () => { throw new Error('no') })\ntest('skipped', () => {})",
      'b.test.js': ['two'],
      '.testfilterrc': '!#skipped\n!b.test.js > unseen',
    },
  },
  async (project) => {
    const run = await project.run({
      args: ['--bail=1'],
      env: { TESTFILTER_REPORT: 'report.json', TESTFILTER_ORDER: 'alphabetical' },
    })
    expect(run.stderr).toContain('testfilter: 1 test skipped')
    expect(JSON.parse(project.read('report.json')).counts.testsSkipped).toBe(1)
    expect(run.code).toBe(1)
  },
)

scenario(
  'a rule file from PowerShell, with backslashes, filters a run',
  {
    files: {
      'src/a.test.js': ['café', 'two'],
      '.testfilterrc': Buffer.from('\ufeff  !src\\a.test.js > cafe\u0301  \r\n', 'utf16le'),
    },
  },
  async (project) => {
    expect((await project.run()).ran).toEqual(['src/a.test.js > two'])
  },
)
