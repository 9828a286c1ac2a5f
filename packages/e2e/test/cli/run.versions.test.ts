import { expect } from 'vitest'
import { scenario, sorted } from '../harness/index.js'

const files = {
  'a.test.js': ['adds, then removes', 'adds @slow', 'other'],
  '-dash.test.js': ['dashed'],
  'b.test.js':
    "test('fails', () => { ran(String(process.env.TESTFILTER_TAGS)); throw new Error('no') })",
}

scenario(
  'each argument of run is one rule, and flags win over variables',
  { files },
  async (project) => {
    const run = await project.cli(
      [
        'run',
        '#adds, *',
        '#adds @slow',
        '-dash.test.js',
        '--tags',
        '!slow',
        '--report',
        'out.json',
      ],
      { env: { TESTFILTER: 'b.test.js', TESTFILTER_TAGS: 'slow' } },
    )
    expect(sorted(run.ran)).toEqual(['-dash.test.js > dashed', 'a.test.js > adds, then removes'])
    expect(JSON.parse(project.read('out.json')).counts.testsSkipped).toBe(2)
    expect(run.code).toBe(0)
  },
)

scenario(
  'run works without the plugin, passes on arguments, and exits as the runner does',
  { files, plugin: false },
  async (project) => {
    const run = await project.cli(['run', '!a.test.js', '--tags=none()', '--', '-t', 'fails|other'])
    expect(run).toMatchObject({ code: 1, ran: ['undefined'] })
    expect(run.output).toContain('1 failed')
  },
)

scenario(
  'the reruns of a watch still see the arguments',
  { files, plugin: false },
  async (project) => {
    const watch = project.startInterruptible([
      'run',
      'a.test.js#other',
      '--',
      project.pick({ jest: '--watchAll', vitest: '--watch' }),
    ])
    await watch.waitFor(/2 tests skipped/)
    project.takeLog()
    // A watcher may not be ready yet when the first run ends.
    const edits = setInterval(() => project.write({ 'a.test.js': ['other', 'new'] }), 1500)
    await watch.waitFor(/1 test skipped/).finally(() => clearInterval(edits))
    watch.pressCtrlC()
    const { ran, code } = await project.finish(watch)
    expect(new Set(ran)).toEqual(new Set(['a.test.js > other']))
    expect(code).toBe(130)
  },
)

scenario(
  'a run with nothing left fails as the runner does, and says so once',
  { files },
  async (project) => {
    const { code, stderr } = await project.cli(['run', 'gone.test.js'])
    expect(stderr.match(/No tests found matching gone/g)).toHaveLength(1)
    expect(code).toBe(1)
  },
)

scenario(
  "a command's selection reaches the one project that Vitest is told to run",
  { only: 'vitest', files: { 'a.test.js': ['one', 'two'] } },
  async (project) => {
    const test = { globals: true, setupFiles: [project.setupFile], pool: 'threads' }
    const projects = ['web', 'node'].map((name) => ({ test: { ...test, name } }))
    project.configure({ vitest: { projects } })
    expect(await project.cli(['run', '#one', '--', '--project', 'web'])).toMatchObject({
      code: 0,
      ran: ['a.test.js > one'],
    })
    expect(await project.cli(['list', '#two', '--', '--project', 'web'])).toMatchObject({
      stdout: './a.test.js > two\n',
      ran: [],
    })
  },
)
