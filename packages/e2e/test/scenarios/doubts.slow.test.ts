import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

const files = {
  'shared.cjs': "module.exports = () => test('from afar', () => {})",
  'plugins.cjs': 'module.exports = (name) => require(name)',
  'a.test.js': "require('./shared.cjs')()\nrequire('./plugins.cjs')\ntest('a', () => {})",
  'b.test.js': ['wanted'],
  'c.test.js': ['other'],
}

scenario(
  'a run, its report and explain say why the scan loaded a file',
  { files },
  async (project) => {
    const run = await project.select('#wanted', { env: { TESTFILTER_REPORT: 'report.json' } })
    expect(run.stderr).toMatch(/1 file loaded because the scan was in doubt: shared\.cjs/)
    const report = JSON.parse(project.read('report.json'))
    expect(report.files.filter(({ doubt }) => doubt)).toMatchObject([{ path: 'a.test.js' }])
    expect((await project.cli(['explain', 'a.test.js'])).stdout).toMatch(
      /the scan cannot rule out a\.test\.js: shared\.cjs.*\n.*a\.test\.js: plugins\.cjs:1 /,
    )
  },
)

scenario(
  'check finds a test that misplaced trust hides from the scan',
  { files: { ...files, '.testfilterrc': 'scan: { trust: [./shared.cjs, ./plugins.cjs] }\n' } },
  async (project) => {
    const run = await project.select('#from afar')
    expect(run.output).toContain('the scan ruled out 3 files without loading; TESTFILTER_SCAN=0')
    project.write({ 'broken.test.js': "throw new Error('no')" })
    const { stdout, stderr, code } = await project.cli(['check'])
    expect(stderr).toContain('1 file not checked for failing to load, such as broken.test.js')
    expect(stdout).toMatch(/^unseen by the scan: \.\/a\.test\.js > from afar, .*"scan\.trust".*\n$/)
    expect([run.code, code]).toEqual([1, 1])
  },
)
