import { expect } from 'vitest'
import { scenario } from '../harness/index.js'
import { isAlive, KILLED } from '../harness/system.js'
import { HANG_AFTER, LOOP, watched, withGlobalSetup, written } from './hangs.js'

const KILL = "process.kill(process.pid, 'SIGKILL')"
const CLOCK = "(typeof vi === 'undefined' ? jest : vi)"
const EXIT = (code: number) => `process.reallyExit(${code})`

const MODES = {
  'in band': { only: 'jest', jest: { testTimeout: 1000 } },
  'in forks': {
    jest: { testTimeout: 1000, maxWorkers: 2, workerIdleMemoryLimit: '9GB', transform: undefined },
    vitest: { pool: 'forks', maxWorkers: 2, dangerouslyIgnoreUnhandledErrors: true },
  },
  'in threads': {
    jest: { testTimeout: 1000, maxWorkers: 2, workerIdleMemoryLimit: '9GB', workerThreads: true },
    vitest: { pool: 'threads', maxWorkers: 2 },
  },
} as const

async function expectNoProcessLeft(ran: string[]) {
  const pids = ran.flatMap((name) => /^pid (\d+)/.exec(name)?.[1] ?? []).map(Number)
  expect(pids).not.toEqual([])
  await expect.poll(() => pids.filter(isAlive), { timeout: 30_000 }).toEqual([])
}

for (const [mode, fixture] of Object.entries(MODES)) {
  scenario(
    `${mode}, a run names the concurrent test and the line that block, and ends`,
    {
      ...fixture,
      files: {
        'a.test.js': `ran('pid ' + process.pid)
          const pause = () => new Promise((resolve) => setTimeout(resolve, 100))
          describe('Suite', () => { test.concurrent('has ended', async () => {}, 600000)
            test.concurrent.each(['waits', 'loops', 'waits too'])('%s', async (name) => {
              await pause()
              if (name !== 'loops') return new Promise(() => {})
              ${CLOCK}.useFakeTimers()
              while (true) {
                Math.abs(name.length)
              }
            }, 1000)
          })`,
        'b.test.js': ['other'],
      },
    },
    async (project) => {
      const run = await project.run({ env: { TESTFILTER_HANG_AFTER: HANG_AFTER } })
      expect(run.stderr).toContain('testfilter: a.test.js > Suite > loops blocks at a.test.js:8\n')
      expect(run.code).not.toBe(0)
      await expectNoProcessLeft(run.ran)
    },
  )
}

for (const mode of ['in band', 'in forks'] as const) {
  scenario(
    `${mode}, baseline gets past tests that hang or end their process`,
    {
      ...MODES[mode],
      files: watched({
        'a.test.js': `ran('pid ' + process.pid)
          test('before', () => {})
          test('loops', () => { ${LOOP} }, 100)
          test('between', () => { throw new Error('plain') })
          test('is killed', () => { ${KILL} })
          test('after', () => { ran('after') })`,
      }),
    },
    async (project) => {
      const baseline = await project.cli(['baseline'])
      expect(written(project)).toEqual([
        expect.stringMatching(/a.test.js > between.*plain/),
        expect.stringMatching(`^!.*a.test.js > is killed.*ends its process with ${KILLED}`),
        expect.stringMatching(/^!.*a.test.js > loops.*blocks at a.test.js/),
      ])
      expect(baseline.ran).toContain('after')
      expect(baseline.stderr).toContain('ended before its tests had cleaned up')
      expect(baseline.code).toBe(0)
      await expectNoProcessLeft(baseline.ran)
      if (mode === 'in band') return

      // Prune keeps only the rule of the test that still hangs.
      const mended = project.read('a.test.js').replace(/throw[^}]*|process.kill[^}]*/g, '')
      project.write({ 'a.test.js': mended })
      expect((await project.cli(['prune'])).stderr).toContain('before its tests had cleaned up')
      expect(written(project)).toEqual([expect.stringContaining('a.test.js > loops')])
    },
  )
}

