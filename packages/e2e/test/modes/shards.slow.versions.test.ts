import { expect } from 'vitest'
import { scenario, sorted, type Project, shareOneWorker } from '../harness/index.js'

shareOneWorker()

const NAMES = ['a', 'b', 'c', 'd']
const source = (name: string) =>
  `test('${name}', () => { ran('${name}'); if ('bc'.includes('${name}') && process.env.RED) throw new Error('red') })`

function useProjectsAndSequencer(project: Project) {
  const setup = [project.setupFile]
  project.configure({
    jest: {
      projects: ['node', 'web'].map((displayName) => ({
        displayName,
        transform: {},
        setupFilesAfterEnv: setup,
      })),
    },
    vitest: {
      projects: ['node', 'web'].map((name) => ({
        extends: false,
        test: { name, globals: true, pool: 'threads', isolate: false, setupFiles: setup },
      })),
    },
  })
  if (project.isJest) return
  const config = project
    .read('vitest.config.mjs')
    .replace('"globals"', 'sequence: { sequencer }, "globals"')
  project.write({ 'vitest.config.mjs': `import sequencer from './sequencer.mjs'\n${config}` })
}

scenario(
  'with projects, a sequencer and failed-only, durations deal each file to one shard, and report agrees',
  {
    files: {
      ...Object.fromEntries(NAMES.map((name) => [`${name}.test.js`, source(name)])),
      'old.test.js': source('old'),
      'sequencer.mjs': `export default class {
        shard(files) { return files }
        sort(files) { return files }
      }`,
      '.testfilterrc': {
        rules: ['!old.test.js', '!{a,d}.test.js > gone'],
        sequencer: './sequencer.mjs',
      },
    },
  },
  async (project) => {
    useProjectsAndSequencer(project)
    const shards = async (folder: string, env: object) => {
      const ran: string[][] = []
      for (const index of [1, 2]) {
        const report = { TESTFILTER_REPORT: `${folder}/${index}.json` }
        ran.push(
          sorted(
            (await project.run({ args: [`--shard=${index}/2`], env: { ...env, ...report } })).ran,
          ),
        )
      }
      return ran
    }

    await project.run({ env: { RED: '1', TESTFILTER_REPORT: 'whole.json' } })
    const red = await project.cli(['report', 'whole.json', '--durations', 'measured.json'])
    expect([red.code, red.stderr]).toEqual([1, expect.stringContaining('4 failed tests')])
    const measured = JSON.parse(project.read('measured.json')).files
    expect(Object.keys(measured)).toEqual(
      NAMES.flatMap((name) => [`${name}.test.js [node]`, `${name}.test.js [web]`]),
    )
    expect(project.read('whole.json')).not.toContain(project.root)

    const files = Object.fromEntries(Object.keys(measured).map((key) => [key, 100]))
    project.write({
      'durations.json': { version: 1, files: { ...files, 'b.test.js [web]': 9000 } },
    })
    const env = { TESTFILTER_DURATIONS: 'durations.json' }
    expect(await shards('failed', { ...env, TESTFILTER_FAILED: '1' })).toEqual([
      ['b'],
      ['b', 'c', 'c'],
    ])
    expect((await project.cli(['report', 'failed'])).code).toBe(0)

    expect(await shards('all', env)).toEqual([['b'], ['a', 'a', 'b', 'c', 'c', 'd', 'd']])
    const strict = await project.cli(['report', 'all', '--strict'])
    expect(strict.stdout).toContain(
      `testfilter: 2 files not loaded\n  ${process.platform}, 2 shards: 8 passed`,
    )
    expect(strict.stdout).toContain('stale rule, which matched nothing: !{a,d}.test.js > gone')
    expect([strict.code, strict.stderr]).toEqual([1, 'testfilter: --strict allows no warning\n'])

    project.write({ 'durations.json': '{ "version": 1, "fi' })
    const damaged = await project.run({ args: ['--shard=1/2'], env })
    expect([damaged.code, damaged.ran]).toEqual([1, []])
    expect(damaged.output).toContain('cannot read the durations')
  },
)

scenario(
  "report refuses shards that differ in the runner's own pattern for names",
  { files: { 'a.test.js': ['one', 'two'], 'b.test.js': ['one', 'two'] } },
  async (project) => {
    for (const [index, name] of ['one', 'two'].entries()) {
      const env = { TESTFILTER_REPORT: `reports/${name}.json` }
      await project.run({ args: [`--shard=${index + 1}/2`, '-t', name], env })
    }
    expect(await project.cli(['report', 'reports'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('the shards were filtered differently'),
    })
  },
)

scenario(
  'with durations, a spare shard passes, and durations that name no file get a note',
  {
    files: {
      'a.test.js': ['one'],
      'b.test.js': '',
      'durations.json': { version: 1, files: { 'elsewhere/a.test.js': 5 } },
    },
  },
  async (project) => {
    const shard = (index: number) =>
      project.run({ args: [`--shard=${index}/3`], env: { TESTFILTER_DURATIONS: 'durations.json' } })
    const spare = await shard(3)
    expect(spare).toMatchObject({ code: 0, loaded: [] })
    expect(spare.stderr).toContain("the durations name none of this run's files, such as a.test.js")
    // A file without a test still fails its shard.
    expect(await shard(2)).toMatchObject({ code: 1, loaded: ['b.test.js'] })
  },
)
