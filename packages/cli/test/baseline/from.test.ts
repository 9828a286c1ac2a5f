import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { conditionFor, parseExpression, truthOf, warningsOf, type RunRecord } from '#core/commands'
import { project } from '../../../core/test/support/project.js'
import type { Node, Suite } from '../support/drive.js'
import { asyncLaw, TITLE } from '../support/laws.js'
import {
  asReports,
  driveOn,
  fails,
  failures,
  baselineBy,
  passing,
  read,
  write,
  type Machine,
} from './support.js'

const FILE = 'known-issues.txt'
type BisectRuns = (readonly [Machine, Suite])[]

async function recordsOf(root: string, runs: BisectRuns) {
  const records: RunRecord[] = []
  for (const [machine, suite] of runs) records.push(await driveOn(machine, root, suite))
  return records
}

async function from(root: string, records: RunRecord[], as: 'exclude' | 'failing' = 'exclude') {
  return baselineBy(await asReports(root, records, FILE), as)
}

const a = (...tests: Node[]): Suite => ({ 'a.test.js': ['ok', ...tests] })
const [RED, GREEN] = [a(fails('x')), a('x')]

test.each<[string, BisectRuns, string[]]>([
  [
    'fails wherever it ran',
    [
      ['linux', RED],
      ['win32', RED],
    ],
    ['exclude'],
  ],
  [
    'is in no report for one platform',
    [
      ['linux', RED],
      ['win32', { 'b.test.js': ['ok'] }],
    ],
    ['exclude'],
  ],
  [
    'is not declared on one platform',
    [
      ['linux', RED],
      ['win32', a()],
    ],
    ['exclude linux'],
  ],
  [
    'fails on one platform',
    [
      ['linux', GREEN],
      ['darwin', GREEN],
      ['win32', RED],
    ],
    ['exclude win32'],
  ],
  [
    'passes on one platform',
    [
      ['linux', RED],
      ['darwin', RED],
      ['win32', GREEN],
    ],
    ['exclude darwin | linux'],
  ],
  [
    'fails with one Node',
    [
      ['linux 20.1.0', RED],
      ['win32 20.2.0', RED],
      ['linux', GREEN],
      ['win32', GREEN],
    ],
    ['exclude node=20'],
  ],
  [
    'fails in one corner',
    [
      ['linux 20.1.0', GREEN],
      ['win32 20.2.0', RED],
      ['linux', GREEN],
      ['win32', GREEN],
    ],
    ['exclude win32 & node=20'],
  ],
  [
    'fails and passes on one platform',
    [
      ['linux', RED],
      ['linux', GREEN],
    ],
    ['flaky'],
  ],
  [
    'is flaky here, broken there and fine elsewhere',
    [
      ['linux', RED],
      ['linux', GREEN],
      ['win32', RED],
      ['darwin', GREEN],
    ],
    ['flaky linux', 'exclude win32'],
  ],
])('a test that %s', async (_, runs, expected) => {
  const root = project()
  const { plan, blockers } = await from(root, await recordsOf(root, runs))
  expect(plan.rules.map(({ effect, when = '' }) => `${effect} ${when}`.trim())).toEqual(expected)
  expect(blockers).toEqual([])
})

const HEAD = '- failing: a.test.js > x\n'
const TAIL = '  reason: Mine.\n  issue: 7\n  owner: me\n  expires: 2999-01-01\n'

test.each<[string, string, BisectRuns, string]>([
  [
    'passes on one platform',
    HEAD + TAIL,
    [
      ['linux', GREEN],
      ['win32', RED],
    ],
    `${HEAD}  when: win32\n${TAIL}`,
  ],
  [
    'passes at times',
    HEAD + TAIL,
    [
      ['linux', GREEN],
      ['linux', RED],
    ],
    `- flaky: a.test.js > x\n  error: 'no'\n${TAIL}`,
  ],
  [
    'fails in another way',
    `${HEAD}  error: old\n${TAIL}`,
    [['linux', RED]],
    `${HEAD}  error: 'no'\n${TAIL}`,
  ],
  [
    'fails in two ways',
    `${HEAD}  error: old\n${TAIL}`,
    [
      ['linux', RED],
      ['win32', a(fails('x', 'old'))],
    ],
    `- { failing: './a.test.js > x', error: 'no', when: linux, reason: 'no' }\n${HEAD}  when: win32\n  error: old\n${TAIL}`,
  ],
  [
    'passes on one of its platforms, and has no report from the other',
    `${HEAD}  when: darwin | win32\n${TAIL}`,
    [['win32', GREEN]],
    `${HEAD}  when: darwin\n${TAIL}`,
  ],
])(
  'a rule that people wrote keeps their words when its test %s',
  async (_, before, runs, after) => {
    const root = project({ '.testfilterrc': `ruleFiles: [${FILE}]`, [FILE]: before })
    const records = await recordsOf(root, runs)
    const { plan, blockers } = await from(root, records)
    write(plan.draft)
    expect(read(root, FILE)).toBe(after)
    expect(blockers).toEqual([])
    expect((await from(root, records)).plan.draft.edits).toEqual([])
  },
)

const MACHINES = ['linux', 'win32', 'darwin 22.0.0 arm64', 'linux 20.3.0', 'win32 20.3.0']
const FATE = fc.constantFrom('passes', 'passes', 'passes', 'fails', 'other', 'hook', 'absent')
const FATES = fc.array(FATE, { minLength: 5, maxLength: 5 })
/** Each test has a fate for each run. */
const world = fc.record({
  machines: fc.array(fc.constantFrom(...MACHINES), { minLength: 1, maxLength: 5 }),
  tests: fc.uniqueArray(fc.record({ title: TITLE, fates: FATES }), {
    maxLength: 4,
    selector: ({ title }) => title.normalize(),
  }),
  loads: FATES,
  earlier: fc.constantFrom('', '!b.test.js', '- failing: "#known"\n  error: fails'),
  known: FATES,
  as: fc.constantFrom<'exclude' | 'failing'>('exclude', 'failing'),
})

