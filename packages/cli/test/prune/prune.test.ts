import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { warningsOf, type RunnerName, type RunRecord } from '#core/commands'
import { CHECK_OPTIONS } from '../../src/commands/check/check.js'
import { planPruning } from '../../src/commands/prune/prune.js'
import { refuseInnerConfig } from '../../src/results/from-reports.js'
import { project } from '../../../core/test/support/project.js'
import { asyncLaw } from '../support/laws.js'
import {
  asReports,
  driveOn,
  fails,
  failures,
  passing,
  read,
  trying,
  write,
  type Changing,
  type Machine,
} from '../baseline/support.js'
import { drive, type Node, type Suite } from '../support/drive.js'

const RC = '.testfilterrc'
const TOO = { overrides: { env: { TESTFILTER_EXCLUDED: 'too' } } }

async function prune(root: string, suite: Changing, runners: RunnerName[] = []) {
  const collected = await drive(
    root,
    typeof suite === 'function' ? suite(0, '') : suite,
    CHECK_OPTIONS,
  )
  const pruning = await planPruning({
    records: [collected],
    runners,
    notes: [],
    rerun: trying(root, suite).rerun,
  })
  write(pruning.draft)
  return { text: read(root, RC), kept: pruning.kept.map(({ why }) => why) }
}

async function pruneFrom(root: string, records: RunRecord[], name = RC) {
  const pruning = await planPruning(await asReports(root, records))
  write(pruning.draft)
  return read(root, name)
}

const a = (...tests: Node[]): Suite => ({ 'a.test.js': ['ok', ...tests], 'b.test.js': ['other'] })
const [RED, GREEN] = [a(fails('x')), a('x')]

