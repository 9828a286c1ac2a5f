import { appendFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario, type Project, type Site } from '../harness/index.js'
import { IS_WINDOWS } from '../harness/system.js'

/** What does not depend on the runner is tried with its cheapest start. */
const ONCE = { only: ({ name }: Site) => name.startsWith('jest@30') }

const passing = (...titles: string[]) =>
  titles.map((title) => `test('${title}', () => {})\n`).join('')
const FS = "const fs = process.getBuiltinModule('node:fs')\n"
const VICTIM = "test('victim', () => { expect(dirty).toBe(false) })\n"
/** It removes the mark, so that nothing is left for the next run. */
const DISK_VICTIM = `${FS}test('victim', () => { const found = fs.existsSync('../mark'); fs.rmSync('../mark', { force: true }); expect(found).toBe(false) })\n`
const MARK = "fs.writeFileSync('../mark', '')"

async function bisect(project: Project, ...args: string[]) {
  const { code, stdout, stderr } = await project.cli(['bisect', '--json', ...args])
  expect(stdout, stderr).not.toBe('')
  const json = JSON.parse(stdout)
  return { ...json, code, stderr, names: json.tests.map(({ selector }) => selector) }
}

async function expectFailure(project: Project, command: string, tests: number) {
  const { code, output } = await project.paste(command)
  expect(output).toMatch(
    new RegExp(`Tests:? +1 failed${tests > 1 ? `.* ${tests - 1} passed` : '(?!.*passed)'}`),
  )
  expect(output).toMatch(/(?:●|FAIL).* victim/)
  expect(code).toBe(1)
}

const lineAfter = (text: string, lead: string) => text.split(lead)[1].split('\n')[1].trim()

function follow(project: Project, stdout: string) {
  appendFileSync(
    join(project.root, '.testfilterrc'),
    `${lineAfter(stdout, 'add to .testfilterrc:')}\n`,
  )
}

scenario(
  'the first failure is traced to a test in its file, and what is printed works as it says',
  {
    files: {
      'a.test.js': `let dirty = false
        ${passing('one', 'two')}
        describe('Cart', () => { test("it's $dirty, *", () => { dirty = true }); ${passing('three')} })
        ${passing('four')}${VICTIM}${passing('five')}`,
      'b.test.js': "test('snaps', () => { if (process.env.SNAP) expect(1).toMatchSnapshot() })",
    },
  },
  async (project) => {
    const before = readdirSync(project.root)
    const { code, stdout, stderr, loaded } = await project.cli(
      ['bisect', '--order', 'alphabetical', '--report', 'report.json'],
      { env: { SNAP: '1' } },
    )
    expect(stdout).toMatch(
      /^polluted: \.\/a\.test\.js > victim \(\d+ runs\)\n.*\n {2}\.\/a\.test\.js > Cart > "it's \$dirty, \*"\n\n/,
    )
    expect(code).toBe(0)
    const runs = Number(/(\d+) runs/.exec(stdout)![1])
    expect(runs).toBeLessThanOrEqual(3 + 6)
    expect(loaded.filter((path) => path === 'a.test.js')).toHaveLength(runs)
    expect(stderr).toMatch(/run 2: alone: passed\n[^]*with 1 test: failed\n/)
    expect(readdirSync(project.root).filter((name) => name !== 'node_modules')).toEqual(before)
    expect(project.exists('node_modules/.cache/testfilter/failures.json')).toBe(false)

    await expectFailure(project, lineAfter(stdout, 'To see it fail:'), 2)
    follow(project, stdout)
    expect(await project.run()).toMatchObject({
      code: 0,
      statuses: { 'a.test.js > victim': 'passed' },
    })
  },
)

scenario(
  'a test that needs two others, one of them among namesakes',
  {
    files: {
      'a.test.js': `let steps = ''
        test('sets up', () => {})
        test('sets up', () => { steps += 'a' })
        test('logs in', () => { steps += 'b' })
        test('victim', () => { expect(steps).toBe('ab') })
        test('victim', () => {})`,
    },
  },
  async (project) => {
    const found = await bisect(project, 'a.test.js:5')
    expect(found).toMatchObject({
      code: 0,
      version: 1,
      verdict: 'dependent',
      target: { titles: ['victim'], line: 5 },
      tests: [
        { kind: 'test', path: 'a.test.js', titles: ['sets up'], line: 3 },
        { titles: ['logs in'] },
      ],
    })
    await expectFailure(project, found.command, 1)
    project.write({ '.testfilterrc': { assignTags: found.assignTags } })
    expect((await project.run({ env: { TESTFILTER_ORDER: 'reverse' } })).code).toBe(0)
  },
)