scenario(
  'in threads, baseline runs the global teardown after a hang, and stops where it cannot',
  withGlobalSetup({
    ...MODES['in threads'],
    files: watched({
      'a.test.js': `test('loops', () => { ${LOOP} }, 100)\ntest('passes', () => {})`,
    }),
  }),
  async (project) => {
    expect((await project.cli(['baseline'])).code).toBe(0)
    expect(written(project)).toEqual([
      expect.stringMatching(/a.test.js > loops.*blocks at a.test.js/),
    ])
    expect(project.read('set-ups')).toMatch(/^(up down ){2,}$/)

    project.write({
      'set-ups': '',
      'a.test.js': `${project.read('a.test.js')}\ntest('is killed', () => { ${KILL} })`,
    })
    const { code, stderr } = await project.cli(['baseline'])
    expect(stderr).toMatch(/is killed ends its process with .*the global teardown could not run/)
    expect([project.read('set-ups'), code]).toEqual(['up ', 2])
  },
)

scenario(
  'a run names each file that blocks, also in a new worker and after its last test',
  {
    ...MODES['in forks'],
    only: 'jest',
    files: watched({
      'a.test.js': `test('loops', () => { ${LOOP} }, 100)`,
      'b.test.js': `test('loops', () => { ${LOOP} }, 100)`,
      'c.test.js': `test('leaves a loop', () => { setImmediate(() => { ${LOOP} }) }, 100)`,
    }),
  },
  async (project) => {
    const { stderr, code } = await project.run({ env: { TESTFILTER_ORDER: 'alphabetical' } })
    for (const name of 'abc') expect(stderr).toContain(` blocks at ${name}.test.js:1\n`)
    expect(code).not.toBe(0)
  },
)

