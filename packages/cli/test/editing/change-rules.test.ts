import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { changeRules, type RuleChange } from '../../src/editing/change-rules.js'
import type { Rule } from '../../../core/src/rules/rule.js'
import { asyncLaw } from '../support/laws.js'
import { settingsAt, project } from '../../../core/test/support/project.js'

async function rulesIn(name: string, text: string) {
  const root = project({ [name]: text })
  const { rules, dormant, never } = await settingsAt(root)
  return { root, file: join(root, name), all: [...rules, ...dormant, ...never] }
}

const isGone = ({ selector }: Rule) => selector.text.includes('gone')

/** Removes each rule that has "gone" in it. */
async function removal(name: string, text: string) {
  return changed(name, text, { isRemoval: true })
}

async function changed(name: string, text: string, change: Omit<RuleChange, 'rule'>) {
  const { root, file, all } = await rulesIn(name, text)
  const changes = all.filter(isGone).map((rule) => ({ rule, ...change }))
  const { draft, ...rest } = changeRules(changes, { root, rules: all })
  return { ...rest, all, text: draft.read(file).text }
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
  ['!gone\nkey: value', /would not load: unknown key/],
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
  const without = (going: readonly Rule[]) =>
    changeRules(
      going.map((rule) => ({ rule, isRemoval: true })),
      { root, rules },
    ).draft.read(join(root, 'known.txt')).text
  expect(without(rules.slice(1))).toBe('!x\n')
  expect(without(rules)).toBe('')
})

test('a rule whose line now holds another is left alone', async () => {
  const { root, file, all } = await rulesIn('.testfilterrc', '!gone\n')
  writeFileSync(file, 'gone\n')
  const { draft, leftAlone } = changeRules([{ rule: all[0]!, isRemoval: true }], {
    root,
    rules: all,
  })
  expect([draft.edits, [...leftAlone.values()]]).toEqual([
    [],
    ['its file has changed since it was read'],
  ])
})

const WHEN = { when: 'win32 | darwin' }
const PATH = { path: 'lib/new.js' }

test.each<[string, Omit<RuleChange, 'rule'>, string]>([
  [
    '!a\n  ! gone > x # Why.\r\n',
    WHEN,
    "!a\n  { exclude: 'gone > x', when: 'win32 | darwin' } # Why.\r\n",
  ],
  [
    'strict: true\n# Why.\ngone > x = no\n',
    { count: 2 },
    "strict: true\n# Why.\n{ exclude: 'gone > x', count: 2 }\n",
  ],
  ['gone#x = no # Why.\n', PATH, 'lib/new.js#x = no # Why.\n'],
  ['!"./gone"  >  "x" # Why.\n', PATH, '!lib/new.js  >  "x" # Why.\n'],
  [
    '{failing: gone > x, count: 3, error: e,  when: ci, owner: me } # Why.',
    { ...PATH, effect: 'flaky', count: 1, error: null, when: 'linux' },
    "{flaky: 'lib/new.js > x', count: 1,  when: linux, owner: me } # Why.",
  ],
  ['- "!gone" # Why.\n- a\n', WHEN, "- { exclude: 'gone', when: 'win32 | darwin' } # Why.\n- a\n"],
  ['- "!gone > x" # Why.\n', PATH, "- '!lib/new.js > x' # Why.\n"],
  [
    'rules:\n  - error: e\n    failing: gone\n    issue: 12\n',
    { ...PATH, error: null, count: 2 },
    "rules:\n  - failing: 'lib/new.js'\n    count: 2\n    issue: 12\n",
  ],
  ['["!gone", "!a"]', { when: 'ci' }, '[{ "exclude": "gone", "when": "ci" }, "!a"]'],
  ['[{"failing": "gone"}]', { error: 'a "b"' }, '[{"failing": "gone", "error": "a \\"b\\""}]'],
])('%j is amended in place by %j', async (before, change, after) => {
  expect((await changed('.testfilterrc', before, change)).text).toBe(after)
})

test.each<[string, Omit<RuleChange, 'rule'>, RegExp]>([
  ['!gone\n', { when: 'a,' }, /would not load: unexpected ,/],
  ['{ failing: gone }\n', { error: 'x'.repeat(70_000) }, /64 KiB/],
  ['- { exclude: gone, when: &w ci }\n- { exclude: a, when: *w }', WHEN, /anchor/],
  ['!FAIL gone.js > a*\n', PATH, /pasted/],
])('%j is not amended', async (before, change, why) => {
  const { text, leftAlone } = await changed('.testfilterrc', before, change)
  expect([text, [...leftAlone.values()]]).toEqual([before, [expect.stringMatching(why)]])
})

asyncLaw(
  'the rules that stay gain no reason and lose none, and their new lines are known',
  fc.tuple(
    fc.array(fc.constantFrom('', '# c%', '!gone%', '!gone% # r%', '!kept%', '!kept% # r%'), {
      maxLength: 8,
    }),
    fc.constantFrom('\n', '\r\n', '\r'),
    fc.constantFrom('$&', '- "$&"', '{ exclude: "x$&" }', '- { exclude: "x$&" }'),
  ),
  async ([lines, lineEnd, form]) => {
    const before = lines
      .map((line, index) => line.replaceAll('%', String(index)).replace(/!\w+/, form))
      .join(lineEnd)
    const { all, text, moved } = await removal('.testfilterrc', before)
    const after = await rulesIn('.testfilterrc', text)
    expect(
      after.all.map(({ selector, reason, place }) => [selector.text, reason, place.line]),
    ).toEqual(
      all
        .filter((rule) => !isGone(rule))
        .map(moved)
        .map(({ selector, reason, place }) => [selector.text, reason, place.line]),
    )
  },
)
