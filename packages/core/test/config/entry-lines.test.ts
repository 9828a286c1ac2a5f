import { expect, test } from 'vitest'
import { project, refusalOf, settingsAt, settingsOf, texts } from '../support/project.js'

const rulesOf = async (text: string) =>
  (await settingsOf({ '.testfilterrc': text })).rules.map((rule) => ({
    ...rule,
    place: undefined,
    keyPath: undefined,
  }))
const causesOf = async (text: string) =>
  (await refusalOf(settingsOf({ '.testfilterrc': text }))).match(/(?<=:\d+:\d+  ).*|\^.*/g)

test.each([
  "{ failing: 'a.js > it''s # 1', error: \"\\u00e9\", when: win32 | ci, issue: 12, owner: me }",
  '{slow: a.js, timeout: 30s, expires: 2099-03-01} # Why.',
  '{ "retry": "a.js", "times": 3, }',
  '{ exclude: a.js > b, reason: "\\x41", issue: https://example.com/1 } # Not this.',
  '{ exclude : a.js } # Why.',
])('%s is read as in a YAML list, first or last, and beside keys', async (entry) => {
  const [rule] = await rulesOf(`- ${entry}`)
  expect(await rulesOf(`${entry}\r\n  ${entry}\r\n`)).toEqual([rule, rule])
  if (entry.startsWith('{ "')) return
  expect(await rulesOf(`${entry}\nrules:\n  - ${entry}\n${entry}`)).toEqual([rule, rule, rule])
  expect(await rulesOf(`strict: true\n${entry}`)).toEqual([rule])
})

test("an entry's reason is its own, the comment beside it, or the one above", async () => {
  const text = ', reason: own } # beside| } # beside|\u00a0}'
    .split('|')
    .map((end) => `# above\n{ flaky:\u00a0'a'${end}\n`)
  expect((await rulesOf(text.join(''))).map(({ reason }) => reason)).toEqual([
    'own',
    'beside',
    'above',
  ])
})

test.each([
  '{ failing: a, resaon: b }',
  '{ failing: a, flaky: b }',
  '{ failing: a, failing: b }',
  '{ exclude: a, error: b }',
  "{ exclude: '!a' }",
  '{ exclude: !a }',
  "{ exclude: 'a > ', when: windows }",
  '{ exclude: 12 }',
  '{ exclude: }',
  '{ exclude: a, expires: 01/02/2099 }',
])('%s has the errors that it has in a YAML list', async (entry) => {
  const unnamed = (causes: string[] | null) =>
    causes?.map((cause) => cause.replace('an entry of ', ''))
  expect(unnamed(await causesOf(`!b\n${entry}`))).toEqual(unnamed(await causesOf(`- ${entry}`)))
})

test.each(["{ exclude: 'a'", '{ exclude: a } b', `{ exclude: ${'a'.repeat(70_000)} }`])(
  'a broken entry is an error at its line',
  async (entry) => {
    expect(await refusalOf(settingsOf({ '.testfilterrc': `!b\n${entry}\n` }))).toContain(
      '.testfilterrc:2:',
    )
  },
)

test('a path with braces stays a selector', async () => {
  const lines = ['{failing,flaky}.test.js', '{slow:a,b}/c', '{exclude}', '==========']
  expect(texts((await settingsOf({ '.testfilterrc': lines.join('\n') })).rules)).toEqual(lines)
})

test('a selection takes no entry', async () => {
  const settings = settingsOf({ 'only.txt': '{ exclude: a }' }, { TESTFILTER_FILE: 'only.txt' })
  expect(await refusalOf(settings)).toContain('takes selectors, not entries')
})

test.each([
  ['.testfilterrc', '!a\n<<<<<<< HEAD\n!b\n=======\n!c\n>>>>>>> main\n'],
  ['.testfilterrc', 'strict: true\r\n=======\r\n'],
  ['.testfilterrc.yaml', 'rules:\n||||||| base\n'],
  ['.testfilterrc.json', '{\n>>>>>>> main\n}'],
  ['package.json', '{ "testfilter": {},\n<<<<<<< HEAD\n}'],
  ['testfilter.config.mjs', 'export default { rules: `\n<<<<<<< HEAD\n`.split() }'],
  ['known.txt', '!a\n=======\n'],
])('a conflict marker in %s is an error', async (name, text) => {
  const message = await refusalOf(settingsAt(project({ [name]: text }), { ruleFile: 'known.txt' }))
  expect(message).toContain(`${name}:2:1  this is a conflict marker`)
})
