import { expect, test } from 'vitest'
import { project } from '../../../core/test/support/project.js'
import { drive, type Suite } from '../support/drive.js'

const FAILS = { test: 't', fails: 'no' }
const withEnv = (env: Record<string, string>) => ({ overrides: { env } })
const inProject = (rules = '') =>
  project({ 'a.test.js': '', 'b.test.js': '', '.testfilterrc': rules })

async function rerun(root: string, suite: Suite) {
  const { files, failure } = await drive(root, suite, withEnv({ TESTFILTER_FAILED: '1' }))
  const ran = files.flatMap(({ path, tests }) =>
    tests.flatMap(({ titles, omission }) => (omission ? [] : `${path} ${titles.join()}`)),
  )
  return { ran, failure: failure?.kind }
}

test('a run with nothing left but suppressed errors fails again', async () => {
  const root = inProject('!* > initializationError')
  const suite = { 'a.test.js': [{ error: 'x' }] }
  await drive(root, suite)
  expect((await rerun(root, suite)).failure).toBe('nothing-left')
})

test('a mistyped selection leaves no record of a green run', async () => {
  const [root, suite] = [inProject(), { 'a.test.js': ['one'] }]
  await drive(root, suite, withEnv({ TESTFILTER: '#typo' }))
  expect((await rerun(root, suite)).ran).toEqual(['a.test.js one'])
})

test('a test that fails once does not hide a warning under strict, and nor does a run by tag', async () => {
  const root = inProject('strict: true\n!b.test.js > gone')
  await drive(root, { 'a.test.js': [FAILS], 'b.test.js': ['other'] })
  const mended = { 'a.test.js': ['t', 'x @smoke'], 'b.test.js': ['other'] }
  await drive(root, mended, withEnv({ TESTFILTER_TAGS: 'smoke', TESTFILTER_STRICT: '0' }))
  expect((await rerun(root, mended)).failure).toBe('strict')
})

test('a renamed project keeps its failures until they pass', async () => {
  const root = inProject()
  await drive(root, { 'old:a.test.js': [FAILS, 'other'] })
  const renamed = { 'new:a.test.js': ['t', 'other'] }
  expect((await rerun(root, renamed)).ran).toEqual(['a.test.js t'])
  expect((await rerun(root, renamed)).ran).toEqual([])
})

test('a passing namesake does not clear a failure', async () => {
  const [root, suite] = [inProject(), { 'a.test.js': ['t', FAILS] }]
  await drive(root, suite)
  let asked = 0
  const filters = [{ describe: () => 'the first', shouldRun: () => asked++ === 0 }]
  await drive(root, suite, { request: { filters } })
  expect((await rerun(root, suite)).ran).toEqual(['a.test.js t', 'a.test.js t'])
})

test('a requirement does not excuse a whole run in which no file loads', async () => {
  const root = inProject('requires: { gpu: vitest }\n!a.test.js > initializationError')
  const { failure } = await drive(root, { 'a.test.js': [{ error: 'x' }], 'b.test.js': ['t @gpu'] })
  expect(failure?.kind).toBe('nothing-left')
})

test.each([
  ['a title', withEnv({ TESTFILTER: '#other' }), {}],
  ['a file', withEnv({ TESTFILTER: 'a.test.js' }), {}],
  ["the runner's pattern", {}, { narrowsTests: true }],
  ["the runner's path", {}, { seesAllFiles: false }],
])(
  'a run narrowed by %s keeps the failure of a test that it does not declare',
  async (_, options, view) => {
    const root = inProject()
    const [all, some] = [{ 'a.test.js': [FAILS, 'other'] }, { 'a.test.js': ['other'] }]
    await drive(root, all)
    await drive(root, some, options, view)
    expect((await rerun(root, all)).ran).toEqual(['a.test.js t'])
    // A whole run shows that the test is gone.
    await drive(root, some)
    expect((await rerun(root, some)).ran).toEqual([])
  },
)
