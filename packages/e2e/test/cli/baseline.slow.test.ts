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
    expect(baseline.stderr).not.toContain('does not load testfilter')
    const written = project.read('known-issues.txt')
    expect(written.split('\n')).toEqual([
      '!./a.test.js > " two\\nlines = true " # odd # one',
      '!./a.test.js > "a > b # c, \\"d\\" *" # odd # one',
      '!./a.test.js > fails # not yet',
      '!./a.test.js > hooked > needs it # no server',
      '!./a.test.js > 日本語 😀 # odd # one',
      '!./broken.test.js > initializationError: no gpu',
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
    expect(written).toContain('\r\n# Too slow.\r\n!b.test.js > old\r\n')
    expect(written).toContain("{ failing: './a.test.js > fails', error: 'not yet', ")
    expect(written).toContain("{ failing: './b.test.js > twin', count: 1, error: 'after 31 ms', ")

    const run = await project.cli(['run'])
    expect(sorted(run.ran)).toEqual(['fails', 'near', 'passes', 'twin'])
    expect(run.code).toBe(0)
    expect(await project.cli(['check'])).toMatchObject({ code: 0, stdout: '' })
  },
)

scenario(
  'baseline wires its file in, and mends its rules until the files that it touched pass',
  {
    jest: { maxWorkers: 2 },
    vitest: { isolate: true },
    files: {
      'a.test.js': `
        describe('db', () => {
          beforeAll(() => { throw new Error('no database') })
          test('reads', () => {})
        })
        test('twin', () => { ran('twin') })
        test('twin', () => { throw new Error('other twin') })
        test('sums', () => { expect(4).toBe(3) })
        test('sorts (with seed=' + process.hrtime.bigint() + ')', () => { throw new Error('unsorted') })
        test('at times', () => {
          const fs = require('node:fs')
          if (fs.existsSync('../seen')) return
          fs.writeFileSync('../seen', '')
          throw new Error('cold')
        })`,
      'order.test.js': `
        let ready = false
        test('opens', () => { ready = true; throw new Error('half open') })
        test('reads', () => { expect(ready).toBe(true); ran('reads') })`,
      'server.test.js': `
        const server = require('node:net').createServer().listen(0, '127.0.0.1')
        afterAll(() => { server.close() })
        test('serves', () => { throw new Error('not yet') })`,
    },
  },
  async (project) => {
    const { stdout, stderr } = await project.cli(['baseline', '--json'])
    const { added, green } = JSON.parse(stdout)
    expect(added.map(({ effect, selector }) => `${effect} ${selector}`)).toEqual([
      project.pick({
        jest: 'exclude ./a.test.js > db > reads',
        vitest: 'exclude ./a.test.js > db',
      }),
      'failing ./a.test.js > twin',
      'exclude ./a.test.js > sums',
      'exclude ./a.test.js > sorts (with seed=*)',
      'flaky ./a.test.js > at times',
      'failing ./order.test.js > opens',
      // Vitest ends its workers, whatever they have left open.
      `${project.pick({ jest: 'failing', vitest: 'exclude' })} ./server.test.js > serves`,
    ])
    expect(added[2].reason).toMatch(/^expected (?:3, received 4$|4 to be 3)/)
    expect(green).toBe(true)
    expect(stderr).toContain('testfilter: the run is green')
    expect(project.read('.testfilterrc')).toBe('ruleFiles: [known-issues.txt]\n')

    const run = await project.run({ args: ['--maxWorkers=1'], env: { TESTFILTER_STRICT: '1' } })
    expect({ code: run.code, ran: sorted(run.ran) }).toEqual({ code: 0, ran: ['reads', 'twin'] })
  },
)

scenario(
  'baseline says why a run stays red, and drops no passing test for it',
  {
    files: {
      'close.test.js': `
        afterAll(() => { throw new Error('cannot close') })
        test('passes', () => {})`,
      'snap.test.js': `
        test('shows', () => { expect(1).toMatchSnapshot() })
        test('fails', () => { throw new Error('not yet') })`,
      '__snapshots__/snap.test.js.snap':
        '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n\nexports[`gone 1`] = `2`;\n\nexports[`shows 1`] = `1`;\n',
      'only.test.js': "test.only('wip', () => {})",
    },
  },
  async (project) => {
    const snapshots = '__snapshots__/snap.test.js.snap'
    if (project.isJest && project.site.version < 30)
      project.write({
        [snapshots]: project.read(snapshots).replace(/https\S+/, 'https://goo.gl/fbAQLP'),
      })
    const { code, stdout, stderr } = await project.cli(['baseline', '--json'], { env: { CI: '1' } })
    const { green, obstacles } = JSON.parse(stdout)
    expect({ code, green }).toEqual({ code: 0, green: false })
    expect(project.read('known-issues.txt')).toBe('!./snap.test.js > fails # not yet\n')
    expect(stderr).toMatch(
      /stays red[^]*a teardown that fails in .\/close.test.js: cannot close; mend it/,
    )
    // Vitest 3 lets obsolete snapshots pass, and only Vitest guards against .only.
    const kinds = project.pick({
      jest: ['obsolete-snapshots', 'teardown'],
      vitest: [...(project.site.version >= 4 ? ['obsolete-snapshots'] : []), 'only', 'teardown'],
    })
    expect(sorted(obstacles.map(({ kind }) => kind))).toEqual(kinds)
  },
)

