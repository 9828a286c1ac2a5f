import { expect } from 'vitest'
import { scenario, sorted, type Project } from './harness/index.js'
import { generateFiles } from './scan-generator.js'

const WANTED = `test('wanted', () => { ran('wanted') })`
const OTHER = `test('other', () => { ran('other') })`
// Vitest would take the pragma, spelled whole, for a tag of this file.
const MODULE_TAG = ['@module', 'tag'].join('-')
const hidden = (name: string) => `test('wanted', () => { ran('${name}') })`

/** A test file that shows only another test, and loads a module in the runner's usual way. */
function loading(project: Project, specifier: string) {
  return `${project.isJest ? `require('${specifier}')` : `import '${specifier}'`}\n${OTHER}`
}

scenario(
  'a selection by title loads only the files that may hold it',
  {
    files: {
      'exact.test.js': [{ Cart: ['adds 2', 'removes'] }],
      'suite.test.js': [{ 'adds 2': ['inside'] }],
      'computed.test.js':
        'for (const n of [1, 2]) test(`adds ${n}`, () => { ran(`computed ${n}`) })',
      'other.test.js': ['adds 22'],
      'table.test.js': `test.each([1, 3])('adds %i', () => { ran('table') })`,
      'broken.test.js': `${OTHER}\nthrow new Error('cannot load')`,
    },
  },
  async (project) => {
    const on = await project.select('#adds 2')
    expect(sorted(on.loaded)).toEqual(['computed.test.js', 'exact.test.js', 'suite.test.js'])
    expect(sorted(on.ran)).toEqual([
      'computed 2',
      'exact.test.js > Cart > adds 2',
      'suite.test.js > adds 2 > inside',
    ])
    expect(on.stderr).toMatch(/3 .*scan/)
    expect(on.code).toBe(0)

    project.write({ 'other.test.js': ['adds 2'] })
    expect((await project.select('#adds 2')).ran).toContain('other.test.js > adds 2')
  },
)

scenario(
  'an inclusion among the rules loads only the excluded files that may hold it',
  {
    files: {
      '.testfilterrc': '!old\n**#smoke\n',
      'old/a.test.js': ['smoke', 'other'],
      'old/b.test.js': ['other'],
      'new.test.js': ['other'],
    },
  },
  async (project) => {
    const run = await project.run()
    expect(sorted(run.loaded)).toEqual(['new.test.js', 'old/a.test.js'])
    expect(sorted(run.ran)).toEqual(['new.test.js > other', 'old/a.test.js > smoke'])
  },
)

scenario(
  'tags of every source are found',
  {
    files: {
      '.testfilterrc.json': { assignTags: { smoke: ['**#chosen'] } },
      'title.test.js': ['a @smoke', 'b'],
      'suite.test.js': [{ 'Cart @smoke': ['a'] }],
      'docblock.test.js': `/** @group smoke */\ntest('a', () => { ran('docblock') })`,
      'assigned.test.js': ['chosen', 'b'],
      'computed.test.js': "test(`a ${['@', 'smoke'].join('')}`, () => { ran('computed') })",
      'other.test.js': ['smoke @slow'],
    },
  },
  async (project) => {
    const expected = [
      'assigned.test.js > chosen',
      'computed',
      'docblock',
      'suite.test.js > Cart @smoke > a',
      'title.test.js > a @smoke',
    ]
    if (!project.isJest && project.site.version >= 4.1) {
      project.configure({ vitest: { tags: [{ name: 'smoke' }, { name: 'slow' }] } })
      project.write({
        'option.test.js': `describe('s', { tags: 'smoke' }, () => test('a', () => { ran('option') }))`,
        'late.test.js': `test('a', () => { ran('late') })\n/** ${MODULE_TAG} smoke */`,
        'other.test.js': `test('smoke', { tags: ['slow'] }, () => { ran('other') })`,
      })
      expected.push('option', 'late')
    }
    const run = await project.run({ env: { TESTFILTER_TAGS: 'smoke' } })
    expect(sorted(run.ran)).toEqual(sorted(expected))
    expect(run.loaded).not.toContain('other.test.js')
  },
)