scenario(
  "a file's top level leaves state on disk, whatever the workers and the runner's own order",
  {
    jest: { maxWorkers: 2 },
    vitest: { maxWorkers: 2 },
    files: {
      'a.test.js': `${FS}${MARK}\n${passing('one')}`,
      'b.test.js': passing('two', 'three', 'four'),
      // The runners start with the largest file, and with those that have failed.
      'c.test.js': `${DISK_VICTIM}${passing('five', 'six', 'seven', 'eight')}`,
    },
  },
  async (project) => {
    const { code, stdout } = await project.cli([
      'bisect',
      '#victim',
      '--order',
      'alphabetical',
      '--',
      '--maxWorkers',
      '2',
    ])
    expect(stdout).toMatch(/^polluted: .*\n.*\n {2}\.\/a\.test\.js > one\n\n/)
    expect(stdout).toMatch(/top level.*\n {2}!\.\/a\.test\.js\n$/)
    expect(code).toBe(0)
    await expectFailure(project, lineAfter(stdout, 'To see it fail:'), 2)
    follow(project, stdout)
    const { statuses } = await project.run({ env: { TESTFILTER_ORDER: 'alphabetical' } })
    expect(statuses['c.test.js > victim']).toBe('passed')
  },
)

scenario(
  'without isolation, a test in one file breaks the loading of another',
  {
    only: 'vitest',
    vitest: { isolate: false, maxWorkers: 2 },
    files: {
      'a.test.js': `${passing('one')}test('leaks', () => { globalThis.dirty = true })`,
      'b.test.js': `if (globalThis.dirty) throw new Error('dirty')\n${passing('victim')}`,
    },
  },
  async (project) => {
    const found = await bisect(project, 'b.test.js', '--order', 'alphabetical')
    expect(found).toMatchObject({
      verdict: 'polluted',
      names: ['./a.test.js > leaks'],
      rule: '!./a.test.js > leaks',
    })
    expect(await project.paste(found.command)).toMatchObject({
      code: 1,
      output: expect.stringContaining('Error: dirty'),
    })
  },
)

scenario(
  "a suite's hook breaks the hook of another",
  {
    files: {
      'a.test.js': `let dirty = false
        describe('Db', () => { afterAll(() => { dirty = true }); ${passing('one', 'two')} })
        describe('Api', () => { beforeAll(() => { expect(dirty).toBe(false) }); ${passing('victim')} })
        ${passing('three', 'four')}`,
    },
  },
  async (project) => {
    expect(await bisect(project)).toMatchObject({
      verdict: 'polluted',
      target: { titles: ['Api', 'victim'] },
      tests: [{ titles: ['Db', expect.any(String)] }],
      rule: '!./a.test.js > Db',
    })
  },
)

scenario(
  'under a random order, the tag that keeps the declared one is the cure',
  {
    ...ONCE,
    files: {
      'a.test.js': `let dirty = false\n${VICTIM}${passing('one')}test('spoils', () => { dirty = true })`,
      '.testfilterrc': '!#one\n',
    },
  },
  async (project) => {
    const order = ['--order', 'random:1']
    const { stdout } = await project.cli(['bisect', '#victim', ...order, '--tags', '!slow'])
    expect(stdout).toMatch(/^polluted: .*\n.*\n {2}\.\/a\.test\.js > spoils\n\n/)
    expect(stdout).toContain(IS_WINDOWS ? '--tags "!slow"' : "--tags '!slow'")
    await expectFailure(project, lineAfter(stdout, 'To see it fail:'), 2)
    follow(project, stdout)
    expect(await project.cli(['run', ...order])).toMatchObject({
      code: 0,
      output: expect.stringContaining('2 passed'),
    })
  },
)

scenario(
  'nothing is blamed for a test that always fails, is flaky, or meets the state of an earlier run',
  {
    ...ONCE,
    files: {
      'a.test.js': `${FS}${passing('one')}
        test('broken', () => { throw new Error('no') })
        test('flaky', () => { fs.appendFileSync('../count', '.'); expect(fs.statSync('../count').size % 2).toBe(0) })`,
      'b.test.js': `${FS}test('spoils', () => { ${MARK} })\n${passing('two')}
        test('victim', () => { expect(fs.existsSync('../mark')).toBe(false) })`,
    },
  },
  async (project) => {
    const nothing = { code: 1, tests: [] }
    expect(await bisect(project, '#victim')).toMatchObject({ ...nothing, verdict: 'inconclusive' })
    expect(await bisect(project, '#flaky')).toMatchObject({ ...nothing, verdict: 'inconclusive' })
    expect(await bisect(project, '--select', 'a.test.js')).toMatchObject({
      ...nothing,
      verdict: 'independent',
      target: { titles: ['broken'] },
    })
  },
)

