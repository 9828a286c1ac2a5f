import { expect } from 'vitest'
import { scenario, sorted, shareOneWorker } from '../harness/index.js'

shareOneWorker()

const two = { 'a.test.js': ['one', 'seven'], 'b.test.js': ['two'] }

scenario(
  'a ruled-out file is never transformed or loaded',
  {
    files: {
      ...two,
      'legacy/broken.test.js': 'this is not JavaScript',
      '.testfilterrc': '# Too old.\n!legacy\n',
    },
  },
  async (project) => {
    const run = await project.run()
    expect(sorted(run.loaded)).toEqual(['a.test.js', 'b.test.js'])
    expect(run.stderr).toContain('testfilter: 1 file not loaded\n  using config .testfilterrc\n')
    expect(run.stdout).not.toContain('testfilter:')
    expect(run.code).toBe(0)
  },
)

scenario(
  'a selection with an exception runs one test of that file, and every other file',
  { files: two },
  async (project) => {
    const run = await project.select('!a.test.js, a.test.js#seven')
    expect(sorted(run.ran)).toEqual(['a.test.js > seven', 'b.test.js > two'])
    expect(run.statuses['a.test.js > one']).toBe('skipped')
    expect(run.code).toBe(0)
  },
)

scenario(
  'endings alternate over four levels',
  {
    files: {
      'src/a.test.js': ['one', 'two'],
      'src/b.test.js': ['three'],
      'tools/c.test.js': ['four'],
      '.testfilterrc':
        '* = excluded\nsrc = included\nsrc/a.test.js = no\nsrc/a.test.js > two = YES\n',
    },
  },
  async (project) => {
    const run = await project.run()
    expect(sorted(run.ran)).toEqual(['src/a.test.js > two', 'src/b.test.js > three'])
    expect(run.loaded).not.toContain('tools/c.test.js')
  },
)

scenario(
  'titles are literal text',
  {
    files: {
      'a.test.js': [
        'f(x)',
        'fx',
        '[1]',
        '1',
        'a > b',
        { a: ['b'] },
        'fixes #12',
        'fixes',
        'Array#map',
        'adds',
        'adds more',
        'cafe\u0301',
      ],
      '.testfilterrc': [
        '!a.test.js > f(x)',
        '!a.test.js#[1]',
        '!a.test.js > "a > b"',
        '!a.test.js > fixes #12',
        '!a.test.js#Array#map',
        '!a.test.js › adds',
        '!#caf\u00e9',
      ].join('\n'),
    },
  },
  async (project) => {
    const run = await project.run({ env: { TESTFILTER_STRICT: '1' } })
    expect(run.ran).toEqual(
      ['fx', '1', 'a > b', 'fixes', 'adds more'].map((title) => `a.test.js > ${title}`),
    )
    expect(run.json.testResults[0].assertionResults.find(({ title }) => title === 'b').status).toBe(
      'passed',
    )
    expect(run.code).toBe(0)
  },
)

scenario(
  'rows of a table match by their expanded titles',
  {
    files: {
      'a.test.js': `
      test.each([1, 2])('adds %i', (n) => { ran('adds ' + n) })
      describe.each([{ unit: 1 }, { unit: 2 }])('unit $unit', ({ unit }) => { test('works', () => { ran('unit ' + unit) }) })`,
      '.testfilterrc': '!a.test.js > adds 1\n!a.test.js > unit 2\n',
    },
  },
  async (project) => {
    expect((await project.run()).ran).toEqual(['adds 2', 'unit 1'])
  },
)

scenario(
  'a selector matches namesakes, and tests that an imported module declares',
  {
    files: {
      'shared.cjs': "module.exports = () => { test('same', () => { ran('imported') }) }",
      'a.test.js':
        "require('./shared.cjs')()\ntest('same', () => { ran('own') })\ntest('other', () => { ran('other') })",
    },
  },
  async (project) => {
    expect((await project.select('a.test.js > same')).ran).toEqual(['imported', 'own'])
  },
)

scenario(
  'rules, selection and never intersect',
  {
    files: {
      'a.test.js': ['one', 'two', 'three', 'four'],
      'b.test.js': ['five'],
      'c.test.js': ['six'],
      'known.txt': '!a.test.js > one',
      'not.txt': 'a.test.js > three',
      '.testfilterrc':
        'ruleFiles: [known.txt]\nnever: [a.test.js > two]\nonly: [a.test.js, b.test.js]\nrules: [a.test.js > two]\n',
    },
  },
  async (project) => {
    const run = await project.run({ env: { TESTFILTER_NOT_FILE: 'not.txt' } })
    expect(sorted(run.ran)).toEqual(['a.test.js > four', 'b.test.js > five'])
    const replaced = await project.select('c.test.js, #one')
    expect(replaced.ran).toEqual(['c.test.js > six'])
  },
)

scenario(
  'TESTFILTER_FILE joins TESTFILTER, and an empty list selects nothing',
  {
    files: { ...two, 'list.txt': 'a.test.js > one\n', 'empty.txt': '# nothing\n' },
  },
  async (project) => {
    const joined = await project.select('b.test.js', { env: { TESTFILTER_FILE: 'list.txt' } })
    expect(sorted(joined.ran)).toEqual(['a.test.js > one', 'b.test.js > two'])
    const empty = await project.select('${tests}', { env: { TESTFILTER_FILE: 'empty.txt' } })
    expect(empty.loaded).toEqual([])
    expect(empty.stderr).toContain('No tests found matching an empty selection')
    expect(empty.code).toBe(1)
  },
)

scenario(
  'profiles and the local file are layers, and CI ignores the local file',
  {
    files: {
      ...two,
      '.testfilterrc':
        'rules: ["!b.test.js"]\nprofiles:\n  quick: { rules: ["!a.test.js > seven"] }\n',
      '.testfilterrc.local': 'b.test.js\n',
    },
  },
  async (project) => {
    const local = await project.run({ env: { TESTFILTER_PROFILE: 'quick' } })
    expect(sorted(local.ran)).toEqual(['a.test.js > one', 'b.test.js > two'])
    expect(local.stderr).toContain(
      'using config .testfilterrc, profile quick, local file .testfilterrc.local',
    )
    const ci = await project.run({ env: { CI: 'true' } })
    expect(ci.ran).toEqual(['a.test.js > one', 'a.test.js > seven'])
    expect(ci.stderr).toContain('.testfilterrc.local is ignored, because CI is set')
  },
)

scenario(
  'the plugin takes the keys of a config',
  {
    only: 'vitest',
    plugin: { rules: ['!a.test.js > one'] },
    files: { ...two, '.testfilterrc': '!b.test.js' },
  },
  async (project) => {
    expect((await project.run()).ran).toEqual(['a.test.js > seven'])
  },
)

scenario(
  'a config error stops the run, with every error marked and no stack',
  {
    files: {
      ...two,
      '.testfilterrc': 'strict: true\nrulez:\n  - a\ntags: "a &"\nruleFiles: [gone.txt]\n',
    },
  },
  async (project) => {
    const run = await project.run({ args: ['--passWithNoTests'] })
    expect(run.loaded).toEqual([])
    expect(run.stderr).toContain(
      '.testfilterrc:2:1  unknown key "rulez"\n  2 | rulez:\n    | ^^^^^ did you mean "rules"?',
    )
    expect(run.stderr).toContain('3 errors in the configuration')
    expect(run.output).not.toMatch(/\n\s+(?:at|❯) |No test files found/)
    expect(run.code).toBe(1)
  },
)
