import { expect, test } from 'vitest'
import { meantKey } from '../../src/config/formats/sections.js'
import { nameRule } from '../../src/rules/rule.js'
import { inChild, project, refusalOf, settingsOf, texts, WITH_CHILD } from '../support/project.js'

const read = (text: string | Uint8Array) => settingsOf({ '.testfilterrc': text })

test.each([
  ['strict: true\n\n!a  # Why.', ['!a (.testfilterrc:3; Why.)']],
  ['---\r\nstrict: true\r\n# Why.\r\n!a', ['!a (.testfilterrc:4; Why.)']],
  [
    '!a\n  !b\n# On the key.\nstrict: true\n!c',
    ['!a (.testfilterrc:1)', '!b (.testfilterrc:2)', '!c (.testfilterrc:5)'],
  ],
  [
    '!a > b: c\nrules:\n- exclude: d\n  reason: |\n    Long.\n*.js\nnever: [\n  e\n]\nstrict: true',
    ['!d (.testfilterrc:3; Long.)', '!a > b: c (.testfilterrc:1)', '*.js (.testfilterrc:6)'],
  ],
  ['tags: a\n"strict": true', []],
  ['strict:\u00a0true\nrules:\n\u00a0\u00a0-\u00a0"!a\u00a0b"', ['!a\u00a0b (.testfilterrc:3)']],
  ['{\u00a0"strict":\u00a0true }', []],
  [
    '- "!a"\n---\nstrict: false\nrules: ["!b"]\n...\n---\nstrict: true\n---\n',
    ['!a (.testfilterrc:1)', '!b (.testfilterrc:4)'],
  ],
])('%j has its key and its rules', async (text, names) => {
  const { strict, rules } = await read(text)
  expect([strict, rules.map(nameRule)]).toEqual([true, names])
})

test('every document of a rule file is read', async () => {
  const { rules } = await settingsOf({
    '.testfilterrc': 'ruleFiles: a.yml',
    'a.yml': '---\n- a\n---\n- b',
  })
  expect(texts(rules)).toEqual(['a', 'b'])
})

test('an unknown key is an error after a key, and a rule after a rule', async () => {
  expect(await refusalOf(read('scan: true\n!a\nstritc: true'))).toContain(
    ':3:1  unknown key "stritc"',
  )
  expect(texts((await read('!a\nscan: true\nstritc: true')).rules)).toEqual(['!a', 'stritc: true'])
  expect(
    ['stritc: true', 'strict:true', 'rule files: a', 'a.js > strict: x', 'strict'].map(meantKey),
  ).toEqual(['strict', 'strict', 'ruleFiles', undefined, undefined])
})

test('a file with a telling extension does not mix', async () => {
  expect(await refusalOf(settingsOf({ '.testfilterrc.yml': 'strict: true\na.js' }))).toContain(
    ':2:1',
  )
})

test.each([
  ['.testfilterrc', '```yaml\nrules:\n  - "!a"\n```'],
  ['.testfilterrc.yml', '```yaml\nstrict: true\n```'],
  ['.testfilterrc.json', '```json\n{}\n```'],
  ['.testfilterrc.mjs', '```js\nexport default {}\n```'],
])('a Markdown fence around %s is named', async (name, text) => {
  expect(await refusalOf(settingsOf({ [name]: text }))).toContain(
    `an error in the configuration\n\n${name}:1:1  this is a Markdown fence`,
  )
})

test.each(['!é', '- "!é"', '- { exclude: é }', '["!é"]'])(
  '%s tells how it was read, if not as Unicode',
  async (text) => {
    expect((await read(Buffer.from(text, 'latin1'))).rules[0]?.place.readAs).toBe('Windows-1252')
    expect((await read(text)).rules[0]?.place.readAs).toBeUndefined()
  },
)

test("a script's syntax error is told without oxc's binary", WITH_CHILD, async () => {
  const hook = `export const resolve = (name, context, next) => {
    if (name === 'oxc-parser') throw new Error('Cannot find native binding')
    return next(name, context)
  }`
  const message = await inChild(
    project({ '.testfilterrc.mjs': 'export default { rules: [, }', 'hook.mjs': hook }),
    `;(await import('node:module')).register('./hook.mjs', import.meta.url)
     return refusal()`,
  )
  expect(message).toContain('.testfilterrc.mjs  cannot read .testfilterrc.mjs: Unexpected token')
})
