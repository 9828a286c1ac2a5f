import { describe, expect, test } from 'vitest'
import {
  inChild,
  settingsAt,
  settingsOf,
  project,
  refusalOf,
  WITH_CHILD,
} from '../support/project.js'

test('all errors come at once, each with its file, line, marked text and fix', async () => {
  const files = {
    '.testfilterrc': 'rulez: []\nrules:\n  - !src/legacy\ntags: a &\nruleFiles: [known.txt]',
    'known.txt': '!a\n!b > ',
  }
  expect(await refusalOf(settingsOf(files, { TESTFILTER_ORDER: 'revers' }))).toBe(
    `testfilter: 5 errors in the configuration

.testfilterrc:1:1  unknown key "rulez"
  1 | rulez: []
    | ^^^^^ did you mean "rules"?

.testfilterrc:3:5  YAML reads an unquoted ! as a tag
  3 |   - !src/legacy
    |     ^^^^^^^^^^^ put quotes around this text

.testfilterrc:4:10  expected a name in an expression
  4 | tags: a &
    |          ^

known.txt:2:5  expected a title
  2 | !b >
    |     ^ write "" for an empty one

TESTFILTER_ORDER  unknown order "revers"
   | revers
   | ^^^^^^ did you mean "reverse"?`,
  )
})

describe('one mistake gives one error', () => {
  test.each([
    ['rules:\n  - exclude: a\n    when: !ci', ':3:11  YAML reads an unquoted !', 'put quotes'],
    ['tags: !slow', ':1:7  YAML reads an unquoted !', 'put quotes'],
    ['rules: [!a, !b]', ':1:9  YAML reads an unquoted !', 'put quotes'],
    ['rules:\n  - !*', ':2:5  YAML reads an unquoted !', 'put quotes'],
    ['only:\n  - *.test.ts', ':2:5  YAML reads an unquoted *', 'put quotes'],
    ['only:\n  - a > fixes #12', ':2:15  YAML reads this # as the start', 'put quotes'],
    ['rules:\n  - a > Error: x', ':2:5  unknown key "a > Error"', 'put quotes'],
    ['rules:\n  - exclude: a > Error: x', ':2:14  ', 'put quotes'],
    ['rules: ["!src\\legacy"]', ':1:14  Invalid escape', 'write / in a path'],
    ['rules: ["!src\\auth"]', ':1:9  this path holds a control character', 'write /'],
    ['rules:\n  - exclud: a', ':2:5  unknown key "exclud"', 'did you mean "exclude"?'],
    ['rules:\n  - reason: a', ':2:5  this entry needs "include" or', '"flaky"'],
    ['rules:\n  - { exclude: a, flaky: b }', ':2:19  "flaky" cannot stand beside', 'two entries'],
    ['rules:\n  - exclude: "!a"', ':2:15  "exclude" takes a selector', 'remove the !'],
    [
      'rules:\n  - { exclude: a, error: b }',
      ':2:19  "error" needs "failing"',
      'initializationError',
    ],
    ['rules:\n  - { failing: a, error: 404 }', ':2:26  "error" must be text', 'put quotes'],
    ['rules:\n  - { exclude: a, when: windows }', ':2:25  unknown condition', '"win32"'],
    [
      'rules:\n  - { exclude: a, expires: 1/2/2027 }',
      ':2:28  "1/2/2027" is an ambiguous',
      '2027-02-01 or 2027-01-02',
    ],
    ['```yaml\nstrict: true', ':1:1  this is a Markdown fence', 'remove the line'],
    ['strict: maybe', ':1:9  "strict" must be true or false', 'not text'],
    ['strict: true\nstrict: false', ':2:1  Map keys must be unique', '^'],
    ['order: sideways', ':1:8  unknown order "sideways"', 'choose from: alphabetical'],
    ['profile: smok\nprofiles: { smoke: {} }', ':1:10  unknown profile', '"smoke"'],
    ['profiles: { x: { tags: "(a" } }', ':1:27  expected )', '^'],
    ['ruleFiles: [testfilterrc]', ':1:13  cannot find the file', '".testfilterrc"'],
    ['filters: [./gone.js]', ':1:11  cannot find the module ./gone.js', 'looked for'],
    ['filters: [path]', ':1:11  cannot find the module path', 'looked for'],
    ['conditions: { ci: ./a.js }', ':1:15  "ci" is a built-in term', 'another name'],
    ['assignTags: { a b: x }', ':1:15  "a b" cannot be a tag', 'one word'],
    ['assignTags: { a: "!x" }', ':1:18  "assignTags" takes selectors', 'remove the !'],
    ['{\n  "rules": ["a", 1]\n}', ':2:18  an entry of "rules" must be', 'not a number'],
    ['{\n  "profiles": { "x": { "tag": "a" } }\n}', ':2:24  unknown key "tag"', '"tags"'],
    ['{ "only": "a",\n  "only": "b" }', ':2:3  the key "only" is given twice', 'keep one'],
    ['{\n  "rules": ["a" "b"]\n}', ':2:17  Missing ,', '^'],
  ])('%j', async (config, error, fix) => {
    const message = await refusalOf(settingsOf({ '.testfilterrc': config }))
    expect(message).toContain(`an error in the configuration\n\n.testfilterrc${error}`)
    expect(message).toContain(fix)
  })

  test.each([
    ['TESTFILTER', 'a, b >', 'expected a title'],
    ['TESTFILTER_FILE', 'gone.txt', 'cannot find the file gone.txt'],
    ['TESTFILTER_FILE', 'a.test.js', 'this is a script, not a list'],
    ['TESTFILTER_TAGS', 'a,b', 'unexpected ,'],
    ['TESTFILTER_PROFILE', 'constructor', 'unknown profile "constructor"'],
    ['TESTFILTER_STRICT', 'maybe', 'unknown value "maybe"'],
    ['TESTFILTER_EXCLUDED', '1', 'unknown value "1"'],
  ])('%s=%s', async (name, value, error) => {
    const message = await refusalOf(settingsOf({ 'a.test.js': 'throw 1' }, { [name]: value }))
    expect(message).toContain(`an error in the configuration\n\n${name}  ${error}`)
  })
})

