import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario, sorted } from '../harness/index.js'
import { REPOSITORY } from '../harness/install.js'
import { addOtherRunner } from '../harness/other-runner.js'
import { NO_LINKS } from '../harness/system.js'

const rulesFor = (own: string, other: string) => `
fallback: ${own}
rules:
  - { exclude: 'skipped.test.js > two', when: ${other}, reason: needs a mock }
  - { failing: 'failing.test.js > one', when: ${other} }
  - { exclude: 'moved.test.js > two', when: ${own} }
  - '!shared.test.js > two'
  - '!table.test.js > row ${other === 'jest' ? '7' : '%p*'}'
  - '!unloaded.test.js > initializationError: *'
`

scenario(
  'the fallback runs what the other runner does not run in full',
  { skip: NO_LINKS },
  async (project) => {
    const other = addOtherRunner(project)
    const [own, name] = [project.site.runner, other.site.runner]
    const title = other.pick({ jest: 'Jest', vitest: 'Vitest' })
    const isOther = other.pick({ jest: '!process.env.VITEST', vitest: 'process.env.VITEST' })
    const ignore = other.pick({
      jest: '--testPathIgnorePatterns ignored',
      vitest: '--exclude ignored.test.js',
    })
    project.write({
      '.testfilterrc': rulesFor(own, name),
      'package.json': { scripts: { test: `${name} ${ignore} && ${own}` } },
      'moved.test.js': ['one', 'two'],
      'shared.test.js': ['one', 'two'],
      'skipped.test.js': ['one', 'two'],
      'ignored.test.js': ['one'],
      'failing.test.js': `test('one', () => { if (${isOther}) throw new Error('no'); ran('failing') })`,
      'unloaded.test.js': `if (${isOther}) throw new Error('no'); test('one', () => { ran('unloaded') })`,
      'table.test.js': "test.each([7])('row %p', () => { ran('row') })",
    })
    const there = await other.run({ args: ignore.split(' ') })
    const here = await project.run({ env: { TESTFILTER_REPORT: 'here.json' } })
    expect([there.code, here.code]).toEqual([0, 0])
    expect(sorted(here.loaded)).toEqual(
      ['failing', 'ignored', 'skipped', 'table', 'unloaded'].map((file) => `${file}.test.js`),
    )
    expect(here.output).toContain(`testfilter: 2 files left to ${title}\n`)
    expect(sorted([...new Set([...there.ran, ...here.ran])])).toEqual([
      'failing',
      'ignored.test.js > one',
      'moved.test.js > one',
      'moved.test.js > two',
      'row',
      'shared.test.js > one',
      'skipped.test.js > one',
      'skipped.test.js > two',
      'unloaded',
    ])
    expect(JSON.parse(project.read('here.json')).files).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ path: 'skipped.test.js', heldBy: ['needs a mock'] }),
        expect.objectContaining({ path: 'ignored.test.js', heldBy: [`${title} does not take it`] }),
      ]),
    )

    project.write({ '.testfilterrc': `fallback: ${own}`, 'package.json': {} })
    const done = await project.run()
    expect(done).toMatchObject({ code: 0, loaded: [] })
    expect(done.output).toContain(`${own} and the key "fallback" can be removed`)
  },
)

scenario(
  'the fallback refuses a missing runner, and keeps every file from one that cannot start',
  { skip: NO_LINKS, files: { 'a.test.js': ['one'] } },
  async (project) => {
    project.write({ '.testfilterrc': `fallback: ${project.site.runner}` })
    const refused = await project.run()
    expect(refused).toMatchObject({ code: 1, ran: [] })
    expect(refused.output).toMatch(/leaves files to (Jest|Vitest), which is not installed/)

    const other = addOtherRunner(project)
    const config = other.pick({ jest: 'jest.config.cjs', vitest: 'vitest.config.mjs' })
    project.write({ [config]: 'throw new Error("broken")' })
    const kept = await project.run()
    expect(kept).toMatchObject({ code: 0, ran: ['a.test.js > one'] })
    expect(kept.output).toMatch(/no file is left to \w+, since it cannot start: .*broken/)
  },
)