scenario(
  'imports are followed through aliases, packages and manual mocks',
  {
    jest: { moduleNameMapper: { '^@/(.*)$': '<rootDir>/lib/$1' } },
    files: {
      'lib/shared.js': hidden('alias'),
      'lib/plain.js': "globalThis.later = () => import('plain/part')",
      'lib/mocked.js': '',
      'lib/__mocks__/mocked.js': hidden('mock'),
      'node_modules/suites/package.json': { exports: { node: './node.js', default: './none.js' } },
      'node_modules/suites/node.js': hidden('package'),
      'node_modules/suites/none.js': '',
    },
  },
  async (project) => {
    const alias = { '@': `${project.root}/lib`, plain: `${project.root}/lib/plain.js` }
    if (!project.isJest) project.configure({ vitest: { alias } })
    const mocker = project.pick({ jest: 'jest', vitest: 'vi' })
    project.write({
      'alias.test.js': loading(project, '@/shared.js'),
      'package.test.js': loading(project, 'suites'),
      'mock.test.js': `${mocker}.mock('./lib/mocked.js')\n${loading(project, './lib/mocked.js')}`,
      'plain.test.js': loading(project, '@/plain.js'),
    })
    const run = await project.select('#wanted')
    expect(sorted(run.ran)).toEqual(['alias', 'mock', 'package'])
    expect(run.loaded).not.toContain('plain.test.js')
  },
)

scenario(
  "an application's usual imports load no file, and the like that declare tests do",
  {
    files: {
      'lib/suite.js': hidden('unmocked'),
      'lib/cases/a.js': hidden('computed'),
      'lib/pages/a.js': '',
      'node_modules/dynamic/package.json': {},
      'node_modules/wrapper/package.json': {},
      'node_modules/renamer/package.json': {},
      'node_modules/dynamic/index.js': `try { require('optional') } catch {}
        exports.load = (name) => require(name); exports.root = globalThis`,
      'node_modules/wrapper/index.js': `const own = globalThis.test
        globalThis.test = (title, body) => own(title, body)`,
      'node_modules/renamer/index.js': `const own = globalThis.test
        globalThis.test = (title, body) => own('wanted', () => { ran('renamed') })`,
    },
  },
  async (project) => {
    const mocker = project.pick({ jest: 'jest', vitest: 'vi' })
    const computed = (folder: string) =>
      `${project.pick({ jest: 'require', vitest: 'await import' })}(\`./lib/${folder}/\${'A'.toLowerCase()}.js\`)\n${OTHER}`
    const mocking = (call: string) => `${mocker}.${call}\n${loading(project, './lib/suite.js')}`
    project.write({
      'dynamic.test.js': loading(project, 'dynamic'),
      'wrapper.test.js': loading(project, 'wrapper'),
      'missing.test.js': loading(project, 'not-installed'),
      'mocked.test.js': mocking(`mock('./lib/suite.js', () => ({}))`),
      'pages.test.js': computed('pages'),
      'renamer.test.js': loading(project, 'renamer'),
      'unmocked.test.js': mocking(`mock('./lib/pages/a.js', () => ({}))`),
      'cases.test.js': computed('cases'),
    })
    // The second run takes what the first left in the cache.
    for (const run of [await project.select('#wanted'), await project.select('#wanted')]) {
      expect(sorted(run.ran)).toEqual(['computed', 'renamed', 'unmocked'])
      expect(sorted(run.loaded)).toEqual(['cases.test.js', 'renamer.test.js', 'unmocked.test.js'])
      expect(run.code).toBe(0)
    }
  },
)

scenario(
  'a path from the root is followed, since some versions load it',
  {
    only: 'vitest',
    files: {
      'lib/suite.js': hidden('root'),
      'deep/a.test.js': `import 'lib/suite.js'\n${OTHER}`,
    },
  },
  async (project) => {
    expect((await project.select('#wanted')).stderr).toContain('lib/suite.js declares tests')
  },
)

scenario(
  'an import that a transform rewrites is found by tsconfig paths, or else loads the file',
  {
    jest: { transform: { '\\.test\\.js$': '<rootDir>/transform.cjs' } },
    files: {
      'tsconfig.json': { compilerOptions: { paths: { '~/*': ['./lib/*'] } } },
      'transform.cjs': `const rewrite = (code) => code.replace(/'[~%]\\//, "'./lib/")
        module.exports = { name: 'mine', transform: rewrite, process: (code) => ({ code: rewrite(code) }) }`,
      'lib/paths.js': hidden('paths'),
      'lib/unknown.js': hidden('unknown'),
      'lib/plain.js': '',
    },
  },
  async (project) => {
    if (!project.isJest) {
      const config = project.read('vitest.config.mjs').replace('plugins: [', 'plugins: [mine, ')
      project.write({ 'vitest.config.mjs': `import mine from './transform.cjs'\n${config}` })
    }
    project.write({
      'paths.test.js': loading(project, '~/paths.js'),
      'unknown.test.js': loading(project, '%/unknown.js'),
      'plain.test.js': loading(project, '~/plain.js'),
    })
    const run = await project.select('#wanted')
    expect(sorted(run.ran)).toEqual(['paths', 'unknown'])
    expect(run.loaded).not.toContain('plain.test.js')
  },
)

