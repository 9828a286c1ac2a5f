// `report` exits 0 only if the last run for each of its files exited 0, however that run ended.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect } from 'vitest'
import { scenario, type Files, type Project } from '../harness/index.js'

const RUNS = Number(process.env.FUZZ_RUNS) || 1
const SEED = Number(process.env.FUZZ_SEED) || 1

const CONFIG = 'report: report.json\n'
const KILL = "process.kill(process.pid, 'SIGKILL')"

/** What a run may meet with: code for one of its stages, a config, or arguments. */
interface Ending {
  test?: string
  setup?: string
  teardown?: string
  config?: string
  args?: string[]
  /** The run passes, and so must `report`. */
  isGreen?: true
}

const ENDINGS: Record<string, Ending> = {
  'a failing test': { test: "throw new Error('no')" },
  'an exit in a test': { test: 'process.exit(3)' },
  'a kill in a test': { test: KILL },
  'a log after the tests': { test: "setTimeout(() => console.log('late'), 300)" },
  'a throwing setup': { setup: "throw new Error('no')" },
  'an exit in the setup': { setup: 'process.exit(3)' },
  'a throwing teardown': { teardown: "throw new Error('no')" },
  'an exit code from the teardown': { teardown: 'process.exitCode = 4' },
  'a kill in the teardown': { teardown: KILL },
  'a late error': { teardown: "setTimeout(() => { throw new Error('no') })" },
  'a listener that sets the code': {
    teardown: "process.on('exit', () => { process.exitCode = 5 })",
  },
  'a listener that exits': { teardown: "process.on('exit', () => process.exit(6))" },
  'a listener that exits with 0': {
    teardown: "process.on('exit', () => process.exit())",
    isGreen: true,
  },
  'a bad rule': { config: `${CONFIG}rules: [{ exclude: a.test.js, when: '(' }]` },
  'a config that cannot be parsed': { config: `${CONFIG}rules: [` },
  'a strict warning': { config: `${CONFIG}strict: true\nrules: ['!gone.test.js']` },
  'no file': { args: ['nothing-of-the-kind'] },
}

function filesFor({ test = '', setup = '', teardown = '', config = CONFIG }: Ending) {
  return {
    '.testfilterrc': config,
    'a.test.js': `test('one', () => { ${test} })`,
    'setup.cjs': `module.exports = () => { ${setup}; return require('./teardown.cjs') }`,
    'teardown.cjs': `module.exports = () => { ${teardown} }`,
  }
}

/** The runner's own command or ours, with the report named by the key or by the variable. */
const ways = fc.record({ isOurs: fc.boolean(), isByVariable: fc.boolean() })
type Way = typeof ways extends fc.Arbitrary<infer T> ? T : never

async function exitCodeOf(project: Project, ending: Ending, { isOurs, isByVariable }: Way) {
  project.write(filesFor(ending))
  const env = isByVariable ? { TESTFILTER_REPORT: 'report.json' } : {}
  const args = ending.args ?? []
  const started = isOurs
    ? project.startCli(['run', '--', ...args], { env })
    : project.startRunner({ env, args: [...project.pick({ jest: [], vitest: ['run'] }), ...args] })
  return (await started.exit).code
}

for (let seed = SEED; seed < SEED + RUNS; seed++) {
  scenario(
    `report passes no run that failed, with FUZZ_SEED=${seed}`,
    {
      jest: { globalSetup: './setup.cjs', globalTeardown: './teardown.cjs' },
      vitest: { globalSetup: './setup.cjs' },
    },
    async (project) => {
      const passes = async () => (await project.cli(['report', 'report.json'])).code === 0
      expect(await exitCodeOf(project, {}, { isOurs: false, isByVariable: false })).toBe(0)
      expect(await passes()).toBe(true)
      const green = project.read('report.json')

      const endings = Object.entries(ENDINGS)
      const chosen = fc.sample(ways, { seed, numRuns: endings.length })
      const wrong: object[] = []
      for (const [at, [name, ending]] of endings.entries()) {
        project.write({ 'report.json': green })
        const code = await exitCodeOf(project, ending, chosen[at])
        const isPassed = await passes()
        if (isPassed ? code !== 0 : ending.isGreen)
          wrong.push({ name, code, isPassed, ...chosen[at] })
      }
      expect(wrong).toEqual([])
    },
  )
}

