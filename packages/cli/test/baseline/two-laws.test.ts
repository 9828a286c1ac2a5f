// A command claims no more than it saw: on generated suites, in every environment of a project.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect } from 'vitest'
import type { RunnerName, RunRecord } from '#core/commands'
import { CHECK_OPTIONS, checkRules } from '../../src/commands/check/check.js'
import { fixFindings } from '../../src/commands/check/fix.js'
import { planPruning } from '../../src/commands/prune/prune.js'
import { drive, type Node, type Suite } from '../support/drive.js'
import { asyncLaw } from '../support/laws.js'
import { asReports, baselineBy, failures, outcomes, trying, write } from './support.js'

const RUNNERS: RunnerName[] = ['jest', 'vitest']
const PLACES = RUNNERS.flatMap((runner) =>
  ['a', 'b'].flatMap((profile) => ['UTC', 'CET'].map((TZ) => ({ runner, profile, TZ }))),
)
const CONFIG = 'ruleFiles: [known-issues.txt]\nmatrix: [TZ]\nprofiles: { a: {}, b: {} }\n'

/** A bit for each place, and above those, for each place in the second project. */
const where = fc.oneof(fc.constantFrom(0, 0xffff, 0xff, 0x0f0f, 0x3333, 0x5555), fc.nat(0xffff))
const leaf = fc.record({
  path: fc.constantFrom('a.test.js', 'a.test.js', 'b.test.js'),
  suite: fc.constantFrom(undefined, undefined, 'x', 'S'),
  // A # is a number that changes in each run.
  title: fc.constantFrom('x', 'x', 'y', 'row 1', 'row #', '#'),
  isLoadError: fc.constantFrom(false, false, false, false, true),
  fails: where,
  absent: fc.oneof(fc.constant(0), fc.constant(0), where),
  message: fc.constant('it is broken'),
})
const world = fc.record({
  leaves: fc.array(leaf, { minLength: 1, maxLength: 6 }),
  projects: fc.constantFrom([''], ['p:', 'q:']),
})
type World = typeof world extends fc.Arbitrary<infer Value> ? Value : never

let clock = 1000
function suiteOf({ leaves, projects }: World, place: number): Suite {
  const suite: Suite = { 'steady.test.js': ['ok'] }
  for (const [index, project] of projects.entries()) {
    const isIn = (bits: number) => ((bits >> (place + 8 * index)) & 1) === 1
    for (const { path, suite: name, title, isLoadError, fails, absent, message } of leaves) {
      if (isIn(absent)) continue
      const test = {
        test: title.replace('#', String(clock++)),
        fails: isIn(fails) ? message : undefined,
      }
      const node: Node = isLoadError && isIn(fails) ? { error: message } : test
      const nodes = (suite[project + path] ??= [])
      nodes.push(name || 'error' in node ? { suite: name ?? 'broken', of: [node] } : node)
    }
  }
  return suite
}

function optionsIn(place: number, more = {}, env = {}) {
  const { runner, profile, TZ } = PLACES[place]!
  const overrides = { ...more, env: { ...env, TZ, TESTFILTER_PROFILE: profile } }
  return { overrides, info: { runner, version: runner === 'jest' ? '30.5.2' : '4.1.0' } }
}

function runIn(root: string, state: World, place: number, more = {}, env = {}) {
  const { overrides, info } = optionsIn(place, more, env)
  return drive(root, suiteOf(state, place), { overrides }, info)
}

async function baselineIn(
  root: string,
  state: World,
  place: number,
  as: string,
  selection?: string[],
) {
  const { overrides, info } = optionsIn(place, { selection })
  const record = await runIn(root, state, place, { selection })
  const { rerun } = trying(root, () => suiteOf(state, place), overrides, info)
  const baseline = await baselineBy({ records: [record], runners: RUNNERS, notes: [], rerun }, as)
  write(baseline.plan.draft)
  return baseline
}

function setUp(root: string, rules = '') {
  writeFileSync(join(root, '.testfilterrc'), CONFIG)
  for (const name of ['a', 'b', 'steady']) writeFileSync(join(root, `${name}.test.js`), '')
  writeFileSync(join(root, 'known-issues.txt'), rules)
}

const isRed = (record: RunRecord) => failures(record).length > 0
const place = fc.nat(PLACES.length - 1)
const as = fc.constantFrom('exclude', 'failing')