test('in package.json, only our key is judged', async () => {
  const manifest = '{\n"name": "a", "name": "b",\n"testfilter": { "strikt": true }\n}'
  expect(await refusalOf(settingsOf({ 'package.json': manifest }))).toContain(
    'an error in the configuration\n\npackage.json:3:17  unknown key "strikt"',
  )
})

test('a rule file cannot hold a config', async () => {
  const files = { '.testfilterrc': 'ruleFiles: a.yml', 'a.yml': 'rules: []' }
  expect(await refusalOf(settingsOf(files))).toContain(
    'a.yml:1:1  this file must hold rule lines or a list',
  )
})

test("the plugin's options are checked too", async () => {
  const message = await refusalOf(
    settingsAt(project(), { options: [{ rulez: [], only: ['a > '] }] }),
  )
  expect(message).toContain('testfilter options  unknown key "rulez"')
  expect(message).toContain('testfilter options  expected a title\n   | a > ')
})

test('an error in a script has its place, and no stack', WITH_CHILD, async () => {
  const scripts = [
    ['mjs', 'export default {\n  rulez: [],\n}', ':2:3  unknown key "rulez"'],
    ['mjs', '// é😀\nexport default {\n  rules: [,\n}', ':4:1  cannot read'],
    ['mjs', '\nthrow new Error("no\\nway")', ':2:7  cannot read testfilter.config.mjs: no way'],
    [
      'cjs',
      '\nrequire("fs").readFileSync("gone")',
      ':2:15  cannot read testfilter.config.cjs: ENOENT',
    ],
    ['cjs', 'module.exports = () => ({})', '  the content must be a mapping, not a function'],
    ['cjs', 'throw null', '  cannot read testfilter.config.cjs: null'],
    ['ts', 'const a: = 1', ':1:10  cannot read'],
    ['ts', 'type A = 1\n\nthrow new Error("no")', ':3:7  cannot read testfilter.config.ts: no'],
  ]
  const files = scripts.map(([extension, code], index) => [
    `${index}/testfilter.config.${extension}`,
    code,
  ])
  const messages = await inChild(
    project(Object.fromEntries(files)),
    `const messages = []
     for (const [file] of ${JSON.stringify(files)}) messages.push(await refusal({ TESTFILTER_CONFIG: file }))
     return messages`,
  )
  expect(messages).toEqual(
    scripts.map(([extension, , error]) =>
      expect.stringContaining(`\n\ntestfilter.config.${extension}${error}`),
    ),
  )
  expect(messages.join('\n')).not.toMatch(/^\s+at /m)
})
