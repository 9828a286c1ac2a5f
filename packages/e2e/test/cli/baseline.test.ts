import { expect } from 'vitest'
import { scenario, sorted } from '../harness/index.js'

const ODD = ['a > b # c, "d" *', ' two\nlines = true ', '日本語 😀']

const port = {
  'a.test.js': `
    test('passes', () => { ran('passes') })
    test('fails', () => { ran('fails'); throw new Error('not yet\\nsecond line') })
    describe('hooked', () => {
      beforeEach(() => { throw new Error('no server') })
      test('needs it', () => {})
    })
    for (const title of ${JSON.stringify(ODD)}) test(title, () => { throw new Error('odd # one') })
    test('a > b # c, "d" and more', () => { ran('near') })`,
  'broken.test.js': 'throw new Error("no gpu")',
  '.testfilterrc': 'ruleFiles: [known-issues.txt]\nstrict: true\n',
}

scenario(
  'one baseline makes a port green, keeps what passed, and leaves nothing to check or add',
  { files: port },
  async (project) => {
    const baseline = await project.cli(['baseline'])
    expect(baseline).toMatchObject({ code: 0, stdout: '' })
    expect(baseline.stderr).toContain('testfilter: added 6 rules to known-issues.txt\n')
    const written = project.read('known-issues.txt')
    expect(written.split('\n')).toEqual([
      '!./a.test.js > fails # not yet',
      '!./a.test.js > hooked > needs it # no server',
      '!./a.test.js > "a > b # c, \\"d\\" *" # odd # one',
      '!./a.test.js > " two\\nlines = true " # odd # one',
      '!./a.test.js > 日本語 😀 # odd # one',
      '!./broken.test.js > initializationError: no gpu # no gpu',
      '',
    ])

    expect(await project.run()).toMatchObject({ code: 0, ran: ['passes', 'near'] })
    expect(await project.cli(['check'])).toMatchObject({ code: 0, stdout: '' })
    expect((await project.cli(['baseline'])).stderr).toContain('nothing to add')
    expect(project.read('known-issues.txt')).toBe(written)
  },
)

scenario(
  'baseline --as failing keeps tests running and earlier lines, without the plugin',
  {
    plugin: false,
    files: {
      ...port,
      'b.test.js': `
        test('twin', () => { ran('twin') })
        test('twin', () => { throw new Error('after 31 ms') })
        test('old', () => { ran('old') })`,
      'known-issues.txt': '# Too slow.\r\n!b.test.js > old\r\n',
    },
  },
  async (project) => {
    const baseline = await project.cli(['baseline', '--as', 'failing', '--json'])
    expect(
      JSON.parse(baseline.stdout)
        .added.map(({ effect }) => effect)
        .join(),
    ).toBe('failing,exclude,failing,failing,failing,failing,exclude')
    const written = project.read('known-issues.txt')
    expect(written).toContain(
      '# Too slow.\r\n- "!b.test.js > old"\r\n- failing: "./a.test.js > fails"\r\n  error: "not yet"\r\n',
    )
    expect(written).toContain('- failing: "./b.test.js > twin"\r\n  reason: "after 31 ms"\r\n')

    const run = await project.cli(['run'])
    expect(sorted(run.ran)).toEqual(['fails', 'near', 'passes', 'twin'])
    expect(run.code).toBe(0)
    expect(await project.cli(['check'])).toMatchObject({ code: 0, stdout: '' })
  },
)

scenario(
  'baseline covers failed suite hooks, saves a passing namesake, and says how to use its file',
  {
    files: {
      'a.test.js': `
        describe('db', () => {
          beforeAll(() => { throw new Error('no database') })
          test('reads', () => {})
        })
        test('twin', () => { ran('twin') })
        test('twin', () => { throw new Error('other twin') })`,
      'b.test.js': `
        afterAll(() => { throw new Error('cannot close') })
        test('passes', () => {})`,
    },
  },
  async (project) => {
    const { stderr } = await project.cli(['baseline'])
    expect(stderr).toContain('./b.test.js fails as a whole')
    expect(stderr).toContain(
      'Create .testfilterrc with this line:\n  ruleFiles: [known-issues.txt]',
    )
    project.write({ '.testfilterrc': 'ruleFiles: [known-issues.txt]' })
    expect(await project.cli(['run', '--strict'])).toMatchObject({ code: 0, ran: ['twin'] })
  },
)

scenario(
  'baseline tells of an unhandled rejection, and hides no test for it',
  {
    only: 'vitest',
    files: {
      'a.test.js': `test('leaks', async () => {
        Promise.reject(new Error('nobody waits'))
        await new Promise((resolve) => setTimeout(resolve, 10))
      })`,
    },
  },
  async (project) => {
    const { stderr } = await project.cli(['baseline'])
    expect(stderr).toContain('no rule covers an unhandled error in ./a.test.js: nobody waits')
    expect(project.exists('known-issues.txt')).toBe(false)
  },
)

scenario(
  'baseline excludes a file that crashes its worker',
  {
    jest: { maxWorkers: 2, workerIdleMemoryLimit: '2GB' },
    vitest: { pool: 'forks' },
    // Vitest 3 gives up the whole run when a worker dies.
    only: ({ runner, version }) => runner === 'jest' || version >= 4,
    files: {
      'a.test.js': ['passes'],
      'crash.test.js': "test('dies', () => { process.kill(process.pid, 'SIGKILL') })",
    },
  },
  async (project) => {
    await project.cli(['baseline'])
    expect(project.read('known-issues.txt')).toMatch(/^!\.\/crash\.test\.js # .*worker.*\n$/i)
  },
)
