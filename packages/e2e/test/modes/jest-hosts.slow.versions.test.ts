import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

const only = 'jest'

scenario(
  'a program may call runCLI with no arguments',
  {
    only,
    files: {
      'a.test.js': ['one', 'two'],
      '.testfilterrc': '!#two',
      'host.cjs':
        "require('jest').runCLI({}, [__dirname]).then(({ results }) => console.log(results.success))",
    },
  },
  async (project) => {
    expect(await project.node(['host.cjs'])).toMatchObject({
      ran: ['a.test.js > one'],
      stdout: 'true\n',
    })
  },
)

scenario(
  '--outputFile is written when the rules drop every file',
  { only, files: { 'a.test.js': ['one'], '.testfilterrc': '!a.test.js' } },
  async (project) => {
    const clicked = await project.run({ args: ['--runTestsByPath', 'a.test.js', '-t', 'one'] })
    expect(clicked).toMatchObject({
      json: { success: false, numTotalTestSuites: 0, testResults: [] },
      loaded: [],
      code: 1,
    })
    expect(clicked.stderr.match(/No tests found matching/g)).toHaveLength(1)
    expect(await project.run({ args: ['--findRelatedTests', 'a.test.js'] })).toMatchObject({
      json: { success: true, numTotalTestSuites: 0 },
      code: 0,
    })
  },
)

scenario(
  "a command prints each of the config's warnings once",
  { only, jest: { noSuchOption: 1 }, files: { 'a.test.js': ['one'] } },
  async (project) => {
    project.write({ 'jest.config.cjs': `console.warn('mine')\n${project.read('jest.config.cjs')}` })
    const bare = await project.run()
    const warnings = (text: string) => text.match(/Unknown option "noSuchOption"|^mine$/gm)
    expect(warnings(bare.stderr)).toContain('mine')
    for (const args of [['run'], ['explain', '#one']])
      expect(warnings((await project.cli(args)).stderr)).toEqual(warnings(bare.stderr))
  },
)

scenario(
  'a listing leaves the record of failures as it is',
  { only, files: { 'a.test.js': ['one'] } },
  async (project) => {
    await project.run()
    for (const flag of ['--listTests', ...(project.site.version >= 30 ? ['--collectTests'] : [])])
      expect((await project.finish(project.startRunner({ args: [flag] }))).code).toBe(0)
    expect(await project.run({ env: { TESTFILTER_FAILED: '1' } })).toMatchObject({
      ran: [],
      code: 0,
    })
  },
)
