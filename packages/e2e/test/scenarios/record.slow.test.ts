import { expect } from 'vitest'
import { scenario, sorted, shareOneWorker } from '../harness/index.js'

shareOneWorker()

const RECORD = 'node_modules/.cache/testfilter/failures.json'
const FAILED = { env: { TESTFILTER_FAILED: '1' } }
const source = (...tests: [string, boolean][]) =>
  tests
    .map(
      ([title, passes]) =>
        `test('${title}', () => { ran('${title}'); expect(${passes}).toBe(true) })`,
    )
    .join('\n')

const files = {
  'a.test.js': source(['a1', true], ['a2', false], ['a3', false]),
  'b.test.js': source(['b1', true]),
  'c.test.js': "throw new Error('no gpu')",
}

scenario(
  'failed-only runs what failed last, load errors included, until nothing is left',
  { files },
  async (project) => {
    await project.run()
    project.write({
      'a.test.js': source(['a1', true], ['a2', true], ['a3', true]),
      'c.test.js': source(['c1', true]),
    })
    expect((await project.select('#a2')).code).toBe(0)
    const again = await project.run(FAILED)
    expect(sorted(again.ran)).toEqual(['a3', 'c1'])
    expect(again.loaded).not.toContain('b.test.js')
    const none = await project.run(FAILED)
    expect(none.stderr).toContain('no test failed when it last ran')
    expect(none).toMatchObject({ loaded: [], code: 0 })
  },
)

scenario(
  'failed-first puts failed files and tests first',
  {
    files: {
      'a.test.js': source(['a1', true], ['a2', true], ['a3', true]),
      'b.test.js': source(['b1', true], ['b2', false]),
    },
  },
  async (project) => {
    await project.run()
    const run = await project.run({
      env: { TESTFILTER_ORDER: 'failed-first' },
      args: ['--no-cache'],
    })
    expect(run.ran).toEqual(['b2', 'b1', 'a1', 'a2', 'a3'])
  },
)

scenario(
  'shards that run at once lose nothing',
  {
    files: {
      'a.test.js': source(['a1', false], ['a2', true]),
      'b.test.js': source(['b1', false], ['b2', true]),
    },
  },
  async (project) => {
    await Promise.all(
      [1, 2].map(
        (index) =>
          project.startRunner({
            args: [...project.pick({ jest: [], vitest: ['run'] }), `--shard=${index}/2`],
          }).exit,
      ),
    )
    project.takeLog()
    expect(sorted((await project.run(FAILED)).ran)).toEqual(['a1', 'b1'])
  },
)

scenario(
  'a killed run keeps what it found',
  {
    files: {
      'a.test.js': source(['a1', false]),
      'b.test.js':
        "test('b1', () => new Promise(() => { setInterval(() => { if (require('node:fs').existsSync('" +
        RECORD +
        "')) process.stderr.write('hanging') }, 20) }), 60_000)",
    },
  },
  async (project) => {
    const started = project.startRunner({
      args: project.pick({ jest: [], vitest: ['run'] }),
      env: { TESTFILTER_ORDER: 'alphabetical' },
    })
    await started.waitFor(/hanging/)
    started.child.kill('SIGKILL')
    await project.finish(started)
    expect(JSON.parse(project.read(RECORD)).failures).toMatchObject([{ titles: ['a1'] }])
    // What it never finished may have failed too.
    project.write({ 'b.test.js': source(['b1', true]) })
    expect(sorted((await project.run(FAILED)).ran)).toEqual(['a1', 'b1'])
  },
)

scenario(
  'a damaged record is set aside, and failed-only then runs everything',
  { files: { ...files, [RECORD]: '{"version":1,"failures":[{' } },
  async (project) => {
    const run = await project.run(FAILED)
    expect(run.stderr).toContain('the record of failures was damaged, and is set aside')
    expect(project.read(`${RECORD}.damaged`)).toBe('{"version":1,"failures":[{')
    expect(run.ran).toHaveLength(4)
    expect(run.code).toBe(1)
  },
)

scenario(
  'a cache folder that cannot be written gets a note, and the run goes on',
  {
    files: {
      'a.test.js': source(['a1', false]),
      'node_modules/.cache/testfilter': 'a file in the way',
    },
  },
  async (project) => {
    const run = await project.run()
    expect(run.stderr).toContain('note: cannot write the record of failures')
    expect(run).toMatchObject({ ran: ['a1'], code: 1 })
  },
)
