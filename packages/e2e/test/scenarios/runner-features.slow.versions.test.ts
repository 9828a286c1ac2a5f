import { expect } from 'vitest'
import { scenario, sorted, type Project } from '../harness/index.js'

const four = Object.fromEntries(
  ['a', 'b', 'c', 'd'].map((name) => [`${name}.test.js`, ['one', 'two']]),
)

scenario(
  'files are filtered before they are sharded, and an empty shard passes',
  {
    files: { ...four, '.testfilterrc': '!a.test.js\n!b.test.js\n!#two\n' },
  },
  async (project) => {
    const shards = []
    for (const index of [1, 2, 3]) shards.push(await project.run({ args: [`--shard=${index}/3`] }))
    expect(shards.map(({ loaded }) => loaded.length)).toEqual([1, 1, 0])
    expect(sorted(shards.flatMap(({ ran }) => ran))).toEqual(['c.test.js > one', 'd.test.js > one'])
    expect(shards.map(({ code, json }) => [code, json.success])).toEqual([
      [0, true],
      [0, true],
      [0, true],
    ])
  },
)

scenario(
  'an empty file fails in a shard as it does without one',
  {
    files: { 'a.test.js': '// nothing', 'b.test.js': ['one'], '.testfilterrc': '!b.test.js' },
  },
  async (project) => {
    expect((await project.run({ args: ['--shard=1/2'] })).code).toBe(1)
  },
)

scenario(
  'workers filter as the main process does',
  {
    jest: { maxWorkers: 2 },
    vitest: { pool: 'forks', maxWorkers: 2 },
    files: { ...four, '.testfilterrc': '!#two\nc.test.js > two\n' },
  },
  async (project) => {
    const run = await project.run()
    expect(sorted(run.ran)).toEqual([
      'a.test.js > one',
      'b.test.js > one',
      'c.test.js > one',
      'c.test.js > two',
      'd.test.js > one',
    ])
  },
)

function withProjects(project: Project) {
  const names = ['node', 'web']
  project.configure({
    jest: {
      projects: names.map((displayName) => ({
        displayName,
        transform: {},
        setupFilesAfterEnv: [project.setupFile],
      })),
    },
    vitest: {
      projects: names.map((name) => ({
        extends: false,
        test: { name, globals: true, pool: 'threads', setupFiles: [project.setupFile] },
      })),
    },
  })
}

scenario(
  'one line filters every project, and a rule can name one',
  {
    files: {
      'a.test.js': ['one', 'two'],
      'b.test.js': ['three'],
      '.testfilterrc': {
        rules: ['!b.test.js', { exclude: 'a.test.js > one', when: 'project=web' }],
        strict: true,
        order: 'reverse',
        report: 'report.json',
      },
    },
  },
  async (project) => {
    withProjects(project)
    const all = await project.run()
    expect(sorted(all.ran)).toEqual(['a.test.js > one', 'a.test.js > two', 'a.test.js > two'])
    expect(all.output).not.toContain('bootstrap')
    expect(all.code).toBe(0)
    expect(
      JSON.parse(project.read('report.json')).leftOut.filter(({ kind }) => kind === 'test'),
    ).toMatchObject([{ project: 'web' }])

    const flag = project.pick({ jest: '--selectProjects', vitest: '--project' })
    const web = await project.run({ args: [flag, 'web'] })
    expect(web).toMatchObject({ ran: ['a.test.js > two'], loaded: ['a.test.js'], code: 0 })
    expect(web.stderr).toContain('1 file not loaded, 1 test skipped')
    const node = await project.run({
      args: [flag, 'node'],
      env: { TESTFILTER_ORDER: 'alphabetical', TESTFILTER_CONFIG: 'none' },
    })
    expect(node.ran).toEqual(['a.test.js > one', 'a.test.js > two', 'b.test.js > three'])
    expect((await project.select('#nothing', { args: [flag, 'web'] })).code).toBe(1)
  },
)

scenario(
  'projects in folders, and projects that inherit the plugin, are filtered once',
  {
    only: 'vitest',
    files: {
      'packages/x/a.test.js': ['one', 'two'],
      'packages/x/vitest.config.mjs':
        "export default { test: { globals: true, setupFiles: ['../../log.mjs'] } }",
      'packages/x/.testfilterrc': '!#two',
      'b.test.js': ['one', 'two', 'three'],
      '.testfilterrc': 'rules: ["!#one"]\norder: reverse\n',
    },
    vitest: {
      projects: ['packages/*', { extends: true, test: { name: 'root', include: ['b.test.js'] } }],
    },
  },
  async (project) => {
    const run = await project.run()
    expect(run.ran.filter((name) => name.startsWith('b.'))).toEqual([
      'b.test.js > three',
      'b.test.js > two',
    ])
    expect(run.ran).toHaveLength(2)
    expect(run.stderr.match(/^testfilter:/gm)).toHaveLength(1)
    expect(run.stderr).toContain('project config packages/x/.testfilterrc')
  },
)