scenario(
  'baseline blames a file, a suite or a test for its hooks, and runs no finished file again',
  {
    jest: { testTimeout: 500 },
    vitest: { pool: 'forks', hookTimeout: 500 },
    files: watched({
      'a.test.js': `test('first', () => { ran('first') })`,
      'b.test.js': `test('never', () => {})\n${LOOP}`,
      'c.test.js': `describe('All', () => { beforeAll(() => { ${LOOP} }); test('one', () => {}); test('two', () => {}) })
        describe('Each', () => { beforeEach(() => { ${EXIT(3)} }); test('one', () => {}) })
        test('passes', () => {})`,
      'd.test.js': `const pause = (time) => new Promise((resolve) => setTimeout(resolve, time))
        test.concurrent('waits', () => pause(300), 60000)
        test.concurrent('exits', async () => { await pause(10); ${EXIT(0)} }, 60000)
        test.concurrent('waits too', () => pause(300), 60000)
        test('passes', () => { ran('last') })`,
    }),
  },
  async (project) => {
    const { ran, code } = await project.cli(['baseline', '--order', 'alphabetical'])
    expect(written(project)).toEqual([
      expect.stringMatching(/b.test.js #.*blocks at b.test.js/),
      expect.stringMatching(/c.test.js > All #.*blocks at c.test.js/),
      expect.stringMatching(/c.test.js > Each.*ends its process with code 3/),
      expect.stringMatching(/d.test.js > exits #.*ends its process with code 0/),
    ])
    expect(ran.slice(0, ran.indexOf('last'))).toEqual(['first'])
    expect(code).toBe(0)
  },
)

scenario(
  'baseline gets past a test that runs out of memory',
  {
    vitest: { pool: 'forks' },
    files: watched({
      'a.test.js': `test('grows', () => { for (const all = []; ; ) all.push(Array(1e6).fill(0.5)) }, 600000)
        test('passes', () => {})`,
    }),
  },
  async (project) => {
    const { code } = await project.cli(['baseline'], {
      env: { NODE_OPTIONS: '--max-old-space-size=200' },
    })
    expect(written(project)).toEqual([expect.stringMatching(/a.test.js > grows.*out of memory/)])
    expect(code).toBe(0)
  },
)

const BLOCK = 'const block = (time) => { for (const end = Date.now() + time; Date.now() < end; ); }'

scenario(
  'nothing is ended within its timeout, or under a debugger',
  {
    jest: { testTimeout: 100 },
    vitest: { pool: 'forks', testTimeout: 100, hookTimeout: 100 },
    files: {
      'a.test.js': `${BLOCK}
        beforeAll(() => block(4000), 60000)
        test('slow', () => block(4000))`,
      // A port of the system's choice, on this machine.
      'b.test.js': `${BLOCK}
        test('debugged', () => { process.getBuiltinModule('inspector').open(0); block(5000); ran('went on') })`,
      '.testfilterrc': { hangAfter: HANG_AFTER, rules: [{ slow: '#slow', timeout: '1m' }] },
    },
  },
  async (project) => {
    expect((await project.run({ args: ['a.test.js'] })).code).toBe(0)
    expect((await project.run({ args: ['b.test.js'] })).ran).toEqual(['went on'])
  },
)

scenario(
  'a duration that makes no sense is an error',
  { files: { 'a.test.js': ['one'], '.testfilterrc': 'hangAfter: 0' } },
  async (project) => {
    const { output, ran, code } = await project.cli(['run', '--hang-after', 'soon'])
    expect(output).toMatch(/"0" is not a timeout/)
    expect(output).toMatch(/"soon" is not a timeout/)
    expect([ran, code === 0]).toEqual([[], false])
  },
)

scenario(
  'baseline ends with no file left to run, and refuses a culprit whose title changes',
  { vitest: { pool: 'forks' }, files: { 'a.test.js': ['one'], 'b.test.js': EXIT(3) } },
  async (project) => {
    expect((await project.cli(['baseline', '--order', 'alphabetical'])).code).toBe(0)
    expect(written(project)).toEqual(['!./b.test.js # ends its process with code 3'])

    project.write({ 'a.test.js': `test('id ' + Math.random(), () => { ${EXIT(3)} })` })
    const { code, stderr } = await project.cli(['baseline'])
    expect(stderr).toMatch(/a.test.js > id .* with code 3, and its title changes/)
    expect(code).toBe(2)
  },
)

for (const vitest of [
  { pool: 'vmThreads' },
  { pool: 'vmForks' },
  { pool: 'forks', isolate: false },
]) {
  scenario(
    `with ${JSON.stringify(vitest)}, a worker is still watched in its second file`,
    {
      only: 'vitest',
      vitest,
      files: watched({
        'a.test.js': ['one'],
        'b.test.js': `test('loops', () => { ${LOOP} }, 100)`,
      }),
    },
    async (project) => {
      const { stderr, code } = await project.run({ env: { TESTFILTER_ORDER: 'alphabetical' } })
      expect(stderr).toContain('testfilter: b.test.js > loops blocks at b.test.js:1\n')
      expect(code).not.toBe(0)
    },
  )
}

scenario(
  'baseline blames an earlier test only for a second victim, and names a suite that it takes along',
  {
    vitest: { pool: 'forks' },
    files: {
      'a.test.js': `let go
        const later = new Promise((resolve) => { go = resolve })
        test('first', () => {})
        test('does not await', () => { later.then(() => ${EXIT(3)}) })
        test('between', () => {})
        describe('Innocent', () => { beforeAll(async () => { go(); await later }); test('one', () => {}) })
        test('innocent too', async () => { go(); await later })
        let isOpen
        test('opens', () => { isOpen = true })
        test('closes', () => { if (isOpen) ${EXIT(5)} })
        describe('Twin', () => { beforeAll(() => { ${EXIT(4)} }); test('one', () => {}) })
        describe('Twin', () => { test('two', () => {}) })`,
    },
  },
  async (project) => {
    const { code, output } = await project.cli(['baseline', '--no-verify'])
    expect(written(project)).toEqual([
      expect.stringMatching(/Twin #.* with code 4/),
      expect.stringMatching(/closes #.* with code 5/),
      expect.stringMatching(/does not await # leaves something behind that ends .* code 3/),
    ])
    expect(output).toMatch(/closes ends .* only after .* opens/)
    expect([code, output]).toEqual([0, expect.stringMatching(/Twin .* also leaves out tests/)])
  },
)

scenario(
  'baseline excludes no file that crashes only after others, and says that the run stays red',
  {
    only: 'jest',
    files: Object.fromEntries(
      ['a', 'b'].map((name) => [
        `${name}.test.js`,
        `const path = require('path')
        if (path.isLeaking) ${EXIT(3)}
        path.isLeaking = true
        test('passes', () => {})`,
      ]),
    ),
  },
  async (project) => {
    const { stdout } = await project.cli(['baseline', '--json', '--order', 'alphabetical'])
    expect(JSON.parse(stdout)).toMatchObject({
      added: [],
      green: false,
      obstacles: [{ cause: expect.stringMatching(/b.test.js ends .* but passes alone/) }],
    })
  },
)