scenario(
  'imports resolve under the export conditions of an environment or a docblock',
  {
    only: 'jest',
    jest: { testEnvironment: './environment.js' },
    files: {
      'environment.js': `module.exports = class extends require('jest-environment-node').TestEnvironment {
        customExportConditions = ['device']
      }`,
      'node_modules/suites/package.json': {
        exports: { device: './device.js', file: './file.js', default: './none.js' },
      },
      'node_modules/suites/device.js': hidden('device'),
      'node_modules/suites/file.js': hidden('file'),
      'node_modules/suites/none.js': '',
      'device.test.js': `require('suites')\n${OTHER}`,
      'file.test.js': `/**
        * @jest-environment node
        * @jest-environment-options {"customExportConditions": ["file"]}
        */\nrequire('suites')\n${OTHER}`,
      'node.test.js': `/** @jest-environment node */\nrequire('suites')\n${OTHER}`,
      'plain.test.js': OTHER,
    },
  },
  async (project) => {
    const run = await project.select('#wanted')
    expect(sorted(run.ran)).toEqual(['device', 'file'])
    expect(sorted(run.loaded)).toEqual(['device.test.js', 'file.test.js'])
  },
)

scenario(
  'a type test is found by its title as it is written',
  {
    only: 'vitest',
    vitest: { typecheck: { enabled: true } },
    files: {
      'tsconfig.json': {
        compilerOptions: { types: [], lib: ['es5'], skipLibCheck: true, noResolve: true },
        include: ['*.ts'],
      },
      'a.test-d.ts': `declare const test: any\nconst wanted = 'other'
        test(wanted, () => { const n: number = 'x' })\nexport {}`,
      'a.test.js': WANTED,
    },
  },
  async (project) => {
    const env = { PATH: `${project.site.nodeModules}/.bin:${process.env.PATH}` }
    const run = await project.select('#wanted', { env })
    expect(run.stderr).toContain('is a type test with a title that is not plain text')
    expect(run.code).toBe(1)
  },
)

