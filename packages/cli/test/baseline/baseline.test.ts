import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { adviceOnRuleFile } from '../../src/commands/baseline/advice.js'
import { baselineOf } from '../../src/commands/baseline/baseline.js'
import { stableError } from '../../src/commands/baseline/stable-error.js'
import { warningsOf, type RunRecord } from '#core/commands'
import { checkRules } from '../../src/commands/check/check.js'
import { drive, type Node, type Suite } from '../review/drive.js'
import { project } from '../../../core/test/support/project.js'
import { asyncLaw, TITLE } from './laws.js'

type As = 'exclude' | 'failing'

async function baseline(root: string, suite: Suite, as: As = 'exclude', name = 'known.txt') {
  const file = join(root, name)
  const before = await drive(root, suite, { overrides: { ruleFile: name } })
  const { edit, notes, rules } = baselineOf(before, file, as)
  if (edit) writeFileSync(file, edit.content)
  return { text: existsSync(file) ? readFileSync(file, 'utf8') : undefined, notes, rules, before }
}

const outcomes = ({ files }: RunRecord) =>
  files.flatMap(({ tests }) => tests.flatMap(({ outcome }) => outcome ?? []))
const passing = (record: RunRecord) =>
  outcomes(record).filter(({ status, known }) => status === 'passed' && known === undefined)
const fails = (title: string, message = 'no') => ({ test: title, fails: message })
const TWINS = { 'a.test.js': ['twin', fails('twin')] }

test('rules come by path, and their reasons are one line without colours or the root', async () => {
  const root = project()
  const { text } = await baseline(root, {
    'b.test.js': ['ok', { suite: 'S', of: [{ error: 'broken' }] }],
    'a.test.js': [fails('x', `\u001b[31mcannot open ${root}/data.json\u001b[0m\nmore`)],
  })
  expect(text).toBe(
    '!./a.test.js > x # cannot open data.json\n!./b.test.js > S > initializationError: broken # broken\n',
  )
})

test('a failed suite hook takes the suite, and says what that costs', async () => {
  const { text, notes } = await baseline(project(), {
    'a.test.js': ['ok', { suite: 'S', fault: 'no teardown', of: ['lost', fails('x')] }],
  })
  expect(text).toBe('!./a.test.js > S # no teardown\n')
  expect(notes).toEqual([expect.stringContaining('also leaves out 1 passing test')])
})

test.each<As>(['exclude', 'failing'])(
  'as %s, a suite named as a test keeps its own',
  async (as) => {
    const { rules } = await baseline(
      project(),
      { 'a.test.js': [fails('S'), { suite: 'S', of: ['ok', fails('x')] }] },
      as,
    )
    expect(rules.map(({ effect, titles }) => [effect, ...titles])).toEqual([
      ['exclude', 'S'],
      ['include', 'S', 'ok'],
    ])
  },
)

test('a file that runs only as a whole is excluded as one', async () => {
  const { text } = await baseline(project(), { 'a.test-d.ts': ['ok', fails('x')] }, 'failing')
  expect(text).toBe('!./a.test-d.ts # no\n')
})

test('a passing namesake is saved by a failing rule', async () => {
  const { text, notes } = await baseline(project(), TWINS)
  expect(text).toBe('- failing: "./a.test.js > twin"\n  error: "no"\n  reason: "no"\n')
  expect(notes).toEqual([])
})

test('a file of lines stays one, and the loss of a namesake is told', async () => {
  const root = project({ 'known.txt': '!b.test.js' })
  const { text, notes } = await baseline(root, { ...TWINS, 'b.test.js': [], 'c.test.js': ['ok'] })
  expect(text).toBe('!b.test.js\n!./a.test.js > twin # no\n')
  expect(notes).toEqual([expect.stringMatching(/also names 1 passing test.*--as failing/)])
})

test('what fails in only some projects is left out only there', async () => {
  const root = project()
  const suite = {
    'node:a.test.js': ['x', fails('y')],
    'web (dom):a.test.js': [fails('x'), fails('y')],
  }
  const { rules } = await baseline(root, suite)
  expect(rules.map(({ titles, when }) => [...titles, when])).toEqual([
    ['y', undefined],
    ['x', 'project="web (dom)"'],
  ])
  const after = await drive(root, suite, { overrides: { ruleFile: 'known.txt' } })
  expect(outcomes(after).map(({ status }) => status)).toEqual([
    'passed',
    'skipped',
    'skipped',
    'skipped',
  ])
})

