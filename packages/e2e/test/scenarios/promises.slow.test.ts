import { expect } from 'vitest'
import { scenario, sorted } from '../harness/index.js'

scenario(
  "filters only remove: the runner's own choice is the upper bound",
  {
    files: {
      'a.test.js': `
      test('plain', () => { ran('plain') })
      test('unnamed', () => { ran('unnamed') })
      test.skip('plain skipped', () => { ran('skipped') })`,
      'only.test.js': `
      test.only('plain focused', () => { ran('focused') })
      test.only('plain excluded', () => { ran('excluded') })
      test('plain unfocused', () => { ran('unfocused') })`,
      'other.test.js': ['plain'],
      '.testfilterrc':
        '!*\n**#plain\n**#unnamed\n**#plain skipped\n**#plain focused\n**#plain unfocused\n',
    },
  },
  async (project) => {
    const run = await project.run({ args: ['a.test.js', 'only.test.js', '-t', 'plain'] })
    expect(sorted(run.ran)).toEqual(['focused', 'plain'])
    expect(run.code).toBe(0)
  },
)

scenario(
  'no test is lost silently: the report has the deciding rule for each',
  {
    files: {
      'a.test.js': ['one', { Cart: ['adds'] }],
      'b.test.js': ['two'],
      'c.test.js': "throw new Error('no gpu')",
      '.testfilterrc':
        '# Slow on CI.\n!a.test.js > Cart\n!b.test.js # Needs a server.\n!c.test.js > initializationError\n',
    },
  },
  async (project) => {
    const run = await project.run({ env: { TESTFILTER_REPORT: 'out/report.json' } })
    expect(run.stderr).toContain(
      'testfilter: 1 file not loaded, 1 test skipped, 1 error suppressed\n',
    )
    const report = JSON.parse(project.read('out/report.json'))
    expect(report).toMatchObject({
      version: 1,
      runner: project.site.runner,
      config: '.testfilterrc',
      failure: null,
      warnings: [],
    })
    expect(report.counts).toMatchObject({ filesNotLoaded: 1, testsSkipped: 1, errorsSuppressed: 1 })
    expect(report.leftOut.toSorted((a, b) => a.path.localeCompare(b.path))).toMatchObject([
      {
        kind: 'test',
        titles: ['Cart', 'adds'],
        rule: { file: '.testfilterrc', line: 2, reason: 'Slow on CI.' },
      },
      {
        kind: 'file',
        path: 'b.test.js',
        rule: { text: '!b.test.js', line: 3, reason: 'Needs a server.' },
      },
      { kind: 'error', cause: 'no gpu', rule: { line: 4 } },
    ])
  },
)

const hooks = (name: string) =>
  ['beforeAll', 'afterAll', 'beforeEach', 'afterEach']
    .map((hook) => `${hook}(() => { ran('${name} ${hook}') })`)
    .join('\n')

scenario(
  'left out means not run: no hook of an emptied suite or file',
  {
    files: {
      'a.test.js': `
      describe('Gone', () => {
        ${hooks('Gone')}
        test.todo('later')
        test.concurrent('at once', async () => { ran('concurrent') })
        describe('Inner', () => { ${hooks('Inner')}\ntest('deep', () => { ran('deep') }) })
      })
      describe('Only todo', () => { ${hooks('todo')}\ntest.todo('later') })
      describe('Kept', () => {
        ${hooks('Kept')}
        test('skipped', () => { ran('skipped') })
        test('runs', () => { ran('runs') })
      })`,
      'b.test.js': `${hooks('file')}\ntest('one', () => { ran('one') })\ntest.todo('later')`,
      '.testfilterrc': '!a.test.js > Gone\n!a.test.js > Only todo\n!#skipped\n!b.test.js > one\n',
    },
  },
  async (project) => {
    const run = await project.run()
    expect(run.ran).toEqual([
      'Kept beforeAll',
      'Kept beforeEach',
      'runs',
      'Kept afterEach',
      'Kept afterAll',
    ])
    expect(run.code).toBe(0)
  },
)

const snapshots = (broken: string) => ({
  'a.test.js': `
    test('kept', () => { expect('kept').toMatchSnapshot() })
    test('skipped', () => { expect(1).toMatchSnapshot(); expect(2).toMatchSnapshot('hint') })
    test('two\\nlines', () => { expect(3).toMatchSnapshot('hint') })`,
  'b.test.js': `
    test('sibling', () => { expect(4).toMatchSnapshot() })
    describe('Broken', () => { ${broken}; test('inside', () => { expect(5).toMatchSnapshot('hint') }) })`,
  'c.test.js': `${broken}; test('in a broken file', () => { expect(6).toMatchSnapshot() })`,
  'd.test.js': "test('unloaded', () => { expect(7).toMatchSnapshot() })",
  'e.test.js': "test('emptied', () => { expect(8).toMatchSnapshot('hint') })",
})

scenario(
  'snapshots of skipped, unloaded and broken code survive -u',
  { files: snapshots('') },
  async (project) => {
    const read = () =>
      ['a', 'b', 'c', 'd', 'e'].map((name) => project.read(`__snapshots__/${name}.test.js.snap`))
    await project.run({ args: ['-u'] })
    const before = read()
    const rules = '!#skipped\n!a.test.js > two*\n!d.test.js\n!#emptied\n'
    project.write({ ...snapshots("throw new Error('broken')"), '.testfilterrc': rules })
    expect((await project.run({ args: ['-u'] })).code).toBe(1)
    expect(read()).toEqual(before)

    project.write({ '.testfilterrc': `${rules}!#initializationError\n` })
    expect((await project.run({ args: ['-u'] })).code).toBe(0)
    expect(read()).toEqual(before)
    const ci = await project.run({ env: { CI: 'true' } })
    expect(ci.output).not.toMatch(/obsolete/i)
    expect(ci.code).toBe(0)
  },
)

scenario(
  "with no rules, the results are the runner's own",
  {
    files: {
      'a.test.js': `
      beforeAll(() => { ran('beforeAll') })
      test('passes', () => { ran('passes') })
      test('fails', () => { expect(1).toBe(2) })
      test.skip('skipped', () => {})
      test.todo('later')
      describe('Hooked', () => { beforeEach(() => { throw new Error('hook') }); test('inner', () => {}) })
      describe.each([1, 2])('row %i', (n) => { test.concurrent('at once', async () => { expect(n).toBe(1) }) })
      describe.skip('Off', () => { test('never', () => { ran('never') }) })`,
    },
  },
  async (project) => {
    const view = ({ code, ran, statuses, json, stderr }) => ({
      frames: stderr.match(/^\s+(?:at|❯) .*/gm),
      code,
      ran,
      statuses,
      counts: Object.entries(json).filter(([key]) => key.startsWith('num')),
      fields: json.testResults[0].assertionResults.map((test) => [
        Object.keys(test),
        test.meta,
        test.failureMessages.map((text) => text.split('\n')[0]),
      ]),
    })
    const filtered = await project.run()
    project.configure({ plugin: false })
    expect(view(filtered)).toEqual(view(await project.run()))
    expect(filtered.statuses['a.test.js > row 2 > at once']).toBe('failed')
    expect(filtered.stderr).not.toContain('testfilter:')
  },
)
