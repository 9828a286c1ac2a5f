import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { whyNothingLoads } from '../../src/commands/baseline/blockers.js'
import { stableError, stablePieces } from '../../src/commands/baseline/varying.js'
import { warningsOf } from '#core/commands'
import { checkRules } from '../../src/commands/check/check.js'
import { drive, type Node, type Suite } from '../support/drive.js'
import { project } from '../../../core/test/support/project.js'
import { asyncLaw, TITLE } from '../support/laws.js'
import {
  baselineBy,
  failures,
  fails,
  outcomes,
  passing,
  read,
  trying,
  write,
  type Changing,
} from './support.js'

type As = 'exclude' | 'failing'

async function baseline(root: string, suite: Changing, as: As = 'exclude', name = 'known.txt') {
  const overrides = { ruleFile: name }
  const before = await drive(root, typeof suite === 'function' ? suite(0, '') : suite, {
    overrides,
  })
  const { rerun, trials } = trying(root, suite, overrides)
  const file = name === DEFAULT ? undefined : join(root, name)
  const evidence = { records: [before], runners: [], notes: [], rerun }
  const { plan, notes, blockers: obstacles } = await baselineBy(evidence, as, { file })
  write(plan.draft)
  return {
    text: read(root, name),
    notes,
    obstacles,
    before,
    trials,
    rules: plan.rules,
    advice: plan.advice,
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
    '!./a.test.js > x # cannot open data.json\n!./b.test.js > S > initializationError: broken\n',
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
    expect(selectors({ rules })).toEqual(['failing S, 1', `${as} S > x`])
  },
)

test('where only an exclusion will do, it spares a suite of its title, and takes no namesake', async () => {
  const hooked = (title: string) => ({ ...fails(title), inHook: true })
  const { notes, obstacles, ...result } = await baseline(project(), {
    'a.test.js': [hooked('S'), { suite: 'S', of: ['ok'] }, hooked('twin'), 'twin'],
  })
  expect(selectors(result)).toEqual(['include S > *', 'exclude S, 1'])
  expect(notes).toEqual([expect.stringMatching(/twin has no rule.*would take 1 other test/)])
  expect(obstacles).toMatchObject([{ kind: 'test' }])
})

test('a file that runs only as a whole is excluded as one', async () => {
  const { text } = await baseline(project(), { 'a.test-d.ts': ['ok', fails('x')] }, 'failing')
  expect(text).toBe('!./a.test-d.ts # no\n')
})

test('a passing namesake is saved by a failing rule', async () => {
  const { text, notes } = await baseline(project(), TWINS)
  expect(text).toBe("{ failing: './a.test.js > twin', count: 1, error: 'no', reason: 'no' }\n")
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
  ['!a.test.js\na.test.js > x', /a rule includes it by name/, 1],
  ['!gone.test.js', /"strict" would fail on 1 warning/, 1],
  ['strict: true\n!gone.test.js', /"strict" fails on 1 warning/, 1],
])('with the earlier rules %j, it says what it cannot mend', async (config, note, added) => {
  const suite = { 'a.test.js': [fails('x')], 'b.test.js': ['ok'] }
  const { notes, obstacles, rules } = await baseline(project({ '.testfilterrc': config }), suite)
  expect([...notes, ...obstacles.map(({ cause }) => cause)]).toEqual([expect.stringMatching(note)])
  expect(rules).toHaveLength(added)
})

test.each<[string, Node[], string]>([
  [
    "{ failing: '#x', error: old, owner: me }",
    [fails('x')],
    "{ failing: '#x', error: 'no', owner: me }",
  ],
  [
    "{ failing: '#x', count: 1 }",
    [fails('x'), 'x', fails('x')],
    "{ failing: '#x', error: 'no', count: 2 }",
  ],
  [
    "{ failing: '#x', error: 'port 1234 is busy' }",
    [fails('x', 'port 4321 is busy')],
    "{ failing: '#x', error: 'is busy' }",
  ],
  ["{ failing: '#x' }", ['x'], ''],
  [
    "{ failing: './a.test.js' }",
    [fails('x'), 'y'],
    "{ failing: './a.test.js' }\n{ passing: './a.test.js > y', reason: 'it passes, unlike the rest' }",
  ],
])('the earlier rule %s gives way to what the run shows', async (before, tests, after) => {
  const root = project({ 'known.txt': `${before}\n` })
  const { text, obstacles } = await baseline(root, { 'a.test.js': tests, 'b.test.js': ['ok'] })
  expect({ text: text?.trim(), obstacles }).toEqual({ text: after, obstacles: [] })
})

test('a load error is counted if another suite has the same title', async () => {
  const suite = {
    'a.test.js': [
      { suite: 'd', of: [{ error: 'no gpu' }] },
      { suite: 'd', of: ['ok'] },
    ],
  }
  expect(selectors(await baseline(project(), suite))).toEqual([
    'exclude d > initializationError: no gpu, 1',
  ])
})

test('a cause with a single steady word gets no star, which would take any other', async () => {
  const suite = (run: number) => ({
    'a.test.js': [{ error: `failed: ${run}` }],
    'b.test.js': ['ok'],
  })
  expect(await baseline(project(), suite)).toMatchObject({
    rules: [],
    obstacles: [{ kind: 'test' }],
  })
})

test('a count for several tests is left to its author', async () => {
  const root = project({ 'known.txt': '{ failing: a.test.js, count: 1 }' })
  const { rules, obstacles } = await baseline(root, { 'a.test.js': [fails('x'), fails('y')] })
  expect(rules).toEqual([])
  expect(obstacles).toMatchObject([
    { cause: expect.stringContaining('2 tests failed, but the rule has count: 1') },
  ])
})