scenario(
  'the fallback keeps every file if the other runner would pick among them',
  { skip: NO_LINKS, files: { 'a.test.js': ['one', 'two'] } },
  async (project) => {
    const other = addOtherRunner(project)
    const expectKept = async (script: string, why: string, env = {}, args: string[] = []) => {
      project.write({
        'package.json': { scripts: { test: `${script} && ${project.site.runner}` } },
      })
      const { code, ran, output } = await project.run({ env, args })
      expect({ code, ran }).toEqual({ code: 0, ran: ['a.test.js > one', 'a.test.js > two'] })
      expect(output).toContain(`, since ${why}`)
    }
    const name = other.site.runner
    project.write({ '.testfilterrc': `fallback: ${project.site.runner}` })
    await expectKept(`${name} --shard=2/2`, 'its script has --shard=2/2')

    const own = project.site.runner
    await expectKept(`${name} && LEGACY=1 ${own}`, 'its script does not set LEGACY', {
      LEGACY: '1',
    })
    const args = [project.pick({ jest: '--env=node', vitest: '--mode=production' })]
    await expectKept(name, "this run's config or", {}, args)

    project.write({
      'package.json': { scripts: { test: name, ci: `${name} --shard=1/2 && npm run own`, own } },
    })
    const inScript = await project.run({ env: { npm_lifecycle_event: 'own' } })
    expect(inScript.output).toContain('since its script has --shard=1/2')
    const only = project.pick({ jest: '--selectProjects', vitest: '--project' })
    project.write({ 'package.json': { scripts: { test: `${name} && ${own} ${only} src` } } })
    expect((await project.run()).output).toContain("since this run's config or")

    other.configure({
      jest: { onlyFailures: true },
      vitest: { projects: [{ test: { name: 'unit', testNamePattern: 'one' } }] },
    })
    await expectKept(name, other.pick({ jest: 'it picks files by', vitest: 'it picks tests by' }))
  },
)

scenario(
  'the fallback keeps a file whose tags may differ between the runners',
  { skip: NO_LINKS },
  async (project) => {
    const other = addOtherRunner(project)
    project.write({
      '.testfilterrc': `fallback: ${project.site.runner}\ntags: '!slow'\nrequires: { db: ${project.site.runner} }`,
      'plain.test.js': "test.each(['@fast', '@db'])('%s', (tag) => { ran(tag) })",
      // One runner quotes the value, and then it is no tag.
      'quoted.test.js': "test.each([{ tag: '@slow' }])('$tag', () => { ran('quoted') })",
      'late.test.js': "test('one', () => { ran('late') })\n// @module" + '-tag slow',
    })
    for (const each of [project, other]) each.configure({ vitest: { strictTags: false } })
    expect((await project.run()).ran).toContain('@db')

    project.write({ '.testfilterrc': `fallback: ${project.site.runner}\ntags: '!slow'` })
    const { code, loaded, output } = await project.run()
    expect([code, sorted(loaded)]).toEqual([0, ['late.test.js', 'quoted.test.js']])
    expect(output).toContain('1 file left to')
  },
)

scenario(
  "Jest keeps a file with a done callback, and leaves Vitest's snapshots alone",
  {
    only: 'jest',
    skip: NO_LINKS,
    files: {
      '.testfilterrc': 'fallback: jest',
      'waits.test.js': "test('one', (done) => { ran('waits'); done() })",
      'moved.test.js':
        "test('one', () => new Promise((done) => done(expect(1).toMatchSnapshot())))",
    },
  },
  async (project) => {
    const other = addOtherRunner(project)
    const guide = readFileSync(join(REPOSITORY, 'docs/jest-to-vitest.md'), 'utf8')
    project.write({ 'vitest.config.mjs': /title=vitest.config.mjs\n([^]*?)\n```/.exec(guide)![1] })
    expect((await other.run({ args: ['moved'] })).code).toBe(0)
    expect(await project.run({ args: ['-u'] })).toMatchObject({ ran: ['waits'], code: 0 })
    expect(project.read('moved.test.js.vitest-snap')).toContain('exports[`one 1`] = `1`')
  },
)
