import { expect } from 'vitest'
import { scenario, sorted } from '../harness/index.js'
import { IS_WINDOWS } from '../harness/system.js'
import { first } from './release.js'
import { baseline, files, RECORD, redFiles } from './suite.js'

/** In two parts, or Vitest would take it for this file's own. */
const ENVIRONMENT = ['@jest', 'environment'].join('-')

scenario(
  "the rule files of the release's baseline keep a strict run green",
  { files: { ...redFiles('lines'), ...redFiles('yaml'), ...redFiles('json'), 'known.json': '[]' } },
  async (project) => {
    const flags = {
      'known.txt': ['--select', './lines'],
      'known.yaml': ['--select', './yaml', '--as', 'failing'],
      'known.json': ['--select', './json', '--as', 'failing'],
    }
    for (const [file, args] of Object.entries(flags))
      project.write({
        [file]: await first.written(project, file, () => baseline(project, file, ...args)),
      })
    project.write({ '.testfilterrc': { ruleFiles: Object.keys(flags), strict: true } })

    const { code, ran, statuses } = await project.run()
    expect(code).toBe(0)
    await first.expectSame(project, 'known-run.json', { ran: sorted(ran), statuses })
  },
)

scenario(
  "the release's starter config leaves nothing out, and its record says what to rerun",
  { files: { ...redFiles('red'), 'green.test.js': ['one'] } },
  async (project) => {
    const config = await first.written(project, 'init.txt', async () => {
      await project.cli(['init'])
      return project.read('.testfilterrc')
    })
    const record = await first.written(project, 'failures.json', async () => {
      await project.run()
      return project.read(RECORD)
    })
    project.write({ '.testfilterrc': config, [RECORD]: record })

    const { code, ran, loaded } = await project.run({ env: { TESTFILTER_FAILED: '1' } })
    expect(code).toBe(1)
    expect(sorted(ran)).toEqual(['a > b # "c" * é', 'leap seconds'])
    expect(sorted(loaded)).toEqual(sorted(Object.keys(redFiles('red'))))
    expect(project.exists(`${RECORD}.damaged`)).toBe(false)
  },
)

for (const [format, name, source] of [
  ['yaml', '.testfilterrc', 'every-key.yaml'],
  ['json', '.testfilterrc.json', 'every-key.json'],
  ['ts', 'testfilter.config.ts', 'every-key.ts.txt'],
]) {
  scenario(
    `a config with every key of the release means the same, in ${name}`,
    { files: { ...files, [name]: first.given(source) } },
    async (project) => {
      const { code, ran, loaded } = await project.run()
      await first.expectSame(project, 'every-key-run.json', { code, ran, loaded })
      await first.expectSame(project, `report-${format}.json`, project.read('report.json'))
    },
  )
}

scenario(
  'rules that hold a cause as the release spelled it still match',
  {
    skip: IS_WINDOWS && 'the recorded rules hold a POSIX path',
    jest: { rootDir: 'src' },
    vitest: { root: 'src' },
    files: {
      'src/.testfilterrc': '',
      'src/known.txt': '',
      'src/green.test.js': ['one'],
      'src/above.test.js': `const addon = require('node:path').join(__dirname, '../build/addon.node')
        throw new Error('Could not open ' + addon)`,
      'src/escape.test.js': String.raw`throw new Error('lone \x1b escape')`,
    },
  },
  async (project) => {
    if (project.isJest)
      project.write({
        'src/docblock.test.js': `/** ${ENVIRONMENT} missing */\ntest('a', () => {})`,
      })
    const rules = await first.written(project, 'old-causes.txt', () =>
      baseline(project, 'src/known.txt'),
    )
    expect(rules).toContain(`${project.root}/build/addon.node`)
    project.write({ 'src/.testfilterrc': rules })

    const run = await project.run({ env: { TESTFILTER_STRICT: '1' } })
    expect(run).toMatchObject({ code: 0, ran: ['src/green.test.js > one'] })
    expect(run.stderr).toContain(`${project.pick({ jest: 3, vitest: 2 })} errors suppressed`)
  },
)
