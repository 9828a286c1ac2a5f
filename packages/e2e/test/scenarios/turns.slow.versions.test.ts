import { expect } from 'vitest'
import { scenario, sorted, type Files, type Outcome, type Project } from '../harness/index.js'

/** Logs its import and its last hook, and lasts long enough for another file to start beside it. */
const sourceOf = (name: string, body = '') => `
  const log = (event) => process.getBuiltinModule('fs').appendFileSync(process.env.EVENTS, event + ' ${name}\\n')
  log('start')
  afterAll(() => new Promise((resolve) => setTimeout(resolve, 300)).then(() => log('end')))
  test('waits', async () => { ${body} }, 60_000)`

/** It can end only while `other` runs, so it shows that the rules have not made the run serial. */
const meets = (other: string) => `
  while (!process.getBuiltinModule('fs').readFileSync(process.env.EVENTS, 'utf8').includes('start ${other}'))
    await new Promise((resolve) => setTimeout(resolve, 20))`

const filesOf = (bodies: Record<string, string>): Files =>
  Object.fromEntries(
    Object.entries(bodies).map(([name, body]) => [`${name}.test.js`, sourceOf(name, body)]),
  )

async function logged(project: Project, args: string[]): Promise<Outcome & { events: string[] }> {
  project.write({ events: '' })
  const outcome = await project.run({
    args,
    env: { EVENTS: `${project.root}/events`, TESTFILTER_REPORT: 'report.json' },
  })
  return { ...outcome, events: project.read('events').trim().split('\n') }
}

/** Whether each of the named files ends before the next of them starts. */
const takeTurns = (events: string[], names: RegExp) =>
  events
    .filter((event) => names.test(event))
    .every((event, index) => event.startsWith(index % 2 ? 'end' : 'start'))

const RULES = `{ serial: db/, group: postgres }
{ serial: api.test.js, group: postgres }
{ alone: memory.test.js }
{ alone: free.test.js, when: '!jest & !vitest' }
`
const SUITE = filesOf({
  'db/a': meets('free'),
  'db/b': '',
  api: '',
  memory: '',
  free: meets('db/a'),
})

for (const [mode, jest, vitest] of [
  ['forks', [], ['--pool=forks']],
  ['threads', ['--workerThreads'], ['--pool=threads', '--no-isolate']],
] as const) {
  scenario(
    `in ${mode}, files of a group take turns, one runs alone, and the others run beside them`,
    {
      files: { '.testfilterrc': RULES, ...SUITE },
      jest: { maxWorkers: 4 },
      vitest: { maxWorkers: 4, minWorkers: 4 },
    },
    async (project) => {
      const { code, events } = await logged(project, [
        ...project.pick<readonly string[]>({ jest, vitest }),
      ])
      expect(sorted(events)).toEqual(
        ['end', 'start'].flatMap((event) =>
          ['api', 'db/a', 'db/b', 'free', 'memory'].map((name) => `${event} ${name}`),
        ),
      )
      expect(takeTurns(events, /db|api/), events.join()).toBe(true)
      const at = events.indexOf('start memory')
      expect(events[at + 1]).toBe('end memory')
      expect(events.slice(0, at).filter((event) => event.startsWith('end'))).toHaveLength(at / 2)
      expect(code).toBe(0)
    },
  )

  scenario(
    `in ${mode}, a turn ends when its file cannot load, or its worker dies`,
    {
      // Older ones crash, hang or stop at such a death, also without testfilter.
      only: ({ runner, version }) => runner === 'jest' || version >= (mode === 'forks' ? 4 : 4.1),
      files: {
        '.testfilterrc': "order: alphabetical\n{ serial: '*' }",
        ...filesOf({ c: '', d: '' }),
        'a.test.js': "throw new Error('no')",
        'b.test.js': `test('dies', () => ${mode === 'forks' ? "process.kill(process.pid, 'SIGKILL')" : 'process.reallyExit(1)'})`,
      },
      jest: { maxWorkers: 2 },
      vitest: { maxWorkers: 2, minWorkers: 2 },
    },
    async (project) => {
      const { code, events } = await logged(project, [
        ...project.pick<readonly string[]>({ jest, vitest }),
      ])
      expect(events).toHaveLength(4)
      expect(takeTurns(events, /./), events.join()).toBe(true)
      expect(code).toBe(1)
    },
  )
}

scenario(
  'a rule holds across projects, and in band; explain, check and the report know it',
  {
    files: {
      '.testfilterrc': '{ serial: a.test.js, group: db } # One port.\n{ alone: gone.test.js }\n',
      ...filesOf({ a: '' }),
    },
  },
  async (project) => {
    const names = ['one', 'two']
    project.configure({
      jest: {
        maxWorkers: 2,
        projects: names.map((displayName) => ({ displayName, transform: {} })),
      },
      vitest: { maxWorkers: 2, projects: names.map((name) => ({ test: { name, globals: true } })) },
    })
    const twice = { code: 0, events: ['start a', 'end a', 'start a', 'end a'] }
    expect(await logged(project, [])).toMatchObject(twice)

    const inBand = await logged(
      project,
      project.pick({ jest: ['-i'], vitest: ['--no-file-parallelism'] }),
    )
    expect(inBand).toMatchObject(twice)
    expect(inBand.output).toContain('alone: gone.test.js')
    expect(JSON.parse(project.read('report.json')).rules).toMatchObject([
      { effect: 'serial', group: 'db', state: 'matched' },
      { effect: 'alone', state: 'stale' },
    ])

    const env = { EVENTS: `${project.root}/events` }
    expect((await project.cli(['explain', 'a.test.js'], { env })).stdout).toContain(
      'its file takes turns in the group db, by serial: a.test.js (.testfilterrc:1; One port.)',
    )
    await project.cli(['check', '--fix'], { env })
    await project.cli(['prune'], { env })
    expect(project.read('.testfilterrc')).toBe('{ serial: a.test.js, group: db } # One port.\n')
  },
)

scenario(
  'a runner that cannot wait for a turn fails the run, and says so',
  {
    only: 'jest',
    jest: { runner: './runner.cjs' },
    files: {
      '.testfilterrc': "{ serial: '*' }",
      ...filesOf({ a: '', b: '' }),
      'runner.cjs': `const { createEmptyTestResult } = require('@jest/test-result')
        module.exports = class {
          async runTests(tests, watcher, onStart, onResult) {
            await Promise.all(tests.map(onStart))
            for (const test of tests) await onResult(test, { ...createEmptyTestResult(), testFilePath: test.path,
              numPassingTests: 1, testResults: [{ ancestorTitles: [], title: 'x', status: 'passed', failureMessages: [] }] })
          }
        }`,
    },
  },
  async (project) => {
    const { code, output } = await project.run()
    expect(output).toMatch(/test.js ran beside .*test.js, against serial: \*/)
    expect(code).toBe(1)
  },
)
