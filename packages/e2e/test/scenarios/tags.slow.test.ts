import { expect } from 'vitest'
import { MODULE_TAG, scenario, sorted, sourceOf, shareOneWorker } from '../harness/index.js'

shareOneWorker()

const tagged = {
  'titles.test.js': [
    'plain',
    'quick @smoke',
    { 'Sync @slow': ['uploads', 'on a tablet @device=tablet'] },
    'imports @scope/pkg',
  ],
  'group.test.js': `/**\n * @group unit/db\n * @group slow\n */\n${sourceOf('group.test.js', ['queries'])}`,
  'frozen.test.js': ['small input', 'large input'],
  '.testfilterrc': { assignTags: { slow: ['**#large *'], legacy: 'frozen.test.js' } },
}
const titles = (ran: string[]) => sorted(ran.map((name) => name.split(' > ').at(-1)!))

for (const [tags, wanted] of Object.entries({
  'slow & !legacy': ['on a tablet @device=tablet', 'queries', 'uploads'],
  'smoke || device=tab* || unit': ['on a tablet @device=tablet', 'queries', 'quick @smoke'],
  'none() or (legacy and not slow)': ['imports @scope/pkg', 'plain', 'small input'],
})) {
  scenario(`tags of every source: ${tags}`, { files: tagged }, async (project) => {
    expect(titles((await project.run({ env: { TESTFILTER_TAGS: tags } })).ran)).toEqual(wanted)
  })
}

scenario(
  'a file that its docblock or assigned tags rule out is not loaded',
  { files: tagged },
  async (project) => {
    const run = await project.run({
      env: { TESTFILTER_TAGS: '!unit & !legacy', TESTFILTER_SCAN: '0' },
    })
    expect(run.loaded).toEqual(['titles.test.js'])
  },
)

scenario('a misspelt tag fails with a near miss', { files: tagged }, async (project) => {
  const run = await project.run({ env: { TESTFILTER_TAGS: 'smoek' } })
  expect(run.stderr).toContain('No tests found matching tags: smoek\n  did you mean the tag smoke?')
  expect(run.code).toBe(1)
})

scenario(
  "Vitest's own tags count",
  {
    only: ({ runner, version }) => runner === 'vitest' && version >= 4.1,
    vitest: { tags: [{ name: 'db' }, { name: 'late' }] },
    files: {
      'a.test.js': `
      describe('Store', { tags: ['db'] }, () => { test('saves', () => { ran('saves') }) })
      test('own', { tags: 'db' }, () => { ran('own') })
      test('plain', () => { ran('plain') })`,
      'b.test.js': `test('late', () => { ran('late') })\n/** ${MODULE_TAG} late */`,
    },
  },
  async (project) => {
    expect(sorted((await project.run({ env: { TESTFILTER_TAGS: 'db | late' } })).ran)).toEqual([
      'late',
      'own',
      'saves',
    ])
  },
)

const devices = {
  'a.test.js': ['types @keyboard', 'taps'],
  'b.test.js':
    "beforeAll(() => { ran('hook') })\ntest('presses @keyboard', () => { ran('presses') })",
  '.testfilterrc': { requires: { keyboard: 'env.HAS_KEYBOARD' }, strict: true },
}

scenario(
  'a test whose requirement is not met is skipped, with that reason',
  { files: devices },
  async (project) => {
    const without = await project.run()
    expect(without).toMatchObject({ ran: ['a.test.js > taps'], code: 0 })
    expect(without.stderr).toContain(
      'skipped: keyboard requires env.HAS_KEYBOARD, which does not hold (.testfilterrc:3)',
    )
    expect(await project.select('b.test.js')).toMatchObject({ ran: [], code: 0 })
    expect((await project.run({ env: { HAS_KEYBOARD: '1' } })).ran).toHaveLength(4)
  },
)

scenario(
  'a file that a requirement rules out lets its own tests pass, but not a typo',
  {
    files: {
      'a.test.js': ['taps'],
      'b.test.js': ['types'],
      '.testfilterrc': {
        assignTags: { keyboard: 'b.test.js' },
        requires: { keyboard: 'env.HAS_KEYBOARD' },
      },
    },
  },
  async (project) => {
    expect(await project.select('#types')).toMatchObject({ loaded: [], code: 0 })
    expect(await project.select('#typo')).toMatchObject({ loaded: [], code: 1 })
  },
)

scenario(
  'a probe is called once a run, and only if its term is used',
  {
    jest: { maxWorkers: 2 },
    vitest: { maxWorkers: 2 },
    files: {
      'a.test.js': ['queries @db', 'adds'],
      'b.test.js': ['migrates @db', 'other'],
      'docker.ts':
        "export default async (): Promise<boolean> => { console.error('probing'); return false }",
      'unused.cjs': "module.exports = () => { throw new Error('called') }",
      '.testfilterrc': {
        conditions: { docker: './docker.ts', unused: './unused.cjs' },
        requires: { db: 'docker' },
        rules: [
          { exclude: '#other', when: `!docker & node>=20 & (jest | vitest)` },
          { exclude: '#adds', when: 'node<18' },
        ],
      },
    },
  },
  async (project) => {
    const run = await project.run()
    expect(run.ran).toEqual(['a.test.js > adds'])
    expect(run.stderr.match(/probing/g)).toHaveLength(1)
  },
)

scenario(
  'an unknown profile or condition, a throwing probe and a missing module are named',
  {
    files: {
      'a.test.js': ['one'],
      'probe.cjs': "module.exports = () => { throw new Error('no socket') }",
      '.testfilterrc': {
        conditions: { docker: './probe.cjs' },
        requires: { db: 'docker', gpu: 'windows' },
        filters: ['./gone.js'],
      },
    },
  },
  async (project) => {
    const run = await project.run({ env: { TESTFILTER_PROFILE: 'nightly' } })
    for (const text of [
      'unknown profile "nightly"',
      'unknown condition "windows"',
      'the probe "docker" threw: no socket',
      'cannot find the module ./gone.js',
    ]) {
      expect(run.stderr).toContain(text)
    }
    expect(run).toMatchObject({ loaded: [], code: 1 })
  },
)
