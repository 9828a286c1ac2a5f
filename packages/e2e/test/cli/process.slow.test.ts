import { readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario } from '../harness/index.js'
import { isAlive, NO_SIGNALS } from '../harness/system.js'

/** What does not depend on the runner is tried with one. */
const ONCE = { only: 'jest' } as const

scenario('help, the version, and mistakes in the arguments', ONCE, async (project) => {
  expect(await project.cli(['--version'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/),
  })
  expect(await project.cli(['list', '--help'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/TESTFILTER_TAGS[^]*Examples:/),
  })
  const mistakes = {
    'Did you mean list?': ['lst'],
    'go after "--"': ['run', '-t', 'adds'],
    'cannot add rules': ['baseline', 'package.json'],
  }
  for (const [message, args] of Object.entries(mistakes)) {
    const stderr = expect.stringContaining(message)
    expect(await project.cli(args)).toMatchObject({ code: 2, stdout: '', stderr })
  }
})

scenario(
  'the runner is detected, or else asked for',
  { ...ONCE, plugin: false },
  async (project) => {
    const detected = async () =>
      (await project.cli(['init', '--no-edit'])).stdout.match(/(?<=testfilter\/)\w+/g)
    project.write({ 'vite.config.js': 'export default {}' })
    expect(await detected()).toEqual(['jest'])

    project.write({ 'vite.config.js': 'export default { test: {} }' })
    expect(await project.cli(['list'])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/both Vitest and Jest; choose with --runner/),
    })

    for (const name of ['vite.config.js', 'jest.config.cjs']) rmSync(join(project.root, name))
    const devDependencies = { jest: '*' }
    project.write({ 'package.json': { scripts: { test: 'tsc && vitest run' }, devDependencies } })
    expect(await detected()).toEqual(['vitest'])
    project.write({ 'package.json': { scripts: { test: 'node vitest-like.js' }, devDependencies } })
    expect(await detected()).toEqual(['jest'])
  },
)

scenario(
  'an error in the configuration is shown without a stack',
  { files: { 'a.test.js': ['one'], '.testfilterrc': 'rulez: []' } },
  async (project) => {
    const { code, stdout, stderr } = await project.cli(['check', '--runner', project.site.runner])
    expect(stderr).toMatch(
      /^testfilter: an error in the configuration\n[^]*did you mean "rules"\?\n$/,
    )
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' })
  },
)

scenario(
  'a reader that closes the pipe is no error',
  { ...ONCE, files: { 'a.test.js': ['one'] } },
  async (project) => {
    const list = project.startCli(['list'])
    list.child.stdout.destroy()
    expect(await list.exit).toMatchObject({ code: 0, stderr: '' })
  },
)

scenario(
  'a runner that ends with no test to blame writes no baseline',
  {
    ...ONCE,
    jest: { globalSetup: './exits.cjs' },
    files: { 'a.test.js': ['one'], 'exits.cjs': 'process.exit(0)' },
  },
  async (project) => {
    const { code, stderr } = await project.cli(['baseline'])
    expect(stderr).toContain('the runner ended with code 0 before it was done')
    expect(code).toBe(2)
    expect(project.exists('known-issues.txt')).toBe(false)
  },
)

const STUBBORN =
  "process.on('SIGINT', () => {}); console.error('stubborn', process.ppid, process.pid); setInterval(() => {}, 1000)"

for (const [signal, command, code] of [
  ['SIGINT', 'baseline', 130],
  ['SIGKILL', 'baseline', null],
  ['SIGKILL', 'run', null],
] as const)
  scenario(
    `${signal} to ${command} ends every process while a test blocks, and writes nothing`,
    {
      vitest: { pool: 'forks' },
      files: {
        'a.test.js': `
        test('fails', () => { throw new Error('no') })
        test('hangs', () => {
          const { spawn } = process.getBuiltinModule('node:child_process')
          spawn(process.execPath, ['-e', ${JSON.stringify(STUBBORN)}]).stderr.on('data', (line) => {
            process.getBuiltinModule('node:fs').writeFileSync('../pids', line)
            for (;;);
          })
          return new Promise(() => {})
        }, 100000)`,
      },
    },
    async (project) => {
      const before = readdirSync(project.root)
      const started = project.startInterruptible([command])
      await expect.poll(() => project.read('../pids'), { timeout: 100_000 }).toMatch(/\n$/)
      const pids = project.read('../pids').match(/\d+/g)!
      expect(pids.map(isAlive)).toEqual([true, true])

      if (signal === 'SIGINT') started.pressCtrlC()
      else started.child.kill(signal)
      expect((await started.exit).code).toBe(code)
      await expect.poll(() => pids.filter(isAlive), { timeout: 30_000 }).toEqual([])
      expect(readdirSync(project.root).filter((name) => name !== 'node_modules')).toEqual(before)
    },
  )

/** It tidies up once it has been told that every signal was sent. */
const TIDY = `
  const fs = require('node:fs')
  module.exports = () => new Promise(() => {
    process.on('SIGINT', () => console.error('got SIGINT')).on('SIGTERM', () => console.error('got SIGTERM'))
    setInterval(() => {
      if (fs.existsSync('sent')) setTimeout(() => { console.error('tidied'); process.exit() }, 200)
    }, 10)
    console.error('ready')
  })`

scenario(
  'a Ctrl-C that npm passes on again leaves the runner its time to tidy up',
  {
    ...ONCE,
    skip: NO_SIGNALS,
    jest: { globalSetup: './tidy.cjs' },
    files: { 'a.test.js': ['one'], 'tidy.cjs': TIDY },
  },
  async (project) => {
    const run = project.startCli(['run'])
    await run.waitFor(/ready/)
    run.child.kill('SIGINT')
    await run.waitFor(/got SIGINT/)
    for (const signal of ['SIGINT', 'SIGTERM'] as const) run.child.kill(signal)
    project.write({ sent: '' })
    expect(await run.exit).toMatchObject({ code: 130, stderr: 'ready\ngot SIGINT\ntidied\n' })
  },
)
