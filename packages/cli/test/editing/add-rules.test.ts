import { expect, test } from 'vitest'
import { addRules, holdingOf } from '../../src/editing/add-rules.js'
import type { NewRule } from '../../src/editing/spelling.js'
import { UTF8 } from '../../../core/src/platform/text.js'
import { ruleText } from '../../../core/src/rules/rule.js'
import { settingsOf } from '../../../core/test/support/project.js'

const RULE: NewRule = { effect: 'exclude', path: 'src/a.js', titles: ['x'], reason: 'no' }
const JSON_RULE = '{ "exclude": "src/a.js > x", "reason": "no" }'

test.each([
  ['k.txt', '!b\r\n# Last words.', '!b\r\n# Last words.\r\n\r\n!src/a.js > x # no\r\n'],
  ['k.txt', '---\n  - "!b"\n', '---\n  - "!b"\n  - exclude: "src/a.js > x"\n    reason: "no"\n'],
  ['k.yml', '- a\n---\n- b\n', '- a\n---\n- b\n- exclude: "src/a.js > x"\n  reason: "no"\n'],
  ['.testfilterrc', 'strict: true', 'strict: true\n!src/a.js > x # no\n'],
  ['k.yml', '', '- exclude: "src/a.js > x"\n  reason: "no"\n'],
  ['k.json', '', `[\n  ${JSON_RULE}\n]\n`],
  ['k.json', '[\n\t"!b" // Why.\n]', `[\n\t"!b", // Why.\n\t${JSON_RULE}\n]`],
  ['k.json', '["!b",]', `["!b",\n  ${JSON_RULE}\n]`],
])('%s with %j gains a rule in its own style', (file, text, expected) => {
  expect(addRules(file, { text, encoding: UTF8 }, [RULE], '/app')).toBe(expected)
})

test.each([
  ['!b\nstrict: true\n', '!b\nstrict: true\nrules:\n%'],
  ['rules:\n  - a # Why.\n!b\n', 'rules:\n  - a # Why.\n%!b\n'],
  ['rules:\n!b\n', 'rules:\n%!b\n'],
])('the config %j takes what no line can say under "rules"', (text, expected) => {
  const rules = [{ ...RULE, effect: 'failing' } as const, RULE]
  expect(addRules('.testfilterrc', { text, encoding: UTF8 }, rules, '/app')).toBe(
    `${expected.replace('%', '  - failing: "src/a.js > x"\n    reason: "no"\n')}!src/a.js > x # no\n`,
  )
})

test('what Windows-1252 lacks is escaped', () => {
  const encoding = { charset: 'windows-1252', bom: false } as const
  const rule = { ...RULE, titles: ['é日'], reason: '€本' }
  expect(addRules('k.txt', { text: '', encoding }, [rule], '/app')).toBe(
    '!"./src/a.js" > "é\\u65e5" # €\\u672c\n',
  )
})

test('lines that become a list keep their meaning, reasons and line numbers', async () => {
  const text = '# Above.\n!a > "b\\"" > it\'s\n\n\t# Apart.\n\nc = no # Beside.\n  c#d: e = yes\n'
  const rulesOf = async (content: string) =>
    (await settingsOf({ '.testfilterrc': content })).rules.map((rule) => [
      ruleText(rule),
      rule.reason,
      rule.place.line,
    ])
  const list = addRules('k.txt', { text, encoding: UTF8 }, [{ ...RULE, effect: 'failing' }], '/app')
  expect(await rulesOf(list)).toEqual([
    ...(await rulesOf(text)),
    ['failing: src/a.js > x', 'no', 8],
  ])
})

test.each([
  ['k.js', ''],
  ['k.txt', 'rules: []'],
  ['k.json', '[1'],
])('%s with %j cannot take rules', (file, text) => {
  expect(() => holdingOf(file, text)).toThrow(`cannot add rules to ${file}`)
})
