import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { listLeftOut, listRunning, type Listing } from '../../src/commands/list/listing.js'
import { asyncLaw, TITLE } from '../support/laws.js'
import { project } from '../../../core/test/support/project.js'
import { drive } from '../support/drive.js'

const SUITE = {
  'b.test.js': ['one', 'two', { test: 'idle', idle: true }],
  'a.test.js': [{ error: 'no gpu' }],
  'legacy/c.test.js': ['three'],
}
const RULES = { '.testfilterrc': '!legacy\n!b.test.js > two' }
const selectors = ({ files }: Listing) =>
  files.flatMap((file) => file.tests()).map(({ selector }) => selector)

test('what would run is listed by path, load errors included', async () => {
  const record = await drive(project(RULES), SUITE, { mode: 'list' })
  expect(selectors(listRunning(record))).toEqual([
    './a.test.js > initializationError: no gpu',
    './b.test.js > one',
  ])
})

test('a file that runs only as a whole is listed as one', async () => {
  const record = await drive(project(), { 'a.test-d.ts': ['types'] }, { mode: 'list' })
  expect(listRunning(record).files).toMatchObject([{ path: 'a.test-d.ts', children: [] }])
})

test('a chosen order is kept', async () => {
  const overrides = { env: { TESTFILTER_ORDER: 'listed' }, selection: ['b.*', 'a.*'] }
  const { files } = listRunning(await drive(project(), SUITE, { mode: 'list', overrides }))
  expect(files.map(({ path }) => path)).toEqual(['b.test.js', 'a.test.js'])
})

test.each([
  [undefined, ['./b.test.js > two', 'legacy/c.test.js']],
  [['b.test.js'], ['./b.test.js > two']],
])('what is left out of %j is %j', async (selection, expected) => {
  const record = await drive(project(RULES), SUITE, { mode: 'list', overrides: { selection } })
  expect(
    [...listLeftOut(record, !!selection).omissions.keys()].map(({ selector }) => selector),
  ).toEqual(expected)
})

asyncLaw(
  'for any title, the listed line selects exactly that test and its namesakes',
  fc.array(TITLE, { minLength: 1, maxLength: 5 }),
  async (titles, root) => {
    const [wanted = ''] = titles
    const suite = { 'a.test.js': [...titles, wanted, `${wanted} `], 'sub/a.test.js': [wanted] }
    const [line] = selectors(listRunning(await drive(root, suite, { mode: 'list' })))
    const file = join(root, 'list.txt')
    writeFileSync(file, `${line}\n`)
    const namesakes = suite['a.test.js'].filter((title) => title.normalize() === wanted.normalize())
    for (const overrides of [{ env: { TESTFILTER_FILE: file } }, { selection: [line!] }]) {
      const { files } = listRunning(await drive(root, suite, { mode: 'list', overrides }))
      expect(
        files.flatMap((each) => each.tests()).map((each) => [each.path, ...each.titles]),
      ).toEqual(namesakes.map((title) => ['a.test.js', title]))
    }
  },
)
