import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

const only = 'jest'

scenario(
  'a file that gave no result fails the run',
  {
    only,
    jest: { runner: './runner.cjs' },
    files: { 'a.test.js': ['one'], 'runner.cjs': 'module.exports = class { async runTests() {} }' },
  },
  async (project) => {
    const run = await project.run()
    expect(run.stderr).toContain('gave no result for 1 file')
    expect(run).toMatchObject({ json: { success: false }, code: 1 })
  },
)

scenario(
  'a subclass of our sequencer may drop files',
  {
    only,
    jest: { testSequencer: './sequencer.cjs' },
    files: {
      'a.test.js': ['one'],
      'b.test.js': ['two'],
      'sequencer.cjs': `module.exports = class extends require('testfilter/jest').default {
        async sort(tests) { return (await super.sort(tests)).filter(({ path }) => path.endsWith('b.test.js')) } }`,
    },
  },
  async (project) => {
    expect(await project.run()).toMatchObject({ ran: ['b.test.js > two'], code: 0 })
  },
)

scenario(
  'a shard reruns its own failures',
  {
    only,
    files: {
      'a.test.js': "test('a', () => { ran('a'); throw new Error('no') })",
      'b.test.js': ['passes'],
    },
  },
  async (project) => {
    for (const shard of ['--shard=1/2', '--shard=2/2']) {
      const { code } = await project.run({ args: [shard] })
      const again = await project.run({ args: [shard], env: { TESTFILTER_FAILED: '1' } })
      expect(again).toMatchObject({ ran: code === 0 ? [] : ['a'], code })
    }
  },
)

scenario(
  'a program learns each reason for which a run is red, although no test failed',
  {
    only,
    jest: {
      transform: undefined,
      collectCoverage: true,
      coverageReporters: [],
      coverageThreshold: { global: { functions: 100 } },
      globalTeardown: './teardown.cjs',
    },
    files: {
      'lib.js': 'exports.unused = () => {}',
      'a.test.js':
        "require('./lib.js')\ntest('one', () => {})\nafterAll(() => { throw { code: 7 } })",
      'b.test.js': ['two'],
      '__snapshots__/b.test.js.snap':
        '// Jest Snapshot v1, https://goo.gl/fbAQLP\nexports[`gone 1`] = `1`;\n',
      '__snapshots__/gone.test.js.snap': '',
      'teardown.cjs': "module.exports = () => { throw new Error('still in use') }",
      'host.mjs': `import { jestRunner } from 'testfilter/jest'
        const { failures, errors } = await jestRunner().run()
        console.log(JSON.stringify([...failures.map(({ message }) => message).sort(), ...errors]))`,
    },
  },
  async (project) => {
    expect(JSON.parse((await project.node(['host.mjs'])).stdout)).toEqual([
      'Obsolete snapshots: gone 1',
      '{"code":7}',
      expect.stringMatching(/^Obsolete snapshot file .*gone\.test\.js\.snap/),
      expect.stringMatching(/threshold/),
      expect.stringMatching(/globalTeardown.*still in use/),
    ])
  },
)

scenario(
  "a report names a reporter's error and a global teardown's, beside a failed test",
  {
    only,
    jest: { globalTeardown: './teardown.cjs', reporters: ['default', './reporter.cjs'] },
    files: {
      'a.test.js': "test('one', () => { throw new Error('no') })",
      'teardown.cjs': "module.exports = () => { throw new Error('still in use') }",
      'reporter.cjs': "module.exports = class { getLastError() { return new Error('too slow') } }",
    },
  },
  async (project) => {
    await project.run({ env: { TESTFILTER_REPORT: 'report.json' } })
    expect(JSON.parse(project.read('report.json')).ending).toMatchObject({
      errors: ['the global teardown failed: still in use', 'too slow'],
      exitCode: 1,
    })
  },
)

scenario(
  'a test that exits with 0 in band fails the run',
  { only, files: { 'a.test.js': "test('exits', () => { process.exit(0) })" } },
  async (project) => {
    const { code, stderr } = await project.run()
    expect(stderr).toContain('the process exited while tests ran')
    expect(code).toBe(1)
  },
)
