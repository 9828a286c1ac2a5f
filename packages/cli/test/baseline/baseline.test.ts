import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { sharedCause } from '../../src/commands/baseline/obstacles.js'
import { baselineOfRun } from '../../src/commands/baseline/baseline.js'
import { stableError } from '../../src/commands/baseline/stable-error.js'
import { warningsOf } from '#core/commands'
import { checkRules } from '../../src/commands/check/check.js'
import { drive, type Node, type Suite } from '../review/drive.js'
import { project } from '../../../core/test/support/project.js'
import { asyncLaw, TITLE } from './laws.js'
import { fails, outcomes, passing, read, trying, write, type Changing } from './support.js'

type As = 'exclude' | 'failing'

async function baseline(root: string, suite: Changing, as: As = 'exclude', name = 'known.txt') {
  const overrides = { ruleFile: name }
  const before = await drive(root, typeof suite === 'function' ? suite(0, '') : suite, {
    overrides,
  })
  const { attempt, trials } = trying(root, suite, overrides)
  const file = name === DEFAULT ? undefined : join(root, name)
  const { additions, notes, obstacles } = await baselineOfRun(before, { file, as }, attempt)
  write(additions.draft)
  return {
    text: read(root, name),
    notes,
    obstacles,
    before,
    trials,
    rules: additions.rules,
    advice: additions.advice,
  }
}

const DEFAULT = 'known-issues.txt'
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
  expect(text).toBe("{ failing: './a.test.js > twin', error: 'no', reason: 'no' }\n")
  expect(notes).toEqual([])
})

