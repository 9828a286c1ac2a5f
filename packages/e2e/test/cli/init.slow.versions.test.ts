import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

const NOT_SET_UP = { code: 0, stderr: expect.stringContaining('no rule applies until') }

scenario(
  "init writes a config that changes nothing, ignores the local file, edits the runner's config, and can be repeated",
  { plugin: false, files: { 'a.test.js': ['one', 'two'], '.gitignore': 'dist\r\nnode_modules' } },
  async (project) => {
    const name = project.pick({ jest: 'jest.config.cjs', vitest: 'vitest.config.mjs' })
    const before = project.read(name)
    const { stdout, code } = await project.cli(['init', '--no-edit'])
    expect(stdout).toContain(`'testfilter/${project.site.runner}'`)
    expect(stdout).not.toContain(project.pick({ jest: 'vitest', vitest: 'jest' }))
    expect([code, project.read(name)]).toEqual([0, before])

    expect((await project.cli(['init'])).stdout).toMatch(/^Changed [^]*\n\+ .*testfilter\//)
    expect(await project.select('#one')).toMatchObject({ code: 0, ran: ['a.test.js > one'] })
    project.write({ '.testfilterrc': '!mine\n' })
    expect(await project.cli(['init'])).toMatchObject({
      code: 0,
      stderr: 'testfilter: kept .testfilterrc\n',
      stdout: `${name} has testfilter in it already.\n`,
    })
    expect(project.read('.testfilterrc')).toBe('!mine\n')
    expect(project.read('.gitignore')).toBe('dist\r\nnode_modules\r\n.testfilterrc.local\r\n')
  },
)

scenario(
  'init creates a config beside package.json',
  { plugin: false, files: { 'src/broken.test.js': "throw new Error('no')" } },
  async (project) => {
    const { runner } = project.site
    rmSync(
      join(project.root, project.pick({ jest: 'jest.config.cjs', vitest: 'vitest.config.mjs' })),
    )
    project.write({ 'package.json': { scripts: { test: `MODE=fast ${runner} --bail=1` } } })
    expect((await project.cli(['init'], { cwd: 'src' })).stderr).toContain('wrote ../.testfilterrc')
    expect((await project.run()).output).toContain('initializationError: no')
  },
)

scenario(
  'init takes back a line that has no effect, displaces something, or keeps the runner from starting',
  {
    plugin: false,
    files: {
      'a.test.js': "test('one', () => {})\ntest('two', () => { throw new Error('no') })",
      'mine.cjs': "module.exports = class { sort(all) { console.error('by mine'); return all } }",
      'preset/jest-preset.json': { testSequencer: '<rootDir>/mine.cjs' },
    },
  },
  async (project) => {
    const name = project.pick({ jest: 'jest.config.cjs', vitest: 'vitest.config.mjs' })
    const strict =
      "const strict = (config) => { if (Object.keys(config).length) throw new Error('unknown key'); return config }\n"
    const configs = project.pick({
      jest: [
        [
          'const config = {}\nmodule.exports = config\ndelete config.testSequencer',
          'has no effect',
        ],
        [`${strict}module.exports = strict({})`, 'unknown key'],
        ["module.exports = { preset: './preset/jest-preset.json' }", 'would displace ./mine.cjs'],
      ],
      vitest: [
        ['const base = { plugins: [] }\nexport default { ...base }', 'has no effect'],
        [`${strict}export default strict({})`, 'unknown key'],
        ["export default Object.assign({ plugins: [{ name: 'vue' }] }, {})", 'would displace vue'],
      ],
    })
    let stdout = ''
    for (const [text, why] of configs) {
      project.write({ [name]: text })
      const answer = await project.cli(['init'])
      stdout = answer.stdout
      expect(answer).toMatchObject(NOT_SET_UP)
      expect(stdout).toMatch(
        new RegExp(`^${name} is left as it is, because .*${why}[^]*'testfilter/`),
      )
      expect(project.read(name)).toBe(text)
    }
    if (!project.isJest) return

    const [key, sequencer] = stdout.match(/(?<=^ {2}).*/gm) ?? []
    project.write({
      [name]: `module.exports = { preset: './preset/jest-preset.json', ${key} }`,
      '.testfilterrc': `${project.read('.testfilterrc')}${sequencer}\n`,
    })
    expect(await project.select('#one')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('by mine'),
    })
  },
)

