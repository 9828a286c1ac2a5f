import { expect } from 'vitest'
import { scenario, sorted } from '../harness/index.js'
import { Watch, watched } from '../modes/watch.js'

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
  watched({ files, plugin: false }),
  async (project) => {
    const started = project.startInterruptible([
      'run',
      'a.test.js#other',
      '--',
      project.pick({ jest: '--watchAll', vitest: '--watch' }),
    ])
    const watch = new Watch(project, started)
    const run = (text: string) => ({
      output: expect.stringContaining(text),
      loaded: ['a.test.js'],
      ran: ['a.test.js > other'],
    })
    expect(await watch.nextRun()).toEqual(run('2 tests skipped'))
    expect(await watch.runAfter({ 'a.test.js': ['other', 'new'] })).toEqual(run('1 test skipped'))
    started.pressCtrlC()
    expect(await project.finish(started)).toMatchObject({ loaded: [], ran: [], code: 130 })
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