test.each<[string, string, Changing, string, RegExp?]>([
  [
    'a mended rule goes with its comment',
    '# Why.\n!#x\n\n!#y # Not yet.\n',
    a('x', fails('y')),
    '\n!#y # Not yet.\n',
  ],
  [
    'so does a mended failing rule',
    '- failing: "#x"\n- failing: "#y"\n',
    a('x', fails('y')),
    '- failing: "#y"\n',
  ],
  ['a stale rule goes', '!gone.test.js\n!a.test.js > initializationError: old\n', GREEN, ''],
  ['a rule that a mended one hid goes too', '!a.test.js\n!a.test.js > long gone\n', GREEN, ''],
  [
    'an inclusion goes with its exclusion',
    '!a.test.js\na.test.js > ok\n!#y\n',
    { ...GREEN, 'c.test.js': [fails('y')] },
    '!#y\n',
  ],
  ['a flaky rule stays', '- flaky: "#x"\n', GREEN, '=', /takes 10 passes/],
  ['a retry rule stays', '- retry: "#x"\n', GREEN, '=', /takes 10 passes/],
  [
    'a rule for another system is not judged',
    '- { exclude: "#x", when: aix }\n',
    GREEN,
    '=',
    /does not hold here/,
  ],
  [
    'a count is lowered',
    "{ failing: '#x', count: 2 }\n",
    a('x', fails('x')),
    "{ failing: '#x', count: 1 }\n",
  ],
  [
    'a wide failing rule is reported',
    '- failing: a.test.js\n',
    RED,
    '=',
    /1 of its 2 tests passed.*"passing"/,
  ],
  [
    'an exception goes with the rule that it was to',
    '- failing: a.test.js\n- passing: "#ok"\n',
    GREEN,
    '',
  ],
  [
    'a rule follows its file to another folder, with all its words',
    "{ exclude: 'old/a.test.js > x', owner: me }\n!old/a.test.js > y\n",
    a(fails('x'), 'y'),
    "{ exclude: './a.test.js > x', owner: me }\n",
  ],
  [
    'a rule follows its test to a renamed file',
    '!./z.test.js > x # Why.\n',
    RED,
    '!./a.test.js > x # Why.\n',
  ],
  [
    'a rule stays for the profiles that did not run',
    "profiles: { utc: {}, b: {} }\n{ exclude: '#x', when: profile!=utc }\n",
    GREEN,
    "profiles: { utc: {}, b: {} }\n{ exclude: '#x', when: 'profile=b' }\n",
  ],
  [
    'a rule stays for the other values of a variable',
    'matrix: [NO_SUCH]\n!#x\n',
    GREEN,
    "matrix: [NO_SUCH]\n{ exclude: '#x', when: 'env.NO_SUCH | env.NO_SUCH=0 | env.NO_SUCH=false' }\n",
  ],
  [
    'a passing rule stays while the rule that it is an exception to does',
    '{ flaky: a.test.js }\n{ passing: a.test.js > x }\n',
    GREEN,
    '=',
    /10 passes/,
  ],
  [
    'a stale entry of never stays for the other profiles, and keeps no other rule from going',
    'profiles: { other: {} }\nnever: ["#gone"]\n!gone.test.js\n',
    GREEN,
    'profiles: { other: {} }\nnever: ["#gone"]\n',
    /stale here/,
  ],
  [
    'a passing rule stays if its test was renamed, and now falls under a wider rule',
    '{ flaky: a.test.js }\n{ passing: a.test.js > bad token }\n',
    a('bad tokens'),
    '=',
    /still needed: write .*bad tokens/,
  ],
  ['a test that passes only once keeps its rule', '!#x\n', (run) => (run === 2 ? RED : GREEN), '='],
  [
    'a namesake that fails keeps the rule',
    '- failing: "#x"\n',
    a('x', fails('x')),
    '=',
    /1 of its 2 tests/,
  ],
  ['a wide rule is reported', '!a.test.js\n', RED, '=', /1 of its 2 tests passed/],
  [
    'a suite that does not load keeps the rule of its file',
    '!a.test.js\n',
    a({ suite: 'S', of: [{ error: 'no' }] }),
    '=',
    /narrower/,
  ],
  ['what never names keeps a rule', 'never: ["#x"]\n!a.test.js\n', GREEN, '=', /1 of its 2/],
  [
    'a stale rule stays while its near miss is needed',
    '!a.test.js > x\n',
    a({ suite: 'S', of: [fails('x')] }),
    '=',
    /write .*S > x/,
  ],
  [
    'a rule stays for the other systems that it names',
    `- { exclude: "#x", when: ${process.platform} | aix }\n`,
    GREEN,
    '- { exclude: "#x", when: aix }\n',
  ],
  [
    'an exclusion stays if a wider failing rule would then be unmet',
    '- "!#x"\n- failing: "a.test.js > S"\n',
    a({ suite: 'S', of: ['x', fails('y')] }),
    '=',
    /without it, .* > x fails/,
  ],
  [
    'of two mended tests, the one that breaks another file keeps its rule',
    '!#x\n!#y\n',
    (run, rules) => ({
      ...a('x', 'y'),
      'b.test.js': [run > 2 && run !== 4 && !rules.includes('#y') ? fails('other') : 'other'],
    }),
    '!#y\n',
    /without it, .\/b.test.js > other fails/,
  ],
  ['a run that is red anyway holds nothing back', '!#x\n', a('x', fails('y')), ''],
])('%s', async (_, before, suite, after, why) => {
  const { text, kept } = await prune(project({ [RC]: before }), suite)
  expect(text).toBe(after === '=' ? before : after)
  expect(kept).toEqual(why ? expect.arrayContaining([expect.stringMatching(why)]) : [])
})

test('a rule stays for the other runner, unless its file is gone', async () => {
  const root = project({ [RC]: '!#x\n!a.test.js > spelled otherwise\n!gone.test.js\n' })
  expect((await prune(root, GREEN, ['jest', 'vitest'])).text).toBe(
    "{ exclude: '#x', when: vitest }\n{ exclude: 'a.test.js > spelled otherwise', when: vitest }\n",
  )
})

test('a rule stays if it may match a file that the runner was not offered', async () => {
  const root = project({ [RC]: '!legacy/\n', 'other/legacy/b.test.js': '' })
  expect(await prune(root, { 'own/legacy/a.test.js': ['x'], 'own/b.test.js': ['ok'] })).toEqual({
    text: '!legacy/\n',
    kept: [expect.stringContaining('not offered')],
  })
})

