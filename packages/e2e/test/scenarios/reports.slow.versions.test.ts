import { expect } from 'vitest'
import { scenario, shareOneWorker } from '../harness/index.js'

shareOneWorker()

const files = { 'a.test.js': ['one', { Cart: ['adds'] }], 'b.test.js': ['two'] }
const STRICT = { TESTFILTER_STRICT: '1' }

scenario(
  'nothing left fails with near misses, whether or not a file was loaded',
  { files },
  async (project) => {
    for (const scan of ['1', '0']) {
      const title = await project.select('#addz', { env: { TESTFILTER_SCAN: scan } })
      expect(title.stderr).toContain(
        'testfilter: No tests found matching #addz\n  did you mean ./a.test.js > Cart > adds?',
      )
      expect(title.output).not.toMatch(/0 matches|No test files found|\n\s+at /)
      expect(title.code).toBe(1)
    }
    expect((await project.select('b.tset.js')).stderr).toContain('did you mean ./b.test.js?')
  },
)

scenario(
  'nothing left names the rule that excluded what was asked for',
  {
    files: { ...files, '.testfilterrc': '!a.test.js > Cart # Flaky since the rewrite.\n' },
  },
  async (project) => {
    const run = await project.select('a.test.js#adds')
    expect(run.stderr).toContain(
      './a.test.js > Cart > adds is left out by !a.test.js > Cart (.testfilterrc:1; Flaky since the rewrite.)',
    )
    expect(run.code).toBe(1)
  },
)

scenario('passWithNoTests allows nothing left', { files }, async (project) => {
  for (const scan of ['1', '0']) {
    const run = await project.select('#nothing', {
      args: ['--passWithNoTests'],
      env: { TESTFILTER_SCAN: scan },
    })
    expect(run.stderr).toContain('note: No tests found matching #nothing')
    expect(run.code).toBe(0)
  }
})

scenario(
  'a suppressed error in another file does not make a typo pass',
  {
    files: {
      ...files,
      'gpu.test.js': 'const x = ;',
      '.testfilterrc': '!gpu.test.js > initializationError',
    },
  },
  async (project) => {
    expect((await project.select('#typo')).code).toBe(1)
  },
)

scenario(
  'stale rules warn, and fail the run under strict, even with --forceExit',
  {
    files: { ...files, '.testfilterrc': '!gone.test.js\n!a.test.js > renamed\n!a.test.js > one\n' },
  },
  async (project) => {
    const lenient = await project.run()
    expect(lenient.stderr.match(/warning: .*/g)).toEqual([
      'warning: stale rule, which matched nothing: !gone.test.js (.testfilterrc:1)',
      'warning: stale rule, which matched nothing: !a.test.js > renamed (.testfilterrc:2)',
    ])
    expect(lenient.code).toBe(0)
    const strict = await project.run({
      env: STRICT,
      args: project.pick({ jest: ['--forceExit'], vitest: [] }),
    })
    expect(strict.ran).toHaveLength(2)
    expect(strict.code).toBe(1)
  },
)

scenario(
  'a rule is not stale where the run could not have seen a match',
  {
    files: {
      ...files,
      'broken.test.js': "throw new Error('no gpu')",
      'old/c.test.js': ['three'],
      '.testfilterrc': {
        rules: [
          '!b.test.js > two',
          '!#two',
          '!broken.test.js > initializationError',
          '!broken.test.js > hidden',
          '!old',
          '!old/c.test.js > unknown',
          { exclude: 'a.test.js > elsewhere', when: 'sunos' },
        ],
      },
    },
  },
  async (project) => {
    for (const args of [[], ['a.test.js'], ['--shard=1/3'], ['-t', 'one']]) {
      const run = await project.run({ env: STRICT, args })
      expect(run.stderr).not.toContain('stale')
      expect(run.code).toBe(0)
    }
  },
)