scenario(
  'a selector must name one test that runs',
  {
    ...ONCE,
    files: {
      'a.test.js': `${passing('adds', 'twin', 'twin', 'old')}test.skip('off', () => {})`,
      '.testfilterrc': '!#old\n',
    },
  },
  async (project) => {
    const mistakes = {
      '#addz': /no test .* matches #addz\n {2}did you mean .*adds\?/,
      '#twin': /#twin names 2 tests; .*file:line\n.*number 1 of 2/,
      '#old': /it is left out: !#old/,
      '#off': /the runner skips it/,
      '#"adds': /the command line/,
    }
    for (const [selector, message] of Object.entries(mistakes)) {
      const stderr = expect.stringMatching(message)
      expect(await project.cli(['bisect', selector])).toMatchObject({ code: 2, stdout: '', stderr })
    }
    expect(await project.cli(['bisect'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no test failed'),
    })
  },
)

scenario(
  'a step that hangs is ended, and the search goes on',
  {
    ...ONCE,
    files: {
      'a.test.js': `let dirty = false, ready = false
        test('spoils', () => { dirty = true })
        test('gets ready', () => { ready = true })
        test('waits', () => { while (!ready); })
        ${VICTIM}`,
    },
  },
  async (project) => {
    const stderr = expect.stringMatching(/with 1 test: it did not end in \d+ s/)
    expect(await bisect(project)).toMatchObject({
      verdict: 'polluted',
      names: ['./a.test.js > spoils'],
      stderr,
    })
  },
)

scenario(
  'Ctrl-C prints the fewest tests so far',
  {
    ...ONCE,
    files: {
      'a.test.js': `${FS}let dirty = false, count = 0
        ${passing('one', 'two')}
        test('spoils', () => { dirty = true; count++ })
        test('waits', () => { if (count === 0) { fs.writeFileSync('../waiting', ''); for (;;); } })
        ${VICTIM}`,
    },
  },
  async (project) => {
    const search = project.startInterruptible(['bisect'])
    await expect.poll(() => project.exists('../waiting'), { timeout: 100_000 }).toBe(true)
    search.pressCtrlC()
    const { code, stdout } = await search.exit
    expect(stdout).toMatch(/^interrupted: .*\nIt fails with 2 tests.*\n.*spoils\n.*waits\n\n/)
    expect(code).toBe(130)
    await expectFailure(project, lineAfter(stdout, 'To run it again:'), 3)
  },
)

scenario(
  "the runner's own shuffling is followed, and a culprit that fails does not end the command",
  {
    only: ({ name }) => ['jest@30.5', 'vitest@4.1'].includes(name),
    jest: { bail: 1 },
    vitest: { bail: 1 },
    files: {
      'a.test.js': `let dirty = false\n${VICTIM}test('spoils', () => { dirty = true; throw new Error('no') })`,
      '.testfilterrc': { rules: [] },
    },
  },
  async (project) => {
    const shuffle = project.pick({
      jest: ['--randomize', '--seed=2'],
      vitest: ['--sequence.shuffle.tests', '--sequence.seed=3'],
    })
    const { stdout } = await project.cli(['bisect', '#victim', '--', ...shuffle])
    expect(lineAfter(stdout, 'add to "rules" in .testfilterrc:')).toBe('"!./a.test.js > spoils"')
    const { output } = await project.paste(lineAfter(stdout, 'To see it fail:'))
    expect(output).toMatch(/Tests:? +2 failed/)
  },
)

scenario(
  'a test that ends the runner when it is alone is dependent',
  {
    ...ONCE,
    files: {
      'a.test.js': `let ready = false
        test('gets ready', () => { ready = true })
        test('victim', () => { if (!ready) process.exit(3) })`,
    },
  },
  async (project) => {
    const stderr = expect.stringContaining('alone: the runner ended with code 3')
    expect(await bisect(project, '#victim')).toMatchObject({
      verdict: 'dependent',
      names: ['./a.test.js > gets ready'],
      stderr,
    })
  },
)

scenario(
  'the culprit may be in another project',
  {
    only: ({ name }) => ['jest@30.5', 'vitest@4.1'].includes(name),
    jest: {
      projects: ['a', 'b'].map((name) => ({ displayName: name, rootDir: name, transform: {} })),
    },
    vitest: {
      projects: ['a', 'b'].map((name) => ({
        test: { name, root: name, globals: true, pool: 'threads' },
      })),
    },
    files: {
      'a/a.test.js': `${FS}${passing('one')}test('spoils', () => { ${MARK} })`,
      'b/b.test.js': DISK_VICTIM,
    },
  },
  async (project) => {
    const found = await bisect(project, '--order', 'alphabetical')
    expect(found).toMatchObject({
      verdict: 'polluted',
      target: { project: 'b' },
      tests: [{ project: 'a', selector: 'a/a.test.js > spoils' }],
    })
    await expectFailure(project, found.command, 2)
  },
)
