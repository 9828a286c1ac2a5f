import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { addRules } from '../../src/editing/add-rules.js'
import type { NewRule } from '../../src/editing/spelling.js'
import { encodeText, UTF8, type Encoding } from '../../../core/src/platform/text.js'
import { project, settingsAt } from '../../../core/test/support/project.js'
import { asyncLaw, TITLE } from '../support/laws.js'

const RULE: NewRule = { effect: 'exclude', path: 'src/a.js', titles: ['x'], reason: 'no' }
const FAILING: NewRule = { ...RULE, effect: 'failing', count: 1, error: "it's", when: 'win32' }
const YAML_RULE = "{ exclude: 'src/a.js > x', reason: 'no' }"
const JSON_RULE = '{ "exclude": "src/a.js > x", "reason": "no" }'
const WINDOWS: Encoding = { charset: 'windows-1252', bom: false }

const add = (file: string, text: string, rules = [RULE], encoding = UTF8) =>
  addRules(file, { text, encoding }, rules, '/app')
const inFiles = (...names: string[]): NewRule[] =>
  names.map((name) => ({ effect: 'exclude', path: `s/${name}`, titles: [] }))

test.each([
  ['k.txt', '!z\r\n!b\r\n# Last.', '!z\r\n!b\r\n!src/a.js > x # no\r\n# Last.'],
  ['k.txt', '# Header.', '# Header.\n\n!src/a.js > x # no\n'],
  ['k.txt', '---\n  - "!b"\n', `---\n  - "!b"\n  - ${YAML_RULE}\n`],
  ['k.yml', '- a\n---\n- b\n', `- a\n---\n- b\n- ${YAML_RULE}\n`],
  ['k.yml', '- exclude: t\n  owner: me\n', `- ${YAML_RULE}\n- exclude: t\n  owner: me\n`],
  ['k.yml', '[a]', `[a,\n  ${YAML_RULE}\n]`],
  ['.testfilterrc', 'strict: true', 'strict: true\n!src/a.js > x # no\n'],
  ['.testfilterrc', '- a\n---\nstrict: true', `- a\n- ${YAML_RULE}\n---\nstrict: true`],
  ['k.yml', '', `- ${YAML_RULE}\n`],
  ['k.json', '', `[\n  ${JSON_RULE}\n]\n`],
  ['k.json', '[\n\t"!b" // Why.\n]', `[\n\t"!b", // Why.\n\t${JSON_RULE}\n]`],
  ['k.json', '[\n\t"!b", // Why.\n\t"t"\n]', `[\n\t"!b", // Why.\n\t${JSON_RULE},\n\t"t"\n]`],
  ['k.json', '["!b",]', `["!b",\n  ${JSON_RULE}\n]`],
])('%s with %j gains a rule in its own style', (file, text, expected) => {
  expect(add(file, text)).toBe(expected)
})

test.each(['', '!b\n', 'rules: &all\n  - a\nprofiles:\n  p:\n    rules: *all\n'])(
  '%j takes a rule with fields as one more line',
  (text) => {
    expect(add('.testfilterrc', text, [FAILING])).toBe(
      `${text}{ failing: 'src/a.js > x', count: 1, error: "it's", when: win32, reason: 'no' }\n`,
    )
  },
)

test.each([
  ['a new file', '', '!s/a\n!s/c\n!s/e\n'],
  ['by selector', '# B.\n!s/b\n\n# D.\ns/d\n', '!s/a\n# B.\n!s/b\n!s/c\n\n# D.\ns/d\n!s/e\n'],
  ['by line', '!s/d\n{ flaky: s/b }\n', '!s/a\n!s/c\n!s/d\n!s/e\n{ flaky: s/b }\n'],
  ['by path', '!s/b > z\n!s/b > y\n!s/d\n', '!s/a\n!s/b > z\n!s/b > y\n!s/c\n!s/d\n!s/e\n'],
  ['not sorted', '!s/d\n!s/b\n', '!s/d\n!s/b\n!s/a\n!s/c\n!s/e\n'],
])('new rules go in their place: %s', (_, text, expected) => {
  expect(add('k.txt', text, inFiles('e', 'a', 'c'))).toBe(expected)
})

test('git merges what two branches added', () => {
  const base = add('k.txt', '', inFiles('a', 'c', 'e'))
  const [ours, theirs] = [inFiles('b'), inFiles('d').map((rule) => ({ ...rule, when: 'ci' }))]
  const cwd = project({ base, ours: add('k.txt', base, ours), theirs: add('k.txt', base, theirs) })
  const merged = execFileSync('git', ['merge-file', '-p', 'ours', 'base', 'theirs'], { cwd })
  expect(String(merged)).toBe(add('k.txt', base, [...ours, ...theirs]))
})

test('what Windows-1252 lacks is escaped', () => {
  expect(add('k.txt', '', [{ ...RULE, titles: ['é日'], reason: '€本' }], WINDOWS)).toBe(
    '{ exclude: "src/a.js > é\\u65e5", reason: "€\\u672c" }\n',
  )
})

test.each<[string, string, Partial<NewRule>, string]>([
  ['k.js', '', {}, 'a script'],
  ['k.txt', 'rules: []', {}, 'it must hold rule lines'],
  ['k.json', '[1', {}, 'k.json:1'],
  ['k.txt', '!a\n=======\n', {}, 'conflict marker'],
  ['k.txt', '', { titles: ['x'.repeat(70_000)] }, '64 KiB'],
  ['k.yml', '', { reason: 'x'.repeat(70_000) }, '64 KiB'],
  ['k.txt', '', { error: 'e' }, '"error" needs'],
])('%s with %j refuses a rule', (file, text, fields, why) => {
  expect(() => add(file, text, [{ ...RULE, ...fields }])).toThrow(
    new RegExp(`^cannot add rules to ${file}: [^]*${why}`),
  )
})

asyncLaw(
  'any rule is one line in any file, and a run reads it as it was given',
  fc.record({
    name: fc.constantFrom('k.txt', 'k.yml', 'k.json'),
    encoding: fc.constantFrom(UTF8, WINDOWS),
    titles: fc.array(TITLE, { maxLength: 2 }),
    reason: TITLE,
    error: fc.option(
      TITLE.map((text) => `e${text}`),
      { nil: undefined },
    ),
  }),
  async ({ name, encoding, titles, reason, error }, root) => {
    const effect = error === undefined ? 'exclude' : 'failing'
    const text = add(name, '', [{ ...RULE, effect, titles, reason, error }], encoding)
    expect(text.trimEnd().split('\n')).toHaveLength(name === 'k.json' ? 3 : 1)
    writeFileSync(join(root, name), encodeText({ text, encoding }))
    expect((await settingsAt(root, { ruleFile: name })).rules).toMatchObject([
      {
        effect,
        selector: { titles: titles.map((title) => title.normalize()) },
        reason: reason.trim() || undefined,
        ...(error !== undefined && { error }),
      },
    ])
  },
)