scenario(
  "a rule for the other runner's files is not stale",
  {
    jest: { testMatch: ['**/*.test.js'] },
    vitest: { include: ['*.test.js'] },
    files: {
      ...files,
      'other.spec.js': ['theirs'],
      '.testfilterrc': '!other.spec.js > theirs\n!#theirs\n!#nobody\n',
    },
  },
  async (project) => {
    expect((await project.run()).stderr.match(/stale.*/g)).toEqual([
      'stale rule, which matched nothing: !#nobody (.testfilterrc:3)',
    ])
  },
)

scenario('a stale selection entry warns', { files }, async (project) => {
  const run = await project.select('#one, #onw', { env: STRICT })
  expect(run.ran).toEqual(['a.test.js > one'])
  expect(run.stderr).toContain('stale selection entry, which matched nothing: #onw (TESTFILTER)')
  expect(run.code).toBe(1)
})

scenario(
  'inclusions alone warn, and change nothing',
  { files: { ...files, '.testfilterrc': 'a.test.js\n' } },
  async (project) => {
    const run = await project.run()
    expect(run.ran).toHaveLength(3)
    expect(run.stderr).toContain('warning: the rules hold inclusions and no exclusion')
  },
)

scenario(
  'ten warnings are printed; the report and GitHub Actions get them all',
  {
    files: {
      ...files,
      '.testfilterrc': Array.from(
        { length: 12 },
        (_, n) => `!a.test.js > "100% gone\\n::error::${n} ##[error]"`,
      ).join('\n'),
    },
  },
  async (project) => {
    const env = {
      TESTFILTER_REPORT: 'report.json',
      GITHUB_ACTIONS: 'true',
      GITHUB_WORKSPACE: `${project.root}/..`,
    }
    const { stderr } = await project.run({ env })
    expect(stderr.match(/^ {2}warning: /gm)).toHaveLength(10)
    expect(stderr).toContain('and 2 more warnings')
    expect(JSON.parse(project.read('report.json')).warnings).toHaveLength(12)
    const commands = stderr.match(/^\s*::.*/gm)!
    expect(commands).toHaveLength(12)
    expect(commands[11]).toMatch(
      /^::warning file=root\/\.testfilterrc,line=12,title=testfilter::stale rule.*100%25 gone/,
    )
    expect(stderr).not.toMatch(/^ {2}warning: .*##\[/m)
  },
)

scenario(
  'titles and reasons stay text in the terminal',
  {
    files: {
      ...files,
      '.testfilterrc': { rules: [{ exclude: 'a.test.js > gone', reason: '\u001b[2Jwiped\rover' }] },
    },
  },
  async (project) => {
    expect((await project.run()).stderr).toContain('\\u001b[2Jwiped\\u000dover')
  },
)

scenario('a report that cannot be written fails the run', { files }, async (project) => {
  const run = await project.run({ env: { TESTFILTER_REPORT: 'a.test.js/report.json' } })
  expect(run.stderr).toMatch(/testfilter: cannot write the report, .*report\.json/)
  expect(run.code).toBe(1)
})

scenario(
  'the same run gives the same report, in whatever order the runner takes its files',
  {
    files: {
      ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`${name}.test.js`, ['one', 'two']])),
      ...Object.fromEntries(['y', 'x', 'z'].map((name) => [`old/${name}.test.js`, ['one']])),
      '.testfilterrc': 'report: report.json\n!#two\n!./old',
    },
  },
  async (project) => {
    const reports: string[] = []
    const orders = new Set<string>()
    // With no cache, both runners take the largest file first.
    for (const largest of ['c', 'b']) {
      const file = `${largest}.test.js`
      project.write({ [file]: project.read(file) + ' '.repeat(100 * (reports.length + 1)) })
      orders.add(String((await project.run({ args: ['--no-cache'] })).loaded))
      reports.push(project.read('report.json').replace(/"\w*duration":[\d.]+/gi, ''))
    }
    expect(orders.size).toBe(2)
    expect(reports[1]).toBe(reports[0])
    const { files, ending } = JSON.parse(project.read('report.json'))
    expect(files.map(({ path }) => path)).toEqual(files.map(({ path }) => path).toSorted())
    expect(ending).toMatchObject({ success: true, exitCode: 0 })
  },
)