asyncLaw(
  'the rules make each report green, lose no test that passed everywhere, and come out the same again and in any order',
  world,
  async ({ machines, tests, loads, earlier, known, as }, root) => {
    const nodeOf = (title: string, fate = 'passes'): Node[] => {
      if (fate === 'absent') return []
      return [fate === 'passes' ? title : { test: title, fails: fate, inHook: fate === 'hook' }]
    }
    const runs = machines.map((machine, run) => {
      const suite = {
        'a.test.js': [
          {
            suite: 'S',
            of: ['steady', ...tests.flatMap(({ title, fates }) => nodeOf(title, fates[run]))],
          },
        ],
        'b.test.js': loads[run] === 'fails' ? [{ error: 'broken' }] : ['loads'],
        'c.test.js': nodeOf('known', known[run] === 'absent' ? 'passes' : known[run]),
      }
      return [machine, suite] as const
    })
    writeFileSync(join(root, '.testfilterrc'), `ruleFiles: [${FILE}]`)
    writeFileSync(join(root, FILE), earlier)
    const before = await recordsOf(root, runs)

    const reversed = await from(root, before.toReversed(), as).catch((error: Error) => {
      // Only repetitions on one machine may be refused.
      expect(error.message).toContain('"matrix"')
      expect(new Set(machines).size).toBeLessThan(machines.length)
    })
    if (!reversed) return
    const { plan, blockers } = await from(root, before, as)
    expect(plan.draft.texts).toEqual(reversed.plan.draft.texts)
    expect(blockers).toEqual([])
    write(plan.draft)

    const after = await recordsOf(root, runs)
    const everywhere = passing(before[0]!).filter((name) =>
      before.every((run) => passing(run).includes(name)),
    )
    for (const record of after) {
      expect(failures(record)).toEqual([])
      expect(passing(record)).toEqual(expect.arrayContaining(everywhere))
      // No rule can be right where one machine declares a test in only some runs.
      if (new Set(machines).size === machines.length) expect(warningsOf(record)).toEqual([])
    }
    expect((await from(root, before, as)).plan.draft.edits).toEqual([])
    expect((await from(root, after, as)).plan.draft.edits).toEqual([])
  },
)

test('a file that is gone gets no rule', async () => {
  const root = project()
  const records = await recordsOf(root, [['linux', { ...RED, 'b.test.js': ['ok'] }]])
  rmSync(join(root, 'a.test.js'))
  expect((await from(root, records)).plan.rules).toEqual([])
})

test('a rule holds for an error that comes after the part of a message which a report keeps', async () => {
  const root = project({ '.testfilterrc': `ruleFiles: [${FILE}]`, [FILE]: `${HEAD}  error: far\n` })
  const records = await recordsOf(root, [['linux', a(fails('x', `${'long '.repeat(1000)}far`))]])
  expect(await from(root, records)).toMatchObject({
    plan: { changes: [], rules: [] },
    blockers: [],
  })
})

test('tests that split alike are a difference between jobs, which a matrix can name', async () => {
  const root = project()
  const run = async () => {
    const under = (TZ: string, suite: Suite) =>
      driveOn('linux', root, suite, { overrides: { env: { TZ } } })
    const red = a(fails('x'), fails('y'), fails('z'))
    return from(root, [await under('UTC', a('x', 'y', 'z')), await under('Asia/Kolkata', red)])
  }
  await expect(run()).rejects.toThrow(/3 tests fail in the same reports.*"matrix"/)
  writeFileSync(join(root, '.testfilterrc'), 'matrix: [TZ]')
  expect((await run()).plan.rules).toMatchObject(
    Array(3).fill({ effect: 'exclude', when: 'env.TZ=Asia/Kolkata' }),
  )
})

const place = fc.record({
  'env.DB': fc.constantFrom('', '0', 'pg 16'),
  platform: fc.constantFrom('linux', 'darwin', 'win32'),
  project: fc.constantFrom('', 'web', 'a "b" | c'),
  runner: fc.constantFrom('jest', 'vitest'),
  arch: fc.constantFrom('x64', 'arm64'),
  node: fc.constantFrom('20', '22'),
  ci: fc.constantFrom('', 'ci'),
  profile: fc.constantFrom('', 'quick'),
})

test('a condition tells any two sets of environments apart', () => {
  const places = fc.uniqueArray(place, {
    minLength: 2,
    maxLength: 12,
    selector: (at) => JSON.stringify(at),
  })
  const law = fc.property(places, fc.nat(), (all, cut) => {
    const count = 1 + (cut % (all.length - 1))
    const { root } = parseExpression(conditionFor(all.slice(0, count), all.slice(count))!)
    expect(all.map((at) => truthOf(root, at))).toEqual(all.map((_, index) => index < count))
  })
  fc.assert(law, { seed: 1, numRuns: 200 })
})

test('a condition for an unset variable holds for no value of it, not even "false"', () => {
  const { root } = parseExpression(conditionFor([{ 'env.CACHE': '' }], [], () => true)!)
  const truths = ['', '0', 'false', '1'].map((value) => truthOf(root, { 'env.CACHE': value }))
  expect(truths).toEqual([true, false, false, false])
})