scenario(
  'init edits the config that the runner loads from there, and none for a script that it cannot read',
  { plugin: false },
  async (project) => {
    const { runner, version } = project.site
    const name = project.pick({ jest: 'jest.config.cjs', vitest: 'vitest.config.mjs' })
    const empty = project.pick({ jest: 'module.exports = {}', vitest: 'export default {}' })
    const tests = "test('one', () => {})\ntest('two', () => { throw new Error('no') })"
    const init = async (cwd: string, ...args: string[]) =>
      (await project.cli(['init', '--runner', runner, ...args], { cwd })).stdout.split('\n')[0]
    project.write({
      [name]: empty,
      [`app/${name}`]: empty,
      'app/src/main.js': '',
      'inner/package.json': {},
      'inner/a.test.js': tests,
      'wrapped/package.json': {
        scripts: { test: 'node test.js', unit: `KIND=unit ${runner} --config config/${name}` },
      },
      [`wrapped/config/${name}`]: `if (process.env.KIND !== 'unit') throw new Error('no kind')\n${empty}`,
    })

    expect(await init('app/src')).toBe(`Changed ../${name}:`)
    expect(await init('wrapped')).toMatch(/^Cannot tell which config .* the "test" script/)
    expect(await init('wrapped', '--script', 'unit')).toBe(`Changed config/${name}:`)
    expect([project.read(name), project.exists(`wrapped/${name}`)]).toEqual([empty, false])

    const looksUp = !project.isJest && version < 5
    expect(await init('inner')).toBe(looksUp ? `Changed ../${name}:` : `Created ${name}:`)
    const args = project.isJest ? [] : ['--globals']
    expect((await project.select('#one', { cwd: 'inner', args })).code).toBe(0)
  },
)

scenario(
  'an init that is interrupted while it asks leaves the config as it was',
  { plugin: false, only: 'jest' },
  async (project) => {
    const text = `const config = {}
      if (config.testSequencer) require('node:fs').writeFileSync('asked', ''), Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)
      module.exports = config`
    project.write({ 'jest.config.cjs': text })
    const started = project.startInterruptible(['init'])
    await expect.poll(() => project.exists('asked'), { timeout: 60_000 }).toBe(true)
    started.pressCtrlC()
    expect([(await started.exit).code, project.read('jest.config.cjs')]).toEqual([130, text])
  },
)

scenario(
  'init asks as the script that starts the runner, and says so if it cannot add the line',
  { plugin: false },
  async (project) => {
    const { runner } = project.site
    const name = project.pick({ jest: 'jest.config.cjs', vitest: 'vitest.config.mjs' })
    const text = `const config = {}
    if (process.env.npm_lifecycle_event === 'unit') delete config.testSequencer, delete config.plugins
    ${project.pick({ jest: 'module.exports =', vitest: 'export default' })} config`
    const scripts = { test: 'npm run unit', unit: runner, other: runner, wrapped: 'node test.js' }
    project.write({ [name]: text, 'package.json': { scripts } })
    const init = (...args: string[]) => project.cli(['init', '--runner', runner, ...args])

    expect(await init()).toMatchObject({
      ...NOT_SET_UP,
      stdout: expect.stringContaining('has no effect'),
    })
    expect([project.read(name), project.exists('.testfilterrc')]).toEqual([text, true])
    expect(await init('--script', 'wrapped')).toMatchObject(NOT_SET_UP)
    expect(await init('--script', 'other')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^Changed/),
    })
  },
)