test('a rule for a whole file follows it only if git saw it move, or nothing in it passes', async () => {
  const rule = '!old/a.test.js\n'
  const root = project({ [RC]: rule, 'old/a.test.js': 'the same text' })
  const git = (...args: string[]) =>
    execFileSync(
      'git',
      [
        '-c',
        'user.name=test',
        '-c',
        'user.email=test@example.com',
        '-c',
        'commit.gpgsign=false',
        ...args,
      ],
      { cwd: root, stdio: 'pipe' },
    )
  for (const command of ['init', 'add .', 'commit -m one', 'mv old/a.test.js .', 'commit -m two'])
    git(...command.split(' '))
  expect((await prune(root, RED)).text).toBe('!./a.test.js\n')
  writeFileSync(join(root, RC), '{ exclude: old/a.test.js, when: aix }\n')
  expect((await prune(root, RED)).text).toBe("{ exclude: './a.test.js', when: aix }\n")

  expect(await prune(project({ [RC]: rule }), RED)).toEqual({
    text: rule,
    kept: [expect.stringContaining('its file is gone')],
  })
  expect((await prune(project({ [RC]: rule }), GREEN, ['jest', 'vitest'])).text).toBe(rule)
  expect(
    (await prune(project({ [RC]: rule }), { ...RED, 'a.test.js': [{ error: 'no' }] })).text,
  ).toBe('!./a.test.js\n')
})

test('a run of one project judges only the rules that are for it alone', async () => {
  const others = '!./a.test.js > only in b\n!./a.test.js > x\n'
  const root = project({
    [RC]: `${others}{ exclude: './a.test.js > ok', when: project=a }\n`,
    'a.test.js': '',
  })
  const record = await drive(root, { 'a:a.test.js': ['ok', 'x'] }, TOO, { seesAllFiles: false })
  expect(await pruneFrom(root, [record])).toBe(others)
})

test('a rule file that other packages may name is left alone', async () => {
  const root = project({
    'known.txt': '!#x\n!src/b.test.js\n',
    [`a/${RC}`]: 'ruleFiles: [../known.txt]',
  })
  expect((await prune(join(root, 'a'), GREEN)).kept).toEqual(
    Array(2).fill(expect.stringContaining('other configs may use')),
  )
})

test("a package's rules are not judged apart from the matrix of a config above", async () => {
  const root = project({ [RC]: 'matrix: [DB]', [`a/${RC}`]: '!#x' })
  const record = await drive(join(root, 'a'), GREEN)
  await expect(refuseInnerConfig(record, {})).rejects.toThrow(/has a matrix.*--config/)
  await expect(refuseInnerConfig(record, { TESTFILTER_CONFIG: RC })).resolves.toBeUndefined()
})

test('a patch of Node makes no other environment', async () => {
  const root = project({ [RC]: '!#x\n' })
  const records = await recordsOf(root, [
    ['linux 20.1.0', GREEN],
    ['linux 20.1.1', RED],
  ])
  expect(await pruneFrom(root, records)).toBe('!#x\n')
})

test('the last exclusion stays beside an inclusion that cannot be removed', async () => {
  const root = project({
    [RC]: 'ruleFiles: [more.cjs]\n!a.test.js\n',
    'more.cjs': "module.exports = ['a.test.js > ok']",
  })
  expect((await prune(root, GREEN)).kept).toEqual([expect.stringContaining('no exclusion')])
})

const WINDOWS_ONLY: [Machine, Suite][] = [
  ['linux', GREEN],
  ['darwin', GREEN],
  ['win32', RED],
]
async function recordsOf(root: string, runs: [Machine, Suite][]) {
  const records: RunRecord[] = []
  for (const [machine, suite] of runs) records.push(await driveOn(machine, root, suite, TOO))
  return records
}

test.each([
  [RC, '!#x # Why.\n!b.test.js > y\n', "{ exclude: '#x', when: win32 } # Why.\n!b.test.js > y\n"],
  ['k.txt', '!gone.js\n!#x # Why.\r\n', "{ exclude: '#x', when: win32 } # Why.\r\n"],
  ['k.yaml', '  - "!#x"', "  - { exclude: '#x', when: win32 }"],
  ['k.yaml', '- { owner: me, exclude: "#x" }\n', '- { owner: me, exclude: "#x", when: win32 }\n'],
  [
    'k.yaml',
    '- failing: "#x"\n  when: linux | win32 # Why.\n',
    '- failing: "#x"\n  when: win32 # Why.\n',
  ],
  [
    'k.yaml',
    '- exclude: "#x"\n  when: node>=22\n',
    '- exclude: "#x"\n  when: \'node>=22 & win32\'\n',
  ],
  ['k.json', '["!gone.js", "!#x"]', '[{ "exclude": "#x", "when": "win32" }]'],
])('in %s, %j is narrowed to where it is still needed', async (name, before, after) => {
  const root = project({ [RC]: `ruleFiles: [${name}]`, [name]: before })
  const runs = WINDOWS_ONLY.map(([machine, suite]): [Machine, Suite] => [
    machine,
    { ...suite, 'b.test.js': ['ok', fails('y')] },
  ])
  const records = await recordsOf(root, runs)
  expect(await pruneFrom(root, records, name)).toBe(after)
  expect(await pruneFrom(root, records, name)).toBe(after)
})

