import { expect, test } from 'vitest'
import { explain } from '../../src/commands/explain/explain.js'
import { project, texts, type Files } from '../../../core/test/support/project.js'
import { drive, type Suite } from '../support/drive.js'

const SUITE: Suite = {
  'a.test.js': ['one', 'two @slow @db', { test: 'idle', idle: true }],
  'legacy/b.test.js': ['three'],
  'gpu.test.js': [{ error: 'no gpu' }],
}

async function explained(selector: string, files: Files = {}, selection?: string[]) {
  const record = await drive(project(files), SUITE, {
    mode: 'explain',
    request: { focus: selector },
    overrides: { selection },
  })
  return { ...explain(record), record }
}

test('the deciding rule comes with those that it beat', async () => {
  const { explanations } = await explained('a.test.js', {
    '.testfilterrc': '!*\n!a.test.js\na.test.js > one',
  })
  expect(
    explanations.map(({ verdict, rule, beaten, others }) => [
      verdict,
      rule?.place.line,
      texts(beaten)?.toSorted(),
      texts(others),
    ]),
  ).toEqual([
    ['runs', 3, ['!*', '!a.test.js'], []],
    ['left-out', 2, [], ['!*']],
    ['left-out', 2, [], ['!*']],
  ])
})

test('all that leaves a test out is named, not just the first', async () => {
  const files = {
    '.testfilterrc': 'tags: "!slow"\nrequires: { db: aix }\nfilters: [./none.mjs]',
    'none.mjs': 'export default { describe: () => "none", shouldRun: () => false }',
  }
  const { explanations } = await explained('#two*', files, ['#one'])
  expect(explanations[0]?.omissions.map(({ by }) => by)).toEqual([
    'selection',
    'tags',
    'filter',
    'requires',
  ])
})

test('expectations, the selection, and rules that do not apply here are named', async () => {
  const config = `
rules: [{ flaky: "#one" }, { exclude: a.test.js, when: aix }]
profiles: { smoke: { rules: ["!*"] } }`
  const { explanations } = await explained('!a.test.js#one', { '.testfilterrc': config }, ['a.*'])
  expect(explanations).toMatchObject([
    {
      verdict: 'runs',
      expectation: { effect: 'flaky' },
      selectedBy: { selector: { text: 'a.*' } },
    },
  ])
  expect(explanations[0]?.inactive.map(({ why }) => why).toSorted()).toEqual([
    'its condition, aix, does not hold',
    'its profile, smoke, is not chosen',
  ])
})

test("the runner's own skips are told apart", async () => {
  expect((await explained('a.test.js > idle')).explanations).toMatchObject([{ verdict: 'idle' }])
})

test('a file that is ruled out answers for its tests, and no other file is loaded', async () => {
  const { explanations, record } = await explained('b.test.js > three', {
    '.testfilterrc': '!legacy',
  })
  expect(explanations).toMatchObject([
    { description: { kind: 'file' }, verdict: 'left-out', rule: { place: { line: 1 } } },
  ])
  expect(record.files.filter(({ isCollected }) => isCollected)).toEqual([])
})

test('an error that may hide the test is shown in its place', async () => {
  const { explanations } = await explained('gpu.test.js > draws')
  expect(explanations).toMatchObject([{ description: { cause: 'no gpu' }, verdict: 'runs' }])
})

test.each([
  ['a.test.js#onee', './a.test.js > one'],
  ['lgacy', './legacy'],
])('%s gets a near miss, even one that is left out', async (selector, meant) => {
  const { explanations, nearMisses } = await explained(selector, { '.testfilterrc': '!#one' })
  expect(explanations).toEqual([])
  expect(nearMisses).toEqual([`did you mean ${meant}?`])
})

test('a malformed selector is refused before any file is loaded', async () => {
  await expect(explained('a.test.js > ')).rejects.toThrow('expected a title')
})
