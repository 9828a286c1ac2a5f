import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { removeRules } from '../../src/editing/remove-rules.js'
import type { Rule } from '../../../core/src/rules/rule.js'
import { asyncLaw } from '../baseline/laws.js'
import { settingsAt, project } from '../../../core/test/support/project.js'

async function rulesIn(name: string, text: string) {
  const root = project({ [name]: text })
  const { rules, dormant, never } = await settingsAt(root)
  return { file: join(root, name), all: [...rules, ...dormant, ...never] }
}

const isGone = ({ selector }: Rule) => selector.text.includes('gone')

/** Removes each rule that has "gone" in it. */
async function removal(name: string, text: string) {
  const { file, all } = await rulesIn(name, text)
  return removeRules(file, text, all.filter(isGone), all)
}

test.each([
  ['line ends and blanks stay', ' !a \r\n!gone\r!b', ' !a \r\n!b'],
  ['a last line without its end', '!a\n!gone', '!a\n'],
  ['a reason goes with its rule', '# Why,\n# and how.\n!gone\n# Other.\n!a\n', '# Other.\n!a\n'],
  ['a comment apart stays', '# Header.\n\n!gone # Why.\n!a\n', '# Header.\n\n!a\n'],
  [
    'the head of a group stays, but is no reason',
    '# Group.\r\n!gone\r\n!a\r\n',
    '# Group.\r\n\r\n!a\r\n',
  ],
  ['the head of a group goes with its last rule', '# Group.\n!gone\n!gone2\n\n!a\n', '\n!a\n'],
  [
    'a comment that was no reason stays',
    '# Header.\n!gone # Why.\n!a # Own.\n',
    '# Header.\n!a # Own.\n',
  ],
  ['and joins no other', '# Header.\n!gone # Why.\n# Own.\n!a\n', '# Header.\n\n# Own.\n!a\n'],
  [
    'a YAML entry goes whole',
    'rules:\n  # Why.\n  - exclude: gone\n    owner: me # Mine.\n  # Other.\n  - "!a"\nstrict: true\n',
    'rules:\n  # Other.\n  - "!a"\nstrict: true\n',
  ],
  ['with its block text', '- exclude: gone\n  reason: |\n    Long.\n\n- "!a"\n', '\n- "!a"\n'],
  ['the last of a list', 'rules:\n- "!gone"\nnever: [gone]\n', 'rules:\nnever: []\n'],
  [
    'in a profile',
    'profiles:\n  p:\n    rules: ["!a", "!gone"] # Few.\n',
    'profiles:\n  p:\n    rules: ["!a"] # Few.\n',
  ],
  ['in brackets', "never: [gone, 'a # b', gone2, gone3, c]", "never: ['a # b', c]"],
  [
    "an editor's directive stays",
    '# yaml-language-server: $schema=x\n- "!gone"\n',
    '# yaml-language-server: $schema=x\n',
  ],
  [
    'JSON loses its last comma',
    '{"rules": [\n\t"!a", // Why.\n\t{\n\t\t"exclude": "gone"\n\t}\n]}',
    '{"rules": [\n\t"!a" // Why.\n]}',
  ],
  [
    'among keys and rule lines',
    '!gone # Why.\nnever: [gone, a]\n!b\nrules:\n  - "!gone"\n!gone2\nstrict: true\n',
    'never: [a]\n!b\nrules:\nstrict: true\n',
  ],
  [
    'in each document',
    '- "!a"\n- "!gone"\n---\n- "!gone"\n- "!b"\n---\n- "!gone"\n',
    '- "!a"\n---\n- "!b"\n---\n',
  ],
  ['unless it had one', '[\n  "!a",\n  "!gone", /* Why. */\n]', '[\n  "!a",\n]'],
])('%s', async (_, before, after) => {
  expect((await removal('.testfilterrc', before)).text).toBe(after)
})

test('package.json keeps all else', async () => {
  const manifest = (rules: string) => `{"rules": ["!gone"], "testfilter": {"rules": [${rules}]}}\n`
  expect((await removal('package.json', manifest('"!gone", "!a"'))).text).toBe(manifest('"!a"'))
})

test.each([
  ['- { exclude: gone, reason: &why slow }\n- { exclude: a, reason: *why }', /anchor/],
  ['rules: &all ["!gone"]\nprofiles: { p: { rules: *all } }', /other parts|not an entry/],
  ['!gone\nkey: value', /not be read as rule lines/],
])('%j is left alone', async (before, why) => {
  const { text, leftAlone } = await removal('.testfilterrc', before)
  expect(text).toBe(before)
  expect([...leftAlone.values()][0]).toMatch(why)
})

test('a rule that another project still uses is left alone', async () => {
  const config = 'ruleFiles: ../known.txt'
  const root = project({
    'a/.testfilterrc': config,
    'b/.testfilterrc': config,
    'known.txt': '!x\n',
  })
  const { rules } = await settingsAt(root, { projectRoots: [join(root, 'a'), join(root, 'b')] })
  expect(removeRules('known.txt', '!x\n', rules.slice(1), rules).text).toBe('!x\n')
  expect(removeRules('known.txt', '!x\n', rules, rules).text).toBe('')
})

asyncLaw(
  'the rules that stay gain no reason and lose none, and their new lines are known',
  fc.tuple(
    fc.array(fc.constantFrom('', '# c%', '!gone%', '!gone% # r%', '!kept%', '!kept% # r%'), {
      maxLength: 8,
    }),
    fc.constantFrom('\n', '\r\n', '\r'),
    fc.constantFrom('$&', '- "$&"'),
  ),
  async ([lines, lineEnd, form]) => {
    const before = lines
      .map((line, index) => line.replaceAll('%', String(index)).replace(/!\w+/, form))
      .join(lineEnd)
    const { all } = await rulesIn('.testfilterrc', before)
    const { text, lineAfter } = await removal('.testfilterrc', before)
    const after = await rulesIn('.testfilterrc', text)
    expect(
      after.all.map(({ selector, reason, place }) => [selector.text, reason, place.line]),
    ).toEqual(
      all
        .filter((rule) => !isGone(rule))
        .map(({ selector, reason, place }) => [selector.text, reason, lineAfter(place.line!)]),
    )
  },
)