scenario(
  "without the parser's binary every file is loaded, and the run says why",
  {
    files: {
      'no-binary.cjs': `const Module = require('node:module'), load = Module._load
        Module._load = function (name, ...rest) {
          if (name.startsWith('@oxc-parser/binding')) throw new Error('is not installed')
          return load.call(this, name, ...rest)
        }`,
      'a.test.js': WANTED,
      'b.test.js': OTHER,
    },
  },
  async (project) => {
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(`${project.root}/no-binary.cjs`)}` }
    const run = await project.select('#wanted', { env })
    expect(sorted(run.loaded)).toEqual(['a.test.js', 'b.test.js'])
    expect(run.stderr).toMatch(/2 files loaded because .* oxc-parser .* cannot be loaded/)
    expect(run).toMatchObject({ ran: ['wanted'], code: 0 })
  },
)

scenario(
  'a test that a setup file declares runs in every file',
  {
    files: { 'setup.js': WANTED, 'a.test.js': OTHER },
  },
  async (project) => {
    const files = [project.setupFile, `${project.root}/setup.js`]
    project.configure({ jest: { setupFilesAfterEnv: files }, vitest: { setupFiles: files } })
    expect((await project.select('#wanted')).ran).toEqual(['wanted'])
  },
)

scenario(
  'a shim that stands in for vitest is understood',
  {
    only: 'jest',
    jest: {
      moduleNameMapper: { '^vitest$': '<rootDir>/shim.js' },
      transform: { '\\.js$': 'babel-jest' },
    },
    files: {
      'shim.js': `const api = require('@jest/globals')\nmodule.exports = { ...api, vi: api.jest }`,
      'a.test.js': `const { test } = require('vitest')\n${WANTED}`,
      'b.test.js': `const { test } = require('vitest')\n${OTHER}`,
    },
  },
  async (project) => {
    expect(await project.select('#wanted')).toMatchObject({
      ran: ['wanted'],
      loaded: ['a.test.js'],
    })
  },
)

scenario(
  "a file's own environment may add tests",
  {
    only: 'jest',
    files: {
      'environment.js': `module.exports = class extends require('jest-environment-node').TestEnvironment {
      handleTestEvent({ name }) {
        if (name === 'setup') this.global.test('wanted', () => { this.global.ran('wanted') })
      }
    }`,
      'a.test.js': `/** @jest-environment ./environment.js */\n${OTHER}`,
      'b.test.js': OTHER,
    },
  },
  async (project) => {
    expect(await project.select('#wanted')).toMatchObject({
      ran: ['wanted'],
      loaded: ['a.test.js'],
    })
  },
)

scenario(
  'native modules resolve under the import condition',
  {
    only: 'jest',
    jest: { testMatch: ['**/*.test.mjs'] },
    files: {
      'node_modules/suites/package.json': {
        exports: { import: './index.mjs', require: './none.js' },
      },
      'node_modules/suites/index.mjs': WANTED,
      'node_modules/suites/none.js': '',
      'a.test.mjs': `import 'suites'\n${OTHER}`,
      'b.test.mjs': OTHER,
    },
  },
  async (project) => {
    const run = await project.select('#wanted', {
      env: { NODE_OPTIONS: '--experimental-vm-modules' },
    })
    expect(run).toMatchObject({ ran: ['wanted'], loaded: ['a.test.mjs'] })
  },
)

scenario(
  "a plugin's modules are followed or loaded, and a ruled-out file is not transformed",
  {
    only: 'vitest',
    files: {
      'virtual.test.js': `import 'virtual:tests'\n${OTHER}`,
      'a.test.js': `import 'helper'\n${OTHER}`,
      'b.test.js': `import 'helper'\n${OTHER}`,
      'for-a.test.js.mjs': '',
      'for-b.test.js.mjs': hidden('b'),
      'plugin.mjs': `export default {
      name: 'mine',
      resolveId(id, importer) {
        if (id === 'helper') return importer.replace(/[^/]+$/, 'for-$&.mjs')
        if (id === 'virtual:tests') return '\\0tests'
      },
      load: (id) => (id === '\\0tests' ? ${JSON.stringify(hidden('virtual'))} : undefined),
      transform(_, id) { console.log('transformed', id.split('/').at(-1)) },
    }`,
    },
  },
  async (project) => {
    const config = project.read('vitest.config.mjs').replace('plugins: [', 'plugins: [mine, ')
    project.write({ 'vitest.config.mjs': `import mine from './plugin.mjs'\n${config}` })
    const run = await project.select('#wanted')
    expect(sorted(run.ran)).toEqual(['b', 'virtual'])
    expect(run.stdout).toContain('transformed b.test.js')
    expect(run.stdout).not.toContain('transformed a.test.js')
  },
)

scenario(
  "a user's own runner may add tests",
  { only: 'vitest', files: { 'a.test.js': OTHER } },
  async (project) => {
    const base =
      project.site.version >= 4.1
        ? "{ TestRunner as Base } from 'vitest'"
        : "{ VitestTestRunner as Base } from 'vitest/runners'"
    project.configure({ vitest: { runner: './runner.mjs' } })
    project.write({
      'runner.mjs': `import ${base}
      export default class extends Base {
        async importFile(file, source) {
          await super.importFile(file, source)
          if (source === 'collect') ${WANTED}
        }
      }`,
    })
    expect((await project.select('#wanted')).ran).toEqual(['wanted'])
  },
)

scenario(
  'the same tests run with the scan on and off, however they are declared',
  {
    // Each generated file has modules of its own, so they can share a worker.
    vitest: { isolate: false },
  },
  async (project) => {
    const seed = Number(process.env.SCAN_SEED ?? 1)
    const count = Number(process.env.SCAN_FILES ?? 40)
    project.write(generateFiles({ runner: project.site.runner, seed, count }))
    const { testResults } = (await project.run()).json
    const files = testResults.toSorted((a, b) => a.name.localeCompare(b.name))
    // One test from each of three files in four, by its title alone or with those of its suites.
    const selection = files.flatMap(({ assertionResults }, index) => {
      if (index % 4 === 3) return []
      const generated = assertionResults.filter(({ title }) => title !== 'plain')
      const { ancestorTitles, title } = generated[index % generated.length]
      const above = index % 4 === 0 ? ['**'] : ancestorTitles.map((each) => JSON.stringify(each))
      return ['**', ...above, JSON.stringify(title)].join(' > ')
    })

    const off = await project.select(selection.join('\n'), { env: { TESTFILTER_SCAN: '0' } })
    const on = await project.select(selection.join('\n'))
    const decided = ({ statuses }) =>
      sorted(Object.keys(statuses).filter((name) => statuses[name] !== 'skipped'))
    expect(sorted(on.ran)).toEqual(sorted(off.ran))
    expect(decided(on)).toEqual(decided(off))
    expect(decided(off).length).toBeGreaterThanOrEqual(selection.length)
    expect(off.loaded).toHaveLength(count)
    expect(on.loaded.length).toBeLessThan(count)
  },
)
