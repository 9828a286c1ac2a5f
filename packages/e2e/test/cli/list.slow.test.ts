import { expect } from 'vitest'
import { scenario, sorted } from '../harness/index.js'

const ODD = ['a > b # c, "d" *', ' two\nlines = true ', '日本語']

scenario(
  'the output of list selects the same tests, whatever else writes to stdout',
  {
    jest: { globalSetup: './noise.cjs' },
    vitest: { globalSetup: ['./noise.mjs'] },
    files: {
      'a.test.js': [...ODD, 'a > b # c, "d" * @slow', { Cart: ['adds'] }],
      'broken.test.js': `
        console.log('noise'); process.stdout.write('noise\\n'); setInterval(() => {}, 1000)
        throw new Error('no gpu')`,
      'noise.cjs':
        "module.exports = () => { require('fs').writeSync(1, 'noise\\n'); setInterval(() => {}, 1000) }",
      'noise.mjs': "import fs from 'node:fs'\nexport default () => { fs.writeSync(1, 'noise\\n') }",
    },
  },
  async (project) => {
    const list = await project.cli(['list', '--tags', '!slow'])
    expect(list).toMatchObject({ code: 0, ran: [], stderr: expect.stringContaining('noise') })
    expect(list.stdout.split('\n')).toEqual([
      './a.test.js > "a > b # c, \\"d\\" *"',
      './a.test.js > " two\\nlines = true "',
      './a.test.js > 日本語',
      './a.test.js > Cart > adds',
      './broken.test.js > initializationError: no gpu',
      '',
    ])

    project.configure({})
    project.write({ 'list.txt': list.stdout, 'broken.test.js': "throw new Error('no gpu')" })
    const run = await project.run({ env: { TESTFILTER_FILE: 'list.txt' } })
    expect(sorted(run.ran)).toEqual(
      sorted([...ODD, 'Cart > adds'].map((title) => `a.test.js > ${title}`)),
    )
    expect(run.statuses['broken.test.js > initializationError: no gpu']).toBe('failed')
  },
)

const files = {
  'src/a.test.js': ['one', { Cart: ['adds @fast', 'removes'] }],
  'src/old.test.js': ['old'],
  'other.test.js': ['other'],
  '.testfilterrc': '!src/old.test.js # Too old.\n!#removes\n',
}

scenario(
  'list prints trees and JSON, without the plugin',
  { files, plugin: false },
  async (project) => {
    const excluded = await project.cli(['list', '--tree', '--excluded', 'src'])
    expect(excluded.stdout.split('\n')).toEqual([
      'src/a.test.js',
      '  Cart',
      '    removes  # !#removes (.testfilterrc:2)',
      'src/old.test.js  # !src/old.test.js (.testfilterrc:1; Too old.)',
      '',
    ])
    expect(excluded.loaded).toEqual(['src/a.test.js'])

    const json = await project.cli(['list', '--json', '--excluded=too', '--', '-t', 'adds|old'])
    expect(JSON.parse(json.stdout).tests).toMatchObject([
      { kind: 'test', path: 'src/a.test.js', titles: ['Cart', 'adds @fast'], tags: ['fast'] },
      { selector: 'src/old.test.js > old' },
    ])
  },
)

scenario('list fails with a near miss when nothing would run', { files }, async (project) => {
  const list = await project.cli(['list', 'src/a.test.js#onee'])
  expect(list).toMatchObject({ code: 1, stdout: '' })
  expect(list.stderr).toMatch(
    /^testfilter: No tests found matching .*\n +did you mean .* > one\?\n +the scan ruled out 1 file .*TESTFILTER_SCAN=0.*\n$/,
  )
})