test.each([
  ['darwin | linux', 'darwin'],
  ['"!win32"', 'darwin'],
  ['(darwin | linux) & node>20', '(darwin | linux) & node>20 & darwin'],
  ['linux | env.SLOW', 'env.SLOW'],
])('a report from Linux alone leaves of %s the part %s', async (before, after) => {
  const root = project({ [RC]: `- exclude: "#x"\n  when: ${before}\n` })
  const text = await pruneFrom(root, await recordsOf(root, [['linux', GREEN]]))
  expect(text.replaceAll("'", '')).toBe(`- exclude: "#x"\n  when: ${after}\n`)
})

test('a test that was left out on one platform has not passed there', async () => {
  const root = project({ [RC]: '- "!#x"\n' })
  const records = [await driveOn('linux', root, GREEN, TOO), await driveOn('win32', root, GREEN)]
  expect(await pruneFrom(root, records)).toBe("- { exclude: '#x', when: win32 }\n")
})

test('a rule stays if a later test fails beside its own, unless that one fails anyway', async () => {
  const root = project({ [RC]: '!#x\n' })
  const suite = a('x', fails('later'))
  const [all, usual] = [
    await driveOn('linux', root, suite, TOO),
    await driveOn('linux', root, suite),
  ]
  expect(await pruneFrom(root, [all])).toBe('!#x\n')
  expect(await pruneFrom(root, [all, usual])).toBe('')
})

test('a flaky rule goes after ten passes, and not after nine', async () => {
  const root = project({ [RC]: '- flaky: "#x"\n' })
  const record = await driveOn('linux', root, GREEN)
  expect(await pruneFrom(root, Array(9).fill(record))).toBe('- flaky: "#x"\n')
  expect(await pruneFrom(root, Array(10).fill(record))).toBe('')
})

const SELECTORS = [
  'a.test.js',
  'a.test.js > S',
  'a.test.js > S > x',
  '#x',
  '#y',
  '#*',
  'b.test.js',
  'a.test.js > gone',
]
const rule = fc.record({
  effect: fc.constantFrom('exclude', 'exclude', 'include', 'failing', 'flaky'),
  selector: fc.constantFrom(...SELECTORS),
  when: fc.constantFrom(undefined, undefined, 'linux', '!linux', 'linux | win32'),
})
const fates = fc.array(fc.constantFrom(true, true, true, false), { minLength: 4, maxLength: 4 })

asyncLaw(
  'prune never turns a green run red, loses no test and adds no rule',
  fc.tuple(fc.array(rule, { minLength: 1, maxLength: 4 }), fates, fates, fc.boolean()),
  async ([rules, onLinux, onWindows, isLive], root) => {
    const suiteOf = (passes: boolean[]): Suite => {
      const [x, y, z, w] = ['x', 'y', 'z', 'x'].map((title, at) =>
        passes[at] ? title : fails(title),
      )
      return {
        'a.test.js': [{ suite: 'S', of: [x!, y!] }, z!],
        'b.test.js': [w!],
        'c.test.js': ['ok'],
      }
    }
    const entries = rules.map(({ effect, selector, when }) => ({ [effect]: selector, when }))
    writeFileSync(join(root, RC), JSON.stringify(entries))
    const runs: [Machine, Suite][] = isLive
      ? [[process.platform, suiteOf(onLinux)]]
      : [
          ['linux', suiteOf(onLinux)],
          ['win32', suiteOf(onWindows)],
        ]
    const runAll = async () => {
      const records: RunRecord[] = []
      for (const [machine, suite] of runs) records.push(await driveOn(machine, root, suite))
      return records
    }
    const before = await runAll()
    if (isLive) await prune(root, suiteOf(onLinux))
    else await pruneFrom(root, await recordsOf(root, runs))

    for (const [at, after] of (await runAll()).entries()) {
      const was = before[at]!
      expect(failures(after).length).toBeLessThanOrEqual(failures(was).length)
      expect(passing(after)).toEqual(expect.arrayContaining(passing(was)))
      expect(warningsOf(after).length).toBeLessThanOrEqual(warningsOf(was).length)
      expect(after.rules.length).toBeLessThanOrEqual(was.rules.length)
    }
  },
)
