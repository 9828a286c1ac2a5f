import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario, shareOneWorker, sorted } from '../harness/index.js'

shareOneWorker()

const FOLDER = 'src/año 2'
const DATA = "require('node:path').join(__dirname, 'data.json')"

scenario(
  'init, baseline and a green run take the paths and line ends of this system, and write portable rules',
  {
    plugin: false,
    files: {
      [`${FOLDER}/a.test.js`]: [
        "test('passes', () => { ran('passes') })",
        `test('fails', () => { throw new Error('no ' + ${DATA}) })`,
      ].join('\r\n'),
      [`${FOLDER}/broken.test.js`]: `throw new Error('cannot open ' + ${DATA})`,
      'b.test.js': ['other'],
    },
  },
  async (project) => {
    expect((await project.cli(['init'])).code).toBe(0)
    expect((await project.cli(['baseline', '--no-verify'])).code).toBe(0)
    const rules = project.read('known-issues.txt')
    expect(rules.match(/^!.*/gm)).toEqual([
      `!${FOLDER}/a.test.js > fails # no ${FOLDER}/data.json`,
      `!${FOLDER}/broken.test.js > initializationError: cannot open ${FOLDER}/data.json`,
    ])

    project.write({ 'known-issues.txt': rules.replaceAll('\n', '\r\n') })
    const run = await project.run({ env: { TESTFILTER_STRICT: '1' } })
    expect([run.code, sorted(run.ran)]).toEqual([0, ['b.test.js > other', 'passes']])

    const selectors = [join(FOLDER, 'a.test.js'), `${join(project.root, 'b.test.js')} > other`]
    const { stdout } = await project.cli(['list', ...selectors])
    expect(sorted(stdout.trim().split('\n'))).toEqual([
      './b.test.js > other',
      `${FOLDER}/a.test.js > passes`,
    ])
  },
)