scenario(
  'baseline sees that its rules cost too much coverage, and that a global teardown fails',
  {
    jest: {
      coverageProvider: 'v8',
      coverageReporters: ['none'],
      coverageThreshold: { global: { functions: 100 } },
    },
    vitest: {
      isolate: true,
      coverage: { include: ['lib.js'], reporter: [], thresholds: { functions: 100 } },
    },
    files: { 'teardown.cjs': "module.exports = () => { throw new Error('cannot stop') }" },
  },
  async (project) => {
    const body = "test('one', () => { one() }); test('two', () => { two(); throw new Error('no') })"
    const functions = 'function one() {}\nfunction two() {}\n'
    project.write({
      'lib.js':
        functions + project.pick({ jest: 'module.exports =', vitest: 'export' }) + ' { one, two }',
      'a.test.js': project.pick({
        jest: `const { one, two } = require('./lib.js'); ${body}`,
        vitest: `import { one, two } from './lib.js'; ${body}`,
      }),
      'setup.mjs': "export function teardown() { throw new Error('cannot stop') }",
    })
    const covered = await project.cli(['baseline', '--', '--coverage'])
    expect(covered.stderr).toMatch(/stays red[^]*coverage.*; lower the threshold/i)

    project.configure({
      jest: { globalTeardown: './teardown.cjs' },
      vitest: { globalSetup: './setup.mjs' },
    })
    project.write({ 'known-issues.txt': '' })
    const { stderr } = await project.cli(['baseline'])
    // Some versions of Vitest only print the error.
    const verdict = (await project.run()).code === 0 ? /is green/ : /stays red[^]*cannot stop/
    expect(stderr).toMatch(verdict)
  },
)

scenario(
  'baseline writes nothing when no file loads',
  {
    jest: { setupFiles: ['./broken.cjs'] },
    vitest: { setupFiles: ['./broken.cjs'] },
    files: {
      'broken.cjs': "throw new Error('no setup')",
      'a.test.js': ['one'],
      'b.test.js': ['two'],
    },
  },
  async (project) => {
    const stderr = expect.stringContaining('each fails with: no setup')
    expect(await project.cli(['baseline'])).toMatchObject({ code: 1, stderr })
    expect(['known-issues.txt', '.testfilterrc'].filter((name) => project.exists(name))).toEqual([])
  },
)

scenario(
  "baseline's files go beside package.json, wherever the runner's root is",
  {
    jest: { rootDir: 'src' },
    vitest: { root: 'src' },
    files: {
      'src/a.test.js': "test('x', () => { throw new Error('no') }); test('y', () => { ran('y') })",
    },
  },
  async (project) => {
    expect((await project.cli(['baseline', '--no-verify'])).stderr).toContain('not verified')
    expect(project.read('known-issues.txt')).toBe('!src/a.test.js > x # no\n')
    expect(await project.run({ env: { TESTFILTER_STRICT: '1' } })).toMatchObject({
      code: 0,
      ran: ['y'],
    })
  },
)

scenario(
  "a project's rules go to its own file, and prune takes them out again",
  {
    files: {
      'web/.testfilterrc': '# None yet.\n',
      'web/src/a.test.js':
        "test('x', () => { if (!process.env.MENDED) throw new Error('no') }); test('y', () => {})",
      'api/b.test.js': "test('z', () => { throw new Error('no') })",
    },
  },
  async (project) => {
    const names = ['web', 'api']
    project.configure({
      jest: {
        projects: names.map((name) => ({ displayName: name, rootDir: name, transform: {} })),
      },
      vitest: {
        projects: names.map((name) => ({ root: `./${name}`, test: { name, globals: true } })),
      },
    })
    await project.cli(['baseline'])
    expect(project.read('web/known-issues.txt')).toBe('!src/a.test.js > x # no\n')
    expect(project.read('web/.testfilterrc')).toContain('ruleFiles: [known-issues.txt]')
    expect(project.read('known-issues.txt')).toBe('!api/b.test.js > z # no\n')
    expect((await project.run({ env: { TESTFILTER_STRICT: '1' } })).code).toBe(0)

    await project.cli(['prune'], { env: { MENDED: '1' } })
    expect(project.read('web/known-issues.txt')).toBe('')
    expect(project.read('known-issues.txt')).toBe('!api/b.test.js > z # no\n')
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
  "baseline says when the runner's own config would not apply its rules",
  { plugin: false, files: { 'a.test.js': ['one'] } },
  async (project) => {
    const note = 'note: the runner\'s config does not load testfilter, so only "npx testfilter run"'
    expect((await project.cli(['baseline'])).stderr).toContain(note)
    await project.cli(['init'])
    expect(await project.cli(['baseline'])).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining(note),
    })
  },
)
