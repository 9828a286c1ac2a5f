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
