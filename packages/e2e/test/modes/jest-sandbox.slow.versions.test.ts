import { mkdirSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario } from '../harness/index.js'
import { everyHook, expectEveryHook } from './fixture.js'

const only = 'jest'

scenario(
  'no sandbox is kept, whatever became of its file',
  {
    only,
    jest: { testEnvironment: './environment.cjs' },
    files: {
      ...everyHook(),
      'environment.cjs': `module.exports = class extends require('jest-environment-node').default {
        constructor(...all) { super(...all); (globalThis.sandboxes ??= []).push(new WeakRef(this.global.Array)) }
      }`,
      // The run is still in memory when the reporters hear of its end. jest-circus itself leaves
      // its listeners on the process when a file cannot load.
      'reporter.cjs': `module.exports = class { async onRunComplete() {
        for (const event of ['uncaughtException', 'unhandledRejection', 'rejectionHandled']) process.removeAllListeners(event)
        for (let round = 0; round < 10; round++) { await new Promise((done) => setTimeout(done, 20)); gc() }
        console.error('kept: ' + sandboxes.slice(0, -1).filter((ref) => ref.deref()).length + ' of ' + sandboxes.length)
      } }`,
    },
  },
  async (project) => {
    const jest = join(project.site.nodeModules, 'jest/bin/jest.js')
    const flags = ['--expose-gc', '--no-compilation-cache']
    const run = await project.node([...flags, jest, '--detectLeaks', '--reporters=./reporter.cjs'])
    expectEveryHook(run)
    expect(run.stderr).toContain('kept: 0 of 3')
  },
)

const SABOTAGE = `
  const refuse = () => { throw new Error('offline') }
  const net = require('net')
  net.Socket.prototype.connect = net.connect = net.createConnection = refuse
  for (const name of ['mkdtempSync', 'watch', 'readFile', 'writeFile']) require('fs')[name] = refuse
  process.send = globalThis.BroadcastChannel = globalThis.structuredClone = refuse
  Array.prototype.toJSON = function () { return this.length > 0 && this[0].kind ? refuse() : this }
  jest.useFakeTimers()`

for (const [mode, workerThreads] of Object.entries({ 'child workers': false, threads: true })) {
  scenario(
    `${mode} reach the main process, whatever tests replace`,
    {
      only,
      jest: { maxWorkers: 2, workerThreads, setupFiles: ['./sabotage.cjs'] },
      files: { ...everyHook(), 'sabotage.cjs': SABOTAGE },
    },
    async (project) => expectEveryHook(await project.run()),
  )
}

scenario(
  'a run that is killed leaves nothing in the temporary folder',
  {
    only,
    jest: { maxWorkers: 2, workerThreads: true },
    files: {
      'a.test.js': ['one'],
      'b.test.js': "test('waits', () => new Promise(() => {}), 60_000)",
    },
  },
  async (project) => {
    const TMPDIR = join(project.root, '../tmp')
    mkdirSync(TMPDIR)
    const started = project.startRunner({ env: { TMPDIR } })
    await started.waitFor(/PASS/)
    started.child.kill('SIGKILL')
    await started.exit
    expect(readdirSync(TMPDIR).filter((name) => !name.startsWith('jest'))).toEqual([])
  },
)

scenario(
  'a failure of ours is no load error, so no rule suppresses it',
  {
    only,
    jest: { runner: './runner.cjs' },
    files: {
      'a.test.js': ['one'],
      'b.test.js': "throw new Error('no gpu')",
      '.testfilterrc': '!#initializationError',
      // As if its tests ran on another machine.
      'runner.cjs': `module.exports = class extends require('jest-runner').default {
        constructor(config, ...rest) { super(JSON.parse(JSON.stringify(config).replace(/"pid":\\d+/, '"pid":-1')), ...rest) } }`,
    },
  },
  async (project) => {
    const run = await project.run()
    expect(run).toMatchObject({ ran: [], json: { numRuntimeErrorTestSuites: 2 }, code: 1 })
    expect(run.stderr).toContain("testfilter could not filter this file: the project's runner must")
  },
)
