// The project that the release's files are about. A change here makes them wrong.
import { expect } from 'vitest'
import type { Project } from '../harness/index.js'
import { first } from './release.js'

export const RECORD = 'node_modules/.cache/testfilter/failures.json'

const failing = (title: string, message: string) =>
  `test('${title}', () => { ran('${title}'); throw new Error('${message}') })\n`

export const files = {
  'src/cart.test.js': [
    { Cart: ['adds', 'removes', 'a > b *', 'large input', 'pays @slow'] },
    'never',
    'unwanted',
    'not quick',
  ],
  'src/date.test.js':
    failing('leap seconds', 'Invalid time value') +
    failing('time zones', 'Off by 1 hour') +
    "test('parses', () => { ran('parses') })",
  'src/gpu.test.js': "throw new Error('no webgpu')",
  'src/net.test.js': ['downloads', 'old', 'kept'],
  'src/legacy/parser.test.js': ['kept', 'dropped'],
  'src/legacy/server.test.js': ['connects'],
  'other/a.test.js': ['one'],
  'more.txt': first.given('more.txt'),
  'offline.mjs': 'export default () => false',
  'without.mjs': `export default ({ title }) => ({
    describe: () => 'not ' + title,
    shouldRun: (test) => !test.titles.includes(title),
  })`,
  'sequencer.cjs': "module.exports = require('@jest/test-sequencer').default",
}

/** Each kind of failure that `baseline` has a rule for, in the folder. */
export const redFiles = (folder: string) => ({
  [`${folder}/tests.test.js`]: `describe('Dates', () => {
      ${failing('leap seconds', 'Invalid time value')}
      ${failing('a > b # "c" * é', 'Off by 1 hour')}
      test('parses', () => { ran('${folder} parses') })
    })
    describe('Broken', () => { throw new Error('no clock') })
    describe('Hooked', () => {
      beforeEach(() => { throw new Error('no server') })
      test('connects', () => {})
    })`,
  [`${folder}/import.test.js`]: "require('not-installed')",
  [`${folder}/empty.test.js`]: '',
})

/** The file that `baseline` writes. */
export async function baseline(project: Project, file: string, ...flags: string[]) {
  expect(await project.cli(['baseline', file, ...flags])).toMatchObject({ code: 0 })
  return project.read(file)
}
