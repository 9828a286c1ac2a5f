import { expect } from 'vitest'
import { scenario, sorted, sourceOf } from '../harness/index.js'
import { everyHook, expectEveryHook } from './fixture.js'

const only = 'jest'

for (const [mode, jest] of Object.entries({
  'child workers': { maxWorkers: 2 },
  workerThreads: { maxWorkers: 2, workerThreads: true },
  jsdom: { testEnvironment: 'jsdom' },
  detectOpenHandles: { detectOpenHandles: true },
})) {
  scenario(mode, { only, jest, files: everyHook() }, async (project) => {
    const run = await project.run()
    expectEveryHook(run)
    expect(run.stderr).not.toMatch(/open handle|failed to exit/)
  })
}

scenario(
  'native ESM',
  { only, jest: { maxWorkers: 2 }, files: { ...everyHook(), 'package.json': { type: 'module' } } },
  async (project) => {
    project.write({
      'd.test.js': `import { test } from '@jest/globals'\nawait null\n${project.read('d.test.js')}`,
    })
    expectEveryHook(await project.run({ env: { NODE_OPTIONS: '--experimental-vm-modules' } }))
  },
)

scenario(
  'ts-jest, whose type errors are load errors',
  {
    only,
    jest: { transform: { '\\.ts$': 'ts-jest' } },
    files: {
      'tsconfig.json': { compilerOptions: { types: [], lib: ['es5'], skipLibCheck: true } },
      'a.test.ts':
        "declare const test: any, ran: any\ntest('one', (): void => { ran('one') })\ntest('two', (): void => { ran('two') })\nexport {}",
      'b.test.ts': "export const count: number = 'many'",
      '.testfilterrc': '!#two',
    },
  },
  async (project) => {
    expect((await project.run()).statuses).toEqual({
      'a.test.ts > one': 'passed',
      'a.test.ts > two': 'skipped',
      "b.test.ts > initializationError: TS2322: Type 'string' is not assignable to type 'number'.":
        'failed',
    })
  },
)

scenario(
  "a user's own runner and testRunner",
  {
    only,
    jest: { runner: './runner.cjs', testRunner: './test-runner.cjs', maxWorkers: 2 },
    files: {
      ...everyHook(),
      'runner.cjs': `module.exports = class extends require('jest-runner').default {
      runTests(tests, ...rest) { console.error('own runner: ' + tests.length); return super.runTests(tests, ...rest) } }`,
      'test-runner.cjs':
        "module.exports = (...all) => { process.stderr.write('own testRunner\\n'); const circus = require('jest-circus/runner'); return (circus.default ?? circus)(...all) }",
    },
  },
  async (project) => {
    const run = await project.run()
    expectEveryHook(run)
    expect(run.stderr).toContain('own runner: 3')
    expect(run.stderr.match(/own testRunner/g)).toHaveLength(3)
  },
)

scenario(
  'a runner that bypasses jest-circus is filtered by file, and fails rather than ignore a title',
  {
    only,
    jest: { runner: './runner.cjs' },
    files: {
      'a.test.js': ['one'],
      'b.test.js': ['two'],
      'runner.cjs': `module.exports = class {
      async runTests(tests, watcher, onStart, onResult) {
        for (const test of tests) {
          await onStart(test)
          const testResults = [{ ancestorTitles: [], title: 'lint', fullName: 'lint', status: 'passed', failureMessages: [] }]
          await onResult(test, { ...require('@jest/test-result').createEmptyTestResult(), testFilePath: test.path, numPassingTests: 1, testResults })
        }
      } }`,
    },
  },
  async (project) => {
    expect(await project.select('!b.test.js')).toMatchObject({
      statuses: { 'a.test.js > lint': 'passed' },
      json: { numTotalTests: 1 },
      code: 0,
    })
    const titled = await project.select('!a.test.js > lint')
    expect(titled.stderr).toContain(
      './a.test.js ran unfiltered, because the hook into jest did not take hold',
    )
    expect(titled.code).toBe(1)
  },
)

const group = (name: string, path: string) =>
  `/**\n * Some tests.\n *\n * @group ${name}\n */\n${sourceOf(path, ['one', 'two'])}`

scenario(
  'the docblocks of jest-runner-groups work with that runner and without it',
  {
    only,
    files: {
      'a.test.js': group('unit/db', 'a.test.js'),
      'b.test.js': group('e2e', 'b.test.js'),
      '.testfilterrc': '!#two',
    },
  },
  async (project) => {
    const wanted = { ran: ['a.test.js > one'], loaded: ['a.test.js'], code: 0 }
    expect(await project.run({ env: { TESTFILTER_TAGS: 'unit' } })).toMatchObject(wanted)
    project.configure({ jest: { runner: 'groups' } })
    expect(await project.run({ args: ['--group=unit'] })).toMatchObject(wanted)
  },
)

scenario(
  '--listTests prints the files that would be loaded',
  { only, files: everyHook() },
  async (project) => {
    const run = await project.finish(project.startRunner({ args: ['--listTests'] }))
    expect(sorted(run.stdout.trim().split('\n'))).toEqual(
      ['a', 'c', 'd'].map((name) => `${project.root}/${name}.test.js`),
    )
    expect(run).toMatchObject({ stderr: '', code: 0 })
  },
)

scenario(
  '--collectTests shows what would be skipped',
  { only: ({ runner, version }) => runner === 'jest' && version >= 30, files: everyHook() },
  async (project) => {
    const run = await project.run({ args: ['--collectTests'] })
    expect(run.statuses).toMatchObject({
      'a.test.js > one': 'passed',
      'a.test.js > Gone > two': 'skipped',
      'c.test.js > initializationError: no gpu': 'skipped',
    })
    expect(run).toMatchObject({ ran: [], code: 0 })
  },
)

scenario(
  '--onlyFailures runs the failed files, filtered',
  {
    only,
    files: {
      'a.test.js':
        "test('fails', () => { ran('fails'); throw new Error('no') })\ntest('skipped', () => { ran('skipped') })",
      'b.test.js': ['two'],
      'c.test.js': "throw new Error('no gpu')",
      '.testfilterrc': '!#skipped',
    },
  },
  async (project) => {
    await project.run()
    const run = await project.run({ args: ['--onlyFailures'] })
    expect(sorted(run.loaded)).toEqual(['a.test.js', 'c.test.js'])
    expect(run.ran).toEqual(['fails'])
  },
)

scenario(
  '--findRelatedTests runs the related files, filtered',
  {
    only,
    files: {
      'lib.js': '',
      'a.test.js': `require('./lib.js')\n${sourceOf('a.test.js', ['one', 'two'])}`,
      'b.test.js': ['three'],
      '.testfilterrc': 'rules: ["!#one", "!#three"]\nstrict: true',
    },
  },
  async (project) => {
    expect(await project.run({ args: ['--findRelatedTests', 'lib.js'] })).toMatchObject({
      ran: ['a.test.js > two'],
      code: 0,
    })
  },
)