scenario(
  'retries do not revive a skipped test',
  {
    vitest: { retry: 2 },
    files: {
      'a.test.js': `
      if (typeof jest !== 'undefined') jest.retryTimes(2)
      let tries = 0
      test('second time lucky', () => { ran('try'); expect(++tries).toBe(2) })
      test('skipped', () => { ran('skipped'); throw new Error('no') })`,
      '.testfilterrc': '!#skipped',
    },
  },
  async (project) => {
    expect(await project.run()).toMatchObject({ ran: ['try', 'try'], code: 0 })
  },
)

scenario(
  "a user's own sequencer still sorts and shards",
  {
    files: {
      ...four,
      'sequencer.mjs': `export default class {
      #name = (file) => file.path ?? file.moduleId
      shard(files) { return files.filter((file) => !this.#name(file).endsWith('c.test.js')) }
      sort(files) { return files.toSorted((a, b) => this.#name(b).localeCompare(this.#name(a))) }
    }`,
      '.testfilterrc': 'rules: ["!b.test.js"]\nsequencer: ./sequencer.mjs\n',
    },
  },
  async (project) => {
    if (!project.isJest) {
      const config = project
        .read('vitest.config.mjs')
        .replace('"globals"', 'sequence: { sequencer }, "globals"')
      project.write({ 'vitest.config.mjs': `import sequencer from './sequencer.mjs'\n${config}` })
    }
    expect((await project.run()).loaded).toEqual(['d.test.js', 'c.test.js', 'a.test.js'])
    expect((await project.run({ args: ['--shard=1/2'] })).loaded).toEqual([
      'd.test.js',
      'a.test.js',
    ])
  },
)

scenario(
  "a user's own environment and reporter see the filtered run",
  {
    jest: { testEnvironment: './environment.cjs', reporters: ['./reporter.cjs'] },
    vitest: { environment: './environment.mjs', reporters: ['./reporter.mjs'] },
    files: {
      'environment.cjs': `module.exports = class extends require('jest-environment-node').TestEnvironment {
      async handleTestEvent({ name }) { if (name === 'run_start') { await null; this.global.marker = 'own' } } }`,
      'environment.mjs':
        "export default { name: 'own', viteEnvironment: 'ssr', transformMode: 'ssr', setup(global) { global.marker = 'own'; return { teardown() {} } } }",
      'reporter.cjs':
        'module.exports = class { onTestCaseResult(_, { title, status }) { console.log(`case ${title} ${status}`) } }',
      'reporter.mjs':
        'export default class { onTestCaseResult(test) { const { state } = test.result(); if (state !== "skipped") console.log(`case ${test.name} ${state}`) } }',
      'a.test.js': `
      test('one', () => { ran(marker) })
      test('two', () => { ran('two') })
      test('known', () => { throw new Error('known') })
      describe('Broken', () => { throw new Error('bad') })`,
      '.testfilterrc': { rules: ['!#two', { failing: '#known' }] },
    },
  },
  async (project) => {
    const run = await project.finish(
      project.startRunner({ args: project.pick({ jest: [], vitest: ['run'] }) }),
    )
    expect(run.ran).toEqual(['own'])
    expect(run.stdout.match(/^case .*/gm)).toEqual([
      'case one passed',
      'case known passed',
      'case initializationError: bad failed',
    ])
  },
)

scenario(
  "tests that import the runner's functions are filtered alike",
  {
    jest: { injectGlobals: false, setupFilesAfterEnv: [] },
    vitest: { globals: false, setupFiles: [] },
    files: { '.testfilterrc': '!#two' },
  },
  async (project) => {
    const imports = project.pick({
      jest: "const { describe, test } = require('@jest/globals')",
      vitest: "import { describe, test } from 'vitest'",
    })
    project.write({
      'a.test.js': `${imports}\ndescribe('Broken', () => { throw new Error('bad') })\ntest('one', () => {})\ntest('two', () => {})`,
    })
    expect((await project.run()).statuses).toEqual({
      'a.test.js > Broken > initializationError: bad': 'failed',
      'a.test.js > one': 'passed',
      'a.test.js > two': 'skipped',
    })
  },
)
