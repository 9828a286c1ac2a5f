import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario } from '../harness/index.js'
import { NO_LINKS } from '../harness/system.js'

const STAYS = `never: ["#deletes"]
rules:
  - "!#broken" # Not yet.
  - "!#spoils"
  - failing: "#known"
  - { slow: "#crawls", timeout: 1m }
  - retry: "#stumbles"
  - retry: "#steady"
`
const GOES = `  # Mended.
  - "!#mended"
  - failing: "#fixed"
  - slow: "#quick"
  - "!gone.test.js"
`

scenario(
  'prune takes out what is mended, stale or not needed, and keeps what a green run needs',
  {
    files: {
      '.testfilterrc': STAYS + GOES,
      'a.test.js': `
        let isSpoiled = false
        let tries = 0
        test('deletes', () => { ran('deletes') })
        test('broken', () => { throw new Error('no') })
        test('known', () => { throw new Error('no') })
        test('mended', () => { expect(1).toBe(1) })
        test('fixed', () => {})
        test('stumbles', () => { expect(tries++).toBe(1) })
        test('steady', () => {})
        test('spoils', () => { isSpoiled = true })
        test('victim', () => { expect(isSpoiled).toBe(false) })`,
      'b.test.js': `
        test('crawls', () => new Promise((resolve) => setTimeout(resolve, 100)), 50)
        test('quick', () => {}, 60000)`,
    },
  },
  async (project) => {
    const { code, stdout, ran } = await project.cli(['prune'])
    expect(project.read('.testfilterrc')).toBe(STAYS)
    expect({ code, ran }).toEqual({ code: 0, ran: [] })
    expect(stdout).toMatch(/^kept !#spoils .*: without it, .\/a.test.js > victim fails/m)
    expect(stdout).toMatch(/^kept retry: #steady .*takes 10 passes/m)
    expect((await project.run({ env: { TESTFILTER_STRICT: '1' } })).code).toBe(0)
  },
)

scenario(
  'prune --dry-run changes nothing, and a test that ends the process holds back no other rule',
  {
    only: 'jest',
    files: {
      '.testfilterrc': '!#exits\n!#mended\n',
      'a.test.js': "test('exits', () => { process.kill(process.pid, 'SIGKILL') })",
      'b.test.js': "test('mended', () => { expect(1).toMatchSnapshot() })",
      'c.test.js': ['passes'],
    },
  },
  async (project) => {
    expect(await project.cli(['prune', '--dry-run', '--strict'])).toMatchObject({
      code: 1,
      stdout: 'would remove !#mended (.testfilterrc:2)\n',
      stderr: expect.not.stringContaining('not judged'),
    })
    expect(project.read('.testfilterrc')).toBe('!#exits\n!#mended\n')
    expect(project.exists('__snapshots__')).toBe(false)
  },
)

scenario(
  'prune keeps the rule of a test whose snapshot CI would miss',
  {
    files: {
      '.testfilterrc': '!#shows\n',
      'a.test.js': "test('shows', () => { expect(1).toMatchSnapshot() }); test('passes', () => {})",
    },
  },
  async (project) => {
    const { stderr } = await project.cli(['prune'], { env: { CI: '1' } })
    expect(stderr).toContain('no rule can go')
  },
)

scenario(
  'baseline and prune keep a file true from the reports of two platforms, and refuse bad ones',
  {
    files: {
      'a.test.js': `
        const unless = (name) => { if (process.env.BROKEN.includes(name)) expect(4).toBe(3) }
        test('passes', () => { ran('passes') })
        test('paths', () => unless('paths'))
        test('clock', () => unless('clock'))`,
    },
  },
  async (project) => {
    const report = async (platform: string, BROKEN: string) => {
      const file = `reports/${platform}.json`
      await project.run({ env: { BROKEN, TESTFILTER_REPORT: file, TESTFILTER_EXCLUDED: 'too' } })
      const made = JSON.parse(project.read(file))
      project.write({ [file]: { ...made, facts: { ...made.facts, platform } } })
      return made
    }
    const made = await report('linux', 'clock')
    await report('win32', 'clock paths')

    const first = {
      ...made,
      facts: undefined,
      files: undefined,
      rules: undefined,
      ending: undefined,
    }
    const bad = {
      'cut.json': project.read('reports/linux.json').slice(0, 200),
      'later.json': { ...made, version: 2 },
      'other.json': { ...made, package: 'other' },
      'first.json': first,
    }
    project.write(bad)
    for (const [index, name] of Object.keys(bad).entries()) {
      const args = [index % 2 ? 'prune' : 'baseline', '--from', 'reports', '--from', name]
      expect(await project.cli(args)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining(name),
      })
    }
    expect(project.exists('known-issues.txt')).toBe(false)

    expect(await project.cli(['baseline', '--from', 'reports'])).toMatchObject({
      code: 0,
      loaded: [],
    })
    const rulesOf = () =>
      project.read('known-issues.txt').replace(/ # expected .*4.*|, reason: 'expected .*4.*'/g, '')
    const paths = "{ exclude: './a.test.js > paths', when: win32 }\n"
    expect(rulesOf()).toBe(`!./a.test.js > clock\n${paths}`)

    await report('win32', 'paths')
    expect(await project.cli(['prune', '--from', 'reports'])).toMatchObject({ code: 0, loaded: [] })
    expect(rulesOf()).toBe(`{ exclude: './a.test.js > clock', when: linux }\n${paths}`)
  },
)

scenario(
  'prune and baseline leave a file that they reach by a link out of the package',
  {
    only: 'jest',
    skip: NO_LINKS,
    files: { 'a.test.js': ['one'], '../shared.txt': '!other-package.test.js > one\n' },
  },
  async (project) => {
    symlinkSync(join(project.root, '../shared.txt'), join(project.root, '.testfilterrc'))
    expect((await project.cli(['prune'])).stdout).toContain('other configs may use its file')
    expect((await project.cli(['baseline'])).stderr).toContain('which others may use')
    expect(project.read('../shared.txt')).toBe('!other-package.test.js > one\n')
  },
)

scenario(
  'prune in one package keeps a rule of the root whose <rootDir> may stand for another',
  {
    only: 'jest',
    files: {
      '.testfilterrc': "never: ['<rootDir>/db/']\n",
      'a/package.json': { jest: { transform: {}, watchman: false } },
      'a/a.test.js': "test('one', () => {})",
      'b/db/wipe.test.js': '',
    },
  },
  async (project) => {
    expect((await project.cli(['prune'], { cwd: 'a' })).stdout).toMatch(/^kept .*other packages/)
    expect(project.read('.testfilterrc')).toBe("never: ['<rootDir>/db/']\n")
  },
)