test('a file of lines takes an entry where a line would lose a test', async () => {
  const root = project({ 'known.txt': '!b.test.js # Why.' })
  const { text, notes } = await baseline(root, { ...TWINS, 'b.test.js': [], 'c.test.js': ['ok'] })
  expect(text).toMatch(/^\{ failing: '.\/a.test.js > twin'.*\n!b.test.js # Why.$/)
  expect(notes).toEqual([])
})

test('the tests that a rule takes along are counted in all projects', async () => {
  const file = [{ suite: 'S', fault: 'no hook', of: ['one', 'two'] }, 'ok']
  const { notes } = await baseline(project(), { 'a:a.test.js': file, 'b:a.test.js': file })
  expect(notes).toEqual([expect.stringContaining('also leaves out 4 passing tests')])
})

test('what fails in only some projects is left out only there', async () => {
  const root = project()
  const suite = {
    'node:a.test.js': ['x', fails('y')],
    'web (dom):a.test.js': [fails('x'), fails('y')],
  }
  const { rules } = await baseline(root, suite)
  expect(rules.map(({ titles, when }) => [...titles, when])).toEqual([
    ['x', 'project="web (dom)"'],
    ['y', undefined],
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
  ['strict: true\n!gone.test.js', /"strict" fails on 1 warning/, 1],
])('with the earlier rules %j, it says what it cannot mend', async (config, note, added) => {
  const suite = { 'a.test.js': [fails('x')], 'b.test.js': ['ok'] }
  const { notes, obstacles, rules } = await baseline(project({ '.testfilterrc': config }), suite)
  expect([...notes, ...obstacles.map(({ cause }) => cause)]).toEqual([expect.stringMatching(note)])
  expect(rules).toHaveLength(added)
})

test('where no test passes, they keep running, or else the empty run is told of', async () => {
  const kept = await baseline(project(), { 'a.test.js': [fails('x')] })
  expect(kept).toMatchObject({ rules: [{ effect: 'failing' }], obstacles: [] })
  const lost = await baseline(project(), { 'a.test.js': [{ ...fails('x'), inHook: true }] })
  expect(lost.obstacles).toMatchObject([{ kind: 'empty' }])
})

test('a whole run in which no file loads has a shared cause, and a part of one has none', async () => {
  const suite = { 'a.test.js': [{ error: 'x' }], 'b.test.js': [{ error: 'x' }] }
  const causeIn = async (...rest: [Suite, object?, object?]) =>
    sharedCause([await drive(project(), ...rest)])
  expect(await causeIn(suite)).toMatch(/each fails with: x$/)
  expect(await causeIn({ ...suite, 'c.test.js': [{ error: 'y' }] })).toMatch(/2 of 3 fail with: x$/)
  expect(await causeIn({ ...suite, 'c.test.js': [fails('y')] })).toBeUndefined()
  expect(await causeIn(suite, { overrides: { selection: ['a.test.js'] } })).toBeUndefined()
  expect(await causeIn(suite, {}, { seesAllFiles: false })).toBeUndefined()
  expect(await causeIn(suite, {}, { shard: { index: 1, count: 2 } })).toBeUndefined()
})

const selectors = ({ rules }: { rules: readonly { effect: string; selector: string }[] }) =>
  rules.map(({ effect, selector }) => `${effect} ${selector.replace('./a.test.js > ', '')}`)

test.each([1, 2])(
  'a test that fails in only the run number %i of the proof is flaky',
  async (at) => {
    const suite = (run: number) => ({
      'a.test.js': [fails('x'), run === at ? fails('y') : 'y', run === 0 ? fails('z') : 'z'],
    })
    const result = await baseline(project(), suite, 'failing')
    expect(selectors(result)).toEqual(['failing x', 'flaky y', 'flaky z'])
    expect(result.obstacles).toEqual([])
  },
)

test('a load error that does not repeat gets no rule, which would be stale', async () => {
  const suite = (run: number) => ({
    'a.test.js': [run ? 'x' : { error: 'busy' }],
    'b.test.js': ['ok'],
  })
  const { rules, notes } = await baseline(project(), suite)
  expect(rules).toEqual([])
  expect(notes).toEqual([expect.stringContaining('failed in only some runs')])
})

test('only the test that another needs keeps running', async () => {
  const suite = (_: number, rules: string) => {
    const isClosed = /(?:!|exclude: ")\S+ > opens/.test(rules)
    return {
      'a.test.js': [fails('x'), fails('opens'), fails('y'), isClosed ? fails('reads') : 'reads'],
    }
  }
  const result = await baseline(project(), suite)
  expect(selectors(result)).toEqual(['exclude x', 'failing opens', 'exclude y'])
  expect(result.obstacles).toEqual([])
})

test('a file that does not settle is not called green', async () => {
  const suite = (run: number) => ({
    'a.test.js': Array.from('abcdefghij', (title, at) => (at === run ? fails(title) : title)),
  })
  const { obstacles, trials } = await baseline(project(), suite, 'failing')
  expect(obstacles).toMatchObject([{ cause: expect.stringContaining('still fails') }])
  expect(trials.length).toBeLessThan(7)
})

test.each<[string, (run: number) => Node[], string[]]>([
  ['a seed', (n) => [fails(`sorts (with seed=${n ? -n : 7})`)], ['exclude sorts (with seed=*)']],
  [
    'the seeds of a table',
    (n) => [fails(`row 1, seed ${n}0`), `row 2, seed ${n}1`],
    ['exclude row 1, seed *'],
  ],
  ["a suite's port", (n) => [{ suite: `on :${n}`, of: ['ok', fails('x')] }], ['exclude on :* > x']],
  ['a word', (n) => [fails(`greets ${'abcdef'[n]} well`)], ['exclude greets * well']],
  ['a title that needs quotes', (n) => [fails(` a > b # ${n}`)], ['exclude *a * b * *']],
  [
    'a title like a steady one',
    (n) => [fails(`case 1${n}`), 'case 1'],
    ['exclude case *', 'include case 1'],
  ],
  ['two titles alike', (n) => [fails(`port 1${n}`), `port 2${n}`], ['flaky port *']],
  [
    'a cause',
    (n) => [{ suite: 'S', of: [{ error: `no /tmp/app-Xy${n}Zq0/db, pid ${n}` }] }],
    ['exclude S > initializationError: no /tmp/app-*/db, pid *'],
  ],
])('what varies in %s becomes a star', async (_, tests, expected) => {
  const root = project()
  const suite = (run: number) => ({ 'a.test.js': tests(run), 'b.test.js': ['ok'] })
  const result = await baseline(root, suite)
  expect(selectors(result)).toEqual(expected)
  expect(result.obstacles).toEqual([])
  expect((await baseline(root, (run) => suite(run + 3))).rules).toEqual([])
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
  ['.testfilterrc', undefined, 'ruleFiles: [@]\n'],
  ['.testfilterrc', '# None yet.\r\n', '# None yet.\r\n\r\nruleFiles: [@]\r\n'],
  ['.testfilterrc', '!b.test.js', '!b.test.js\nruleFiles: [@]\n'],
  ['.testfilterrc', 'strict: true\n!b.test.js\n', 'strict: true\n!b.test.js\nruleFiles: [@]\n'],
  ['.testfilterrc', 'ruleFiles: a.txt # Old.\n', 'ruleFiles: [a.txt, @] # Old.\n'],
  ['.testfilterrc', 'ruleFiles:\nstrict: true\n', 'ruleFiles: [@]\nstrict: true\n'],
  ['.testfilterrc', 'ruleFiles: []', 'ruleFiles: [@]'],
  [
    '.testfilterrc.yml',
    'ruleFiles:\n  - a.txt # Old.\nscan: true',
    'ruleFiles:\n  - a.txt # Old.\n  - @\nscan: true',
  ],
  ['.testfilterrc.yaml', '- "!b.test.js"\n', '- "!b.test.js"\n---\nruleFiles: [@]\n'],
  [
    '.testfilterrc.json',
    '["!b.test.js"] // Old.',
    '{ "ruleFiles": ["@"], "rules": ["!b.test.js"] } // Old.',
  ],
  ['.testfilterrc.json', '{\n\t"scan": true\n}', '{\n\t"ruleFiles": ["@"],\n\t"scan": true\n}'],
  ['.config/testfilterrc.json', '{ "ruleFiles": ["a.txt"] }', '{ "ruleFiles": ["a.txt", "@"] }'],
  ['package.json', '{ "testfilter": {} }', '{ "testfilter": { "ruleFiles": ["@"] } }'],
])('%s with %j comes to name the default file', async (name, text, expected) => {
  const root = project({ 'a.txt': '', ...(text !== undefined && { [name]: text }) })
  const suite = { 'a.test.js': ['ok', fails('x')], 'b.test.js': ['ok'] }
  expect((await baseline(root, suite, 'exclude', DEFAULT)).advice).toEqual([])
  expect(read(root, name)).toBe(expected.replace('@', DEFAULT))
  expect(outcomes(await drive(root, suite)).map(({ status }) => status)).not.toContain('failed')
})

test.each([
  [{}, 'known.txt', 'Create .testfilterrc with this line:\n  ruleFiles: [known.txt]'],
  [
    { '.testfilterrc': 'scan: true' },
    'known.txt',
    'Add "known.txt" to "ruleFiles" in .testfilterrc.',
  ],
  [{ 'testfilter.config.cjs': 'module.exports = {}' }, DEFAULT, 'in testfilter.config.cjs.'],
])('with %j, %s needs an edit by hand', async (files, name, advice) => {
  const result = await baseline(
    project(files),
    { 'a.test.js': ['ok', fails('x')] },
    'exclude',
    name,
  )
  expect(result.advice).toEqual([expect.stringContaining(advice)])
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
    const { before, notes, obstacles } = await baseline(root, suite, as, name)
    expect(obstacles).toEqual([])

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