test('titles that differ between projects are no pattern', async () => {
  const suite = {
    'a:a.test.js': ['ok', fails('handles 404')],
    'b:a.test.js': ['ok', 'handles 500'],
  }
  const { text } = await baseline(project(), suite)
  expect(text).toBe("{ exclude: './a.test.js > handles 404', when: 'project=a', reason: 'no' }\n")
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
    whyNothingLoads([await drive(project(), ...rest)])
  expect(await causeIn(suite)).toMatch(/each fails with: x$/)
  expect(await causeIn({ ...suite, 'c.test.js': [{ error: 'y' }] })).toMatch(/2 of 3 fail with: x$/)
  expect(await causeIn({ ...suite, 'c.test.js': [fails('y')] })).toBeUndefined()
  expect(await causeIn(suite, { overrides: { selection: ['a.test.js'] } })).toBeUndefined()
  expect(await causeIn(suite, {}, { seesAllFiles: false })).toBeUndefined()
  expect(await causeIn(suite, {}, { shard: { index: 1, count: 2 } })).toBeUndefined()
})

function selectors({
  rules,
}: {
  rules: readonly { effect: string; selector: string; count?: number }[]
}) {
  return rules.map(({ effect, selector, count }) =>
    [`${effect} ${selector.replace('./a.test.js > ', '')}`, count ?? []].flat().join(', '),
  )
}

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
  ['a seed', (n) => [fails(`sorts (with seed=${n ? -n : 7})`)], ['exclude sorts (with seed=*), 1']],
  [
    'the seeds of a table',
    (n) => [fails(`row 1, seed ${n}0`), `row 2, seed ${n}1`],
    ['exclude row 1, seed *, 1'],
  ],
  [
    "a suite's port",
    (n) => [{ suite: `on :${n}`, of: ['ok', fails('x')] }],
    ['exclude on :* > x, 1'],
  ],
  ['a word', (n) => [fails(`greets ${'abcdef'[n]} well`)], ['exclude greets * well, 1']],
  ['a title that needs quotes', (n) => [fails(` a > b # ${n}`)], ['exclude *a * b * *, 1']],
  ['a title like a steady one', (n) => [fails(`case 1${n}`), 'case 1'], ['failing case *, 1']],
  ['two titles alike', (n) => [fails(`port 1${n}`), `port 2${n}`], ['failing port *, 1']],
  ['a whole title', (n) => [fails(`${n}f3a`), 'steady'], ['failing *, 1']],
  ['a time', (n) => [fails(`at 2026-12-24T16:30:0${n}.120Z`)], ['exclude at *, 1']],
  [
    'a cause',
    (n) => [{ suite: 'S', of: [{ error: `no /tmp/app-Xy${n}Zq0/db, pid ${n}` }] }],
    ['exclude S > initializationError: no /tmp/app-*/db, pid *, 1'],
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

const toBe = (received: number) =>
  `expect(received).toBe(expected) // Object.is equality\n\nExpected: 3\nReceived: ${received}`

test.each([
  [[toBe(4), toBe(4)], 'expected 3, received 4'],
  [[toBe(4), toBe(5)], undefined],
  [
    ['expected 4 to be 3 // Object.is equality', 'expected 5 to be 2 // Object.is equality'],
    undefined,
  ],
  [['one', 'another'], undefined],
  [['connect ECONNREFUSED on port 40213'], 'connect ECONNREFUSED on port 40213'],
  [
    ['connect ECONNREFUSED on port 40213', 'connect ECONNREFUSED on port 39001'],
    'connect ECONNREFUSED on port',
  ],
])('the error for %j is %j', (messages, expected) => {
  expect(stableError(messages, '/app')).toBe(expected)
})

test.each([
  ['took 1.25 ms', 'took 1.75 ms', 'took * ms'],
  ['on 12/24/2026, 4:30:05 PM ok', 'on 12/24/2026, 4:30:06 PM ok', 'on * ok'],
  [`at ${String(new Date(0))}!`, `at ${String(new Date(1000))}!`, 'at *!'],
  [`at ${new Date(0).toUTCString()}!`, `at ${new Date(1000).toUTCString()}!`, 'at *!'],
  ['id 0a1b2c3d-0000-4000-8000-00000000000a', 'id 0a1b2c3e-0000-4000-8000-00000000000b', 'id *'],
])('a star stands for the whole token in %j', (one, other, expected) => {
  expect(stablePieces([one, other], false)?.join('*')).toBe(expected)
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
  'for any titles, one baseline makes the run green, loses no test, and needs no second',
  fc.tuple(nodes, start, fc.constantFrom<As>('exclude', 'failing')),
  async ([tests, [name, content], as], root) => {
    writeFileSync(join(root, name), content)
    const suite = { 'a.test.js': tests, 'b.test.js': ['ok'], 'old.test.js': ['old'] }
    const { before, obstacles } = await baseline(root, suite, as, name)
    expect(obstacles).toEqual([])

    const after = await drive(root, suite, { overrides: { ruleFile: name } })
    expect(failures(after)).toEqual([])
    expect(warningsOf(after)).toEqual([])
    expect(passing(after)).toEqual(passing(before))
    expect(
      checkRules(await drive(root, suite, { mode: 'check', overrides: { ruleFile: name } }))
        .findings,
    ).toEqual([])
    expect((await baseline(root, suite, as, name)).rules).toEqual([])
  },
)