scenario(
  'a run that never begins leaves no green report, with no cache to say where',
  {},
  async (project) => {
    project.write(filesFor({}))
    expect((await project.run()).code).toBe(0)
    const green = project.read('report.json')
    const runnerConfig = project.pick({ jest: 'jest.config.cjs', vitest: 'vitest.config.mjs' })
    const after = async (files: Files, ...args: string[]) => {
      rmSync(join(project.root, 'node_modules'), { recursive: true, force: true })
      project.write({ 'report.json': green, 'x.json': green, ...files })
      const { code } = await project.cli(['run', ...args])
      const marked = ['report.json', 'x.json'].filter((name) => project.read(name) !== green)
      for (const name of marked)
        expect(JSON.parse(project.read(name)).ending.isUnfinished).toBe(true)
      return [code, ...marked]
    }

    expect(await after({}, '--help')).toEqual([0])
    expect(await after({}, '--no-such-flag')).toEqual([2, 'report.json'])
    expect(await after({}, '--no-such-flag', '--report=x.json')).toEqual([2, 'x.json'])
    expect(await after({}, '--report', 'x.json', '--script', 'none')).toEqual([2, 'x.json'])
    expect(await after({}, '--no-such-flag', '--report', 'package.json')).toEqual([2])
    expect(JSON.parse(project.read('package.json'))).toEqual({ private: true })

    const computed = { 'own.cjs': "module.exports = { report: 'x' + '.json', rules: [1] }" }
    expect(await after(computed, '--config', 'own.cjs')).toEqual([1, 'x.json'])
    const unparsable = { '.testfilterrc': `# report: x.json\n${CONFIG}rules: [` }
    expect(await after(unparsable)).toEqual([1, 'report.json'])
    const other = { '.testfilterrc': 'profiles: { ci: { report: x.json } }' }
    expect(await after({ ...other, 'a.test.js': "throw new Error('no')" })).toEqual([1])
    const broken = { '.testfilterrc': CONFIG, [runnerConfig]: "throw new Error('no')" }
    expect(await after(broken)).toEqual([1, 'report.json'])
  },
)

scenario(
  'a global teardown that exits with 0 passes no run that has failed',
  {
    jest: { globalSetup: './setup.cjs', globalTeardown: './teardown.cjs' },
    vitest: { globalSetup: './setup.cjs' },
  },
  async (project) => {
    const codeOf = (ending: Ending) =>
      exitCodeOf(
        project,
        { ...ending, teardown: 'process.exit(0)' },
        { isOurs: false, isByVariable: false },
      )
    expect(await codeOf({})).toBe(0)
    expect(await codeOf(ENDINGS['a failing test'])).toBe(1)
    expect(await codeOf(ENDINGS['a strict warning'])).toBe(1)
  },
)

scenario(
  "a report names Vitest's coverage threshold and global teardown, beside a failed test",
  {
    only: 'vitest',
    vitest: {
      globalSetup: './setup.cjs',
      coverage: {
        enabled: true,
        reportOnFailure: true,
        reporter: [],
        thresholds: { functions: 100 },
      },
    },
  },
  async (project) => {
    project.write({
      ...filesFor({ teardown: "throw new Error('still in use')" }),
      'lib.js': 'export const unused = () => {}',
      'a.test.js': "import './lib.js'\ntest('one', () => { throw new Error('no') })",
    })
    await project.run()
    // Vitest 4.1 passes a run whose teardown throws.
    const teardown =
      project.site.version === 4.1 ? [] : ['the global teardown failed: still in use']
    expect(JSON.parse(project.read('report.json')).ending.errors).toEqual([
      expect.stringContaining('threshold'),
      ...teardown,
    ])
  },
)
