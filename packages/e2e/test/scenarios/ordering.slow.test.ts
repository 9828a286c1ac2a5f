import { expect } from 'vitest'
import { scenario, sorted, shareOneWorker } from '../harness/index.js'

shareOneWorker()

const files = { 'b.test.js': ['m', { S: ['y', 'x'] }, 'a'], 'a.test.js': ['2', '1'] }
const order = (name: string, env = {}) => ({ env: { TESTFILTER_ORDER: name, ...env } })
const last = (ran: string[]) => ran.map((name) => name.split(' > ').at(-1)).join(' ')

scenario(
  'alphabetical, reverse and listed order the files and each suite',
  { files },
  async (project) => {
    // The larger file is first in either runner's usual order, as long as nothing is cached.
    expect(last((await project.run(order('reverse'))).ran)).toBe('1 2 a x y m')
    expect(last((await project.run(order('alphabetical'))).ran)).toBe('1 2 a m x y')
    expect(
      last(
        (
          await project.select(
            'b.test.js#x, b.test.js > a, b.test.js#y, a.test.js',
            order('listed'),
          )
        ).ran,
      ),
    ).toBe('x y a 2 1')
  },
)

const letters = 'abcdefghij'.split('')

scenario(
  'a seed gives the same order again, whatever the workers do',
  {
    files: { 'a.test.js': letters, 'b.test.js': letters, 'c.test.js': letters },
  },
  async (project) => {
    const first = await project.run(order('random'))
    const [, seed] = /TESTFILTER_ORDER=random:(\d+)/.exec(first.stderr)!
    expect(first.ran).not.toEqual(sorted(first.ran))
    expect((await project.run(order(`random:${seed}`))).ran).toEqual(first.ran)
    const parallel = await project.run({ ...order(`random:${seed}`), args: ['--maxWorkers=2'] })
    const inFile = (ran: string[]) => ran.filter((name) => name.startsWith('b.'))
    expect(inFile(parallel.ran)).toEqual(inFile(first.ran))
  },
)

scenario(
  'files and tests can have orderings of their own, and fixed-order holds',
  {
    files: {
      ...files,
      'c.test.js': [{ 'Steps @fixed-order': ['first', 'second', 'third'] }, 'z'],
      'files.cjs': 'module.exports = (a, b) => b.path.localeCompare(a.path)',
      'tests.mjs': 'export default { orderItems: (items) => items.toReversed() }',
      '.testfilterrc': { order: { files: './files.cjs', tests: './tests.mjs' } },
    },
  },
  async (project) => {
    expect(last((await project.run()).ran)).toBe('z first second third a x y m 1 2')
  },
)

scenario(
  'an ordering that drops or repeats an item fails the run',
  {
    files: {
      ...files,
      'drops.cjs': 'module.exports = { orderItems: (items) => items.slice(1) }',
      'repeats.cjs':
        "module.exports = { orderItems: (items) => items[0].kind === 'file' ? items : [...items, items[0]] }",
    },
  },
  async (project) => {
    const dropped = await project.run(order('./drops.cjs'))
    expect(dropped.stderr).toMatch(/the ordering \.\/drops\.cjs removed \.\/[ab]\.test\.js/)
    expect(dropped).toMatchObject({ loaded: [], code: 1 })
    const repeated = await project.run(order('./repeats.cjs'))
    expect(repeated.stderr).toMatch(/the ordering \.\/repeats\.cjs duplicated/)
    expect(repeated).toMatchObject({ ran: [], code: 1 })
  },
)

scenario(
  'snapshots stay right under any order, with namesakes too',
  {
    files: {
      'a.test.js': `
      for (const n of [1, 2, 3]) test('same', () => { expect(n).toMatchSnapshot() })
      for (const n of [4, 5]) describe('Twin', () => { test('same', () => { expect(n).toMatchSnapshot() }) })
      test('other', () => { ran('other'); expect(6).toMatchSnapshot() })`,
    },
  },
  async (project) => {
    await project.run({ args: ['-u'] })
    expect(await project.run(order('reverse', { CI: 'true' }))).toMatchObject({
      code: 0,
      json: { snapshot: { matched: 6 } },
    })
  },
)

scenario("the runner's own shuffle wins", { files: { 'a.test.js': letters } }, async (project) => {
  const args = project.pick({
    jest: ['--randomize', '--seed=7'],
    vitest: ['--sequence.shuffle.tests', '--sequence.seed=7'],
  })
  const shuffled = await project.select('!#c', { args })
  const ordered = await project.select('!#c', { args, ...order('reverse') })
  expect(shuffled.ran).not.toEqual(sorted(shuffled.ran))
  expect(shuffled.ran).toHaveLength(9)
  expect(ordered.ran).toEqual(shuffled.ran)
  expect(ordered.stderr).toContain('note: the runner shuffles the tests')
})
