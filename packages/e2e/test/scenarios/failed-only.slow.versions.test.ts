import { renameSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario, sorted } from '../harness/index.js'

const env = { TESTFILTER_FAILED: '1' }
const failing = (title: string, name: string) =>
  `test(${title}, () => { ran('${name}'); throw new Error('no') })\n`

scenario(
  'a shard reruns its own failures',
  {
    files: Object.fromEntries(
      ['a', 'b', 'c', 'd'].map((name) => [
        `${name}.test.js`,
        `test('fails', () => { ran('${name}'); expect(process.env.BREAK).not.toBe('${name}') })`,
      ]),
    ),
  },
  async (project) => {
    const shard = (index: number, more: object) =>
      project.run({ args: [`--shard=${index}/2`], env: { ...more } })
    // With no record, failed-only runs all that the shard has.
    const unknown = await shard(2, env)
    expect(unknown.stderr).toContain('it is unknown which tests failed, so all of them run')
    expect(unknown.ran).toHaveLength(2)
    expect(await shard(2, env)).toMatchObject({ ran: [], code: 0 })

    const [BREAK] = unknown.ran
    expect((await shard(2, { BREAK })).code).toBe(1)
    expect(await shard(2, { BREAK, ...env })).toMatchObject({ ran: [BREAK], code: 1 })
  },
)

scenario(
  'a failure that matches no test reruns its file, and one whose file is gone reruns all',
  {
    files: {
      'a.test.js': failing('`seed ${Math.random()}`', 'seeded') + "test('b', () => { ran('b') })",
      'c.test.js': ['c'],
    },
  },
  async (project) => {
    await project.run()
    // A run of another test of the file must not forget the failure.
    expect((await project.select('#b')).code).toBe(0)
    expect(await project.run({ env })).toMatchObject({ ran: ['seeded', 'b'], code: 1 })
    renameSync(join(project.root, 'a.test.js'), join(project.root, 'moved.test.js'))
    const all = await project.run({ env })
    expect([sorted(all.ran), all.code]).toEqual([['b', 'c.test.js > c', 'seeded'], 1])
  },
)

scenario(
  'after a run that bailed out or never began, failed-only runs what was not reached',
  {
    files: {
      'a.test.js': "test('a', () => { ran('a'); expect(process.env.BREAK).not.toBe('a') })",
      'b.test.js': "test('b', () => { ran('b') })",
      'global.cjs':
        "module.exports = () => { if (process.env.BREAK === 'setup') throw new Error('no') }",
    },
    jest: { globalSetup: './global.cjs' },
    vitest: { globalSetup: './global.cjs' },
  },
  async (project) => {
    for (const BREAK of ['a', 'setup']) {
      const first = await project.run({
        args: [project.pick({ jest: '--bail', vitest: '--bail=1' })],
        env: { BREAK, TESTFILTER_ORDER: 'alphabetical' },
      })
      expect(first.code).toBe(1)
      expect(sorted((await project.run({ env })).ran)).toEqual(['a', 'b'])
    }
  },
)

const failsIn = `test('t', () => { ran(globalThis.where); expect(where).not.toBe('bad') })`
const wheres = Object.fromEntries(
  ['good', 'bad'].map((name) => [`${name}.cjs`, `globalThis.where = '${name}'`]),
)

scenario(
  "a pass under one of the runner's configs does not erase a failure under another",
  { files: { ...wheres, 'a.test.js': failsIn, 'b.test.js': ['fine'] } },
  async (project) => {
    const name = project.pick({ jest: 'jest.config.cjs', vitest: 'vitest.config.mjs' })
    for (const where of ['good', 'bad']) {
      const setup = [project.setupFile, `./${where}.cjs`]
      project.configure({ jest: { setupFilesAfterEnv: setup }, vitest: { setupFiles: setup } })
      project.write({ [`${where}.${name}`]: project.read(name) })
    }
    const under = (where: string) => project.run({ args: [`--config=${where}.${name}`], env })
    expect((await under('bad')).code).toBe(1)
    // No run under this config is on record.
    expect(sorted((await under('good')).ran)).toEqual(['b.test.js > fine', 'good'])
    expect(await under('good')).toMatchObject({ ran: [], code: 0 })
    expect(await under('bad')).toMatchObject({ ran: ['bad'], code: 1 })
  },
)

scenario(
  'a run under another profile or value of `matrix` does not erase a failure',
  {
    files: {
      '.testfilterrc': { matrix: ['DB'], profiles: { lax: { rules: [{ flaky: '#t' }] } } },
      'a.test.js': "test('t', () => { ran('t'); expect(process.env.DB).not.toBe('pg') })",
    },
  },
  async (project) => {
    const under = (more: object) => project.run({ env: { ...env, ...more } })
    expect((await under({ DB: 'pg' })).code).toBe(1)
    expect(await under({ DB: 'sqlite' })).toMatchObject({ ran: ['t'], code: 0 })
    expect(await under({ DB: 'pg', TESTFILTER_PROFILE: 'lax' })).toMatchObject({ code: 0 })
    expect(await under({ DB: 'pg' })).toMatchObject({ ran: ['t'], code: 1 })
  },
)

scenario(
  'a pass in one project without a name does not erase a failure in another',
  { only: 'jest', files: { ...wheres, 'a.test.js': failsIn, 'b.test.js': ['fine'] } },
  async (project) => {
    for (const order of [
      ['bad', 'good'],
      ['good', 'bad'],
    ]) {
      const projects = order.map((where) => ({
        transform: {},
        setupFilesAfterEnv: [project.setupFile, `./${where}.cjs`],
      }))
      project.configure({ jest: { projects } })
      await project.run({ env })
      const again = await project.run({ env })
      expect([sorted(again.ran), again.code]).toEqual([['bad', 'good'], 1])
    }
  },
)

scenario(
  'a shard runs the whole of a file that last ran in another, whose record it may not have',
  { files: { 'a.test.js': ['fine'], 'b.test.js': failing("'b'", 'b') } },
  async (project) => {
    const first = (a: number, b: number) => {
      project.write({ 'times.json': { version: 1, files: { 'a.test.js': a, 'b.test.js': b } } })
      return project.run({
        args: ['--shard=1/2'],
        env: { ...env, TESTFILTER_DURATIONS: 'times.json' },
      })
    }
    expect(await first(9, 1)).toMatchObject({ ran: ['a.test.js > fine'], code: 0 })
    expect(await first(9, 1)).toMatchObject({ ran: [], code: 0 })
    expect(await first(1, 9)).toMatchObject({ ran: ['b'], code: 1 })
  },
)