asyncLaw(
  'after baseline, one change for the worse is red wherever it applies',
  fc.record({
    before: world,
    place,
    as,
    selection: fc.constantFrom(
      undefined,
      undefined,
      ['steady.test.js', '#x'],
      ['!#S'],
      ['!#row 1'],
    ),
    change: fc.constantFrom('breaks', 'is added', 'has another cause'),
    target: fc.nat(),
  }),
  async ({ before, place, as, selection, change, target }, root) => {
    setUp(root)
    const { blockers } = await baselineIn(root, before, place, as, selection)
    expect(blockers).toEqual([])
    expect(isRed(await runIn(root, before, place, { selection }))).toBe(false)

    const at = target % before.leaves.length
    const old = before.leaves[at]!
    const projects = before.projects.length === 1 ? 0xff : 0xffff
    const test = { ...old, isLoadError: false }
    const [leaves, bits] = {
      breaks: [before.leaves.with(at, { ...old, fails: 0xffff }), ~old.fails & ~old.absent],
      'is added': [
        [...before.leaves, { ...test, title: 'row new', fails: 0xffff, absent: 0 }],
        0xffff,
      ],
      'has another cause': [
        before.leaves.with(at, { ...old, message: 'out of paper' }),
        old.fails & ~old.absent,
      ],
    }[change] as [World['leaves'], number]
    // An excluded test does not run, so its cause is nobody's concern.
    if (change === 'has another cause' && as === 'exclude' && !old.isLoadError) return
    // Load errors with one cause in one suite are one error.
    if (change === 'breaks' && old.isLoadError) return
    for (const other of PLACES.keys()) {
      if (bits & projects & (0x101 << other))
        expect(isRed(await runIn(root, { ...before, leaves }, other)), `in place ${other}`).toBe(
          true,
        )
    }
  },
)

const written = fc.record({
  effect: fc.constantFrom(
    'exclude',
    'exclude',
    'exclude',
    'include',
    'failing',
    'flaky',
    'passing',
  ),
  selector: fc.constantFrom(
    'a.test.js',
    './b.test.js',
    'a.test.js > x',
    '#x',
    '#y',
    '#row *',
    'a.test.js > S',
  ),
  when: fc.constantFrom(
    '',
    '',
    'jest',
    'profile!=b',
    'env.TZ=UTC',
    'env.TZ!=CET | vitest',
    'project=q',
  ),
})

asyncLaw(
  'after prune or check --fix in one environment, each that was green still is, and runs no fewer tests',
  fc.record({
    start: world,
    rules: fc.array(written, { maxLength: 4 }),
    baselined: fc.array(place, { maxLength: 2 }),
    as,
    mended: fc.array(where, { minLength: 6, maxLength: 6 }),
    place,
    command: fc.constantFrom('prune', 'prune', 'prune --from', 'check --fix'),
  }),
  async ({ start, rules, baselined, as, mended, place, command }, root) => {
    const lines = rules.map(
      ({ effect, selector, when }) =>
        `{ ${effect}: '${selector}'${when && `, when: '${when}'`} }\n`,
    )
    setUp(root, lines.join(''))
    for (const each of baselined) await baselineIn(root, start, each, as)
    const leaves = start.leaves.map((each, at) => ({ ...each, fails: each.fails & ~mended[at]! }))
    const state = { ...start, leaves }
    const runAll = async () => {
      const records: RunRecord[] = []
      for (const each of PLACES.keys()) records.push(await runIn(root, state, each))
      return records
    }
    const before = await runAll()

    const { overrides, info } = optionsIn(place, {}, CHECK_OPTIONS.overrides!.env)
    const collected = await drive(root, suiteOf(state, place), { mode: 'check', overrides }, info)
    if (command === 'check --fix')
      write(fixFindings(checkRules(collected).findings, collected, RUNNERS))
    else if (command === 'prune') {
      const { rerun } = trying(root, () => suiteOf(state, place), overrides, info)
      write((await planPruning({ records: [collected], runners: RUNNERS, notes: [], rerun })).draft)
    } else {
      const report = await runIn(root, state, place, {}, { TESTFILTER_EXCLUDED: 'too' })
      write((await planPruning({ ...(await asReports(root, [report])), runners: RUNNERS })).draft)
    }

    const ran = (record: RunRecord) =>
      outcomes(record).filter(({ status, known }) => status !== 'skipped' || known !== undefined)
        .length
    for (const [at, after] of (await runAll()).entries()) {
      if (isRed(before[at]!)) continue
      expect(failures(after), `in place ${at}`).toEqual([])
      expect(ran(after), `in place ${at}`).toBeGreaterThanOrEqual(ran(before[at]!))
    }
  },
)