test.each([
  ['- { failing: "#x", error: old }', /no longer does as its rule says/, 0],
  ['!a.test.js\na.test.js > x', /a rule includes it by name/, 1],
  ['!gone.test.js', /"strict" would fail on 1 warning/, 1],
])('with the earlier rules %j, it says what it cannot mend', async (config, note, added) => {
  const suite = { 'a.test.js': [fails('x')], 'b.test.js': ['ok'] }
  const { notes, rules } = await baseline(project({ '.testfilterrc': config }), suite)
  expect(notes).toEqual([expect.stringMatching(note)])
  expect(rules).toHaveLength(added)
})

test('a run that would have nothing left is told of', async () => {
  const { notes } = await baseline(project(), { 'a.test.js': [fails('x')] })
  expect(notes).toEqual([expect.stringContaining('no test is left to run')])
})

test.each(['known.txt', 'known.yaml', 'known.json'])(
  'with nothing failing, %s is written only if the config awaits it',
  async (name) => {
    const suite = { 'a.test.js': ['ok'] }
    expect((await baseline(project(), suite, 'exclude', name)).text).toBeUndefined()
    const root = project({ '.testfilterrc': `ruleFiles: [${name}]` })
    await baseline(root, suite, 'exclude', name)
    expect((await drive(root, {})).rules).toEqual([])
  },
)

test.each([
  [
    ['\u001b[2mexpect(received).toBe(expected)\u001b[22m // Object.is\n\n1'],
    'expect(received).toBe(expected) // Object.is',
  ],
  [['x is not a function', 'x is not a function'], 'x is not a function'],
  [['one', 'another'], undefined],
  [['connect ECONNREFUSED on port 40213'], undefined],
  [["cannot open '/tmp/abc'"], undefined],
  [[String.raw`cannot open C:\temp`], undefined],
  [[''], undefined],
])('the stable part of %j is %j', (messages, expected) => {
  expect(stableError(messages)).toBe(expected)
})

test.each([
  [{}, 'Create .testfilterrc with this line:\n  ruleFiles: [known.txt]'],
  [{ '.testfilterrc': '# None yet.\n' }, 'Add this to .testfilterrc:\n  ruleFiles: [known.txt]'],
  [{ '.testfilterrc': '!legacy' }, 'ruleFiles: [rules.txt, known.txt]'],
  [{ '.testfilterrc.yaml': '- "!legacy"' }, 'holds only rules'],
  [{ '.testfilterrc': 'ruleFiles: a.txt', 'a.txt': '' }, 'Add it to "ruleFiles" in .testfilterrc.'],
  [
    { 'package.json': '{ "testfilter": {} }' },
    'key of package.json:\n  "ruleFiles": ["known.txt"]',
  ],
  [{ 'testfilter.config.cjs': 'module.exports = {}' }, '  ruleFiles: ["known.txt"],'],
])('the advice for %j fits its format', async (files, advice) => {
  const root = project(files)
  expect(adviceOnRuleFile(await drive(root, {}), join(root, 'known.txt'))).toContain(advice)
})

const leaf: fc.Arbitrary<Node> = fc.oneof(TITLE, fc.record({ test: TITLE, fails: TITLE }))
const broken: fc.Arbitrary<Node[]> = fc.tuple(fc.record({ error: TITLE }))
const nodes = fc.array(
  fc.oneof(
    leaf,
    leaf,
    fc.record({ suite: TITLE, of: fc.oneof(fc.array(leaf, { maxLength: 3 }), broken) }),
  ),
  { maxLength: 5 },
)
const start = fc.constantFrom<[string, string | Buffer]>(
  ['known.txt', ''],
  ['known.txt', '!./old.test.js'],
  ['known.txt', Buffer.from('# é\r\n!./old.test.js\r\n', 'latin1')],
  ['known.txt', Buffer.from('\ufeff# Why.\r', 'utf16le')],
  ['known.yaml', Buffer.from('  - "!./old.test.js" # é', 'latin1')],
  ['known.json', '["!./old.test.js" // Why.\n]'],
)

asyncLaw(
  'for any titles, one baseline makes the run green, loses no test unsaid, and needs no second',
  fc.tuple(nodes, start, fc.constantFrom<As>('exclude', 'failing')),
  async ([tests, [name, content], as], root) => {
    writeFileSync(join(root, name), content)
    const suite = { 'a.test.js': tests, 'b.test.js': ['ok'], 'old.test.js': ['old'] }
    const { before, notes } = await baseline(root, suite, as, name)

    const after = await drive(root, suite, { overrides: { ruleFile: name } })
    expect(outcomes(after).filter(({ status }) => status === 'failed')).toEqual([])
    expect(warningsOf(after)).toEqual([])
    if (!notes.some((note) => note.includes('passing test')))
      expect(passing(after)).toEqual(passing(before))
    expect(
      checkRules(await drive(root, suite, { mode: 'check', overrides: { ruleFile: name } }))
        .findings,
    ).toEqual([])
    expect((await baseline(root, suite, as, name)).rules).toEqual([])
  },
)
