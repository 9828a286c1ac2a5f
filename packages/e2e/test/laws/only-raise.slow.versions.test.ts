// Adding `retry` or `slow` to any tests never makes a test pass that fails on every try, and never
// turns a green run red.
import fc from 'fast-check'
import { expect } from 'vitest'
import { scenario, type Outcome, type Project } from '../harness/index.js'

const RUNS = Number(process.env.FUZZ_RUNS) || 1
const SEED = Number(process.env.FUZZ_SEED) || 1

/** `T` stands for the title. `first()` and `nth()` count the calls within one test's source. */
type Kinds = Record<'both' | 'jest' | 'vitest', string[]>

const PASSING: Kinds = {
  both: [
    'test(T, () => {})',
    'test(T, () => pause(5), 60000)',
    'test(T, () => { expect(first()).toBe(true) })',
    'test(T, () => { expect(1).toMatchSnapshot() })',
    'test.each([1, 2])(T, (n) => { expect(n).toMatchSnapshot() })',
    'test.skip(T, fail)',
    'test(T, () => { clock.useFakeTimers(); clock.advanceTimersByTime(1e9); clock.useRealTimers() })',
    'beforeAll(() => pause(1)); afterEach(() => pause(1), 60000); test(T, () => {})',
    `let meet; const met = new Promise((resolve) => { meet = resolve })
     test.concurrent(T, () => met); test.concurrent('partner', async () => meet())`,
  ],
  jest: [
    'test.failing(T, () => { if (first()) fail() })',
    'test.failing(T, () => pause(6).then(() => pause(6)), 5)',
    'test(T, (done) => { setTimeout(done, 1) })',
    // Jest's own retry comes after the later test.
    `beforeAll(() => { jest.retryTimes(1) }); afterAll(() => { jest.retryTimes(0) })
     let isReady; test(T, () => { if (!isReady) fail() }); test('later', () => { isReady = true })`,
  ],
  vitest: [
    'test.fails(T, () => { if (first()) fail() })',
    'test(T, { repeats: 1 }, () => { expect(nth()).toBeLessThan(3) })',
    'test.fails(T, () => pause(6).then(() => pause(6)), 5)',
    'test(T, ({ skip }) => skip())',
    'test(T, { retry: 1 }, ({ skip }) => (first() ? fail() : skip()))',
    'test(T, () => pause(5), 0)',
    'test(T, { retry: 1 }, ({ expect, signal }) => { expect.hasAssertions(); expect(first() || signal.aborted).toBe(false) })',
    'test.extend({ one: 1 })(T, { timeout: 60000 }, ({ one }) => { expect(one).toBe(1) })',
    `let isClean; beforeEach(() => () => { isClean = true })
     test(T, () => {}); test('later', () => { expect(isClean).toBe(true) })`,
  ],
}

/** Each fails on every try that it gets. */
const FAILING: Kinds = {
  both: [
    'test(T, fail)',
    'test.concurrent(T, async () => { await pause(1); fail() })',
    'test(T, () => new Promise(() => {}), 5)',
    'test(T, () => { expect.assertions(1) })',
    'test(T, () => { expect(1).toMatchInlineSnapshot(`2`) })',
    "test(T, () => { expect(1).toMatchSnapshot('stored') })",
    'test(T, () => { expect.assertions(2); expect(1).toBe(1) })',
    'beforeEach(fail); test(T, () => {})',
    'afterEach(fail); test(T, () => {})',
    'test(T, async () => { pause(1).then(function resolveA() {}, function rejectA() {}); await pause(9); fail() })',
    "let isReady; test(T, () => { if (!isReady) fail() }); test('later', () => { isReady = true })",
  ],
  jest: [
    'test.failing(T, () => {})',
    'beforeAll(fail); test(T, () => {})',
    'test(T, (done) => { done(new Error()) })',
    'test(T, () => { globalThis.toSkip = T; fail() })',
  ],
  vitest: [
    'test.fails(T, () => {})',
    'test(T, () => { expect.soft(1).toBe(2) })',
    'test(T, { repeats: 2 }, ({ task }) => { if (task.result.repeatCount === 1) fail() })',
    'beforeEach(({ skip }) => skip(!first())); test(T, fail)',
    'test.fails(T, ({ skip }) => { skip(!first()) })',
    'test(T, ({ onTestFinished }) => { onTestFinished(fail) })',
    'test(T, ({ onTestFailed }) => { onTestFailed(() => {}); fail() })',
    // What a try leaves in the context.
    'test.extend({ db: async ({}, use) => fail() })(T, ({ db }) => {})',
    'test.extend({ db: [async ({}, use) => fail(), { auto: true }] })(T, () => {})',
    'test.extend({ db: ({}, use) => new Promise(() => {}) })(T, ({ db }) => {}, 5)',
    'test.extend({ db: async ({}, use) => { await use(1); fail() } })(T, ({ db }) => {})',
    ...['beforeEach', 'afterEach'].map(
      (hook) =>
        `${hook}(({ db }) => {}); test.extend({ db: async ({}, use) => fail() })(T, () => {})`,
    ),
    `if (globalThis.aroundEach) aroundEach((run, { db }) => run())
     test.extend({ db: async ({}, use) => fail() })(T, ({ db }) => {})`,
    `afterEach(({ list }) => { expect(list.length).toBeGreaterThan(1) })
     test.extend({ list: ({}, use) => use([]) })(T, ({ list }) => { list.push(1) })`,
    `createTaskCollector(function (title, handler) { getCurrentSuite().task(title, { ...this, handler }) })
       .extend({ db: async ({}, use) => fail() })(T, ({ db }) => {})`,
    'test(T, ({ expect }) => { expect.assertions(2); expect(1).toBe(1) })',
    'test(T, ({ expect }) => { expect.hasAssertions(); if (first()) expect(1).toBe(2) })',
    'afterEach(({ expect }) => {}); test(T, () => { expect.assertions(1) })',
    'test(T, ({ signal }) => signal.aborted || new Promise(() => {}), 5)',
    'beforeEach(({ signal }) => signal.aborted || new Promise(() => {}), 5); test(T, () => {})',
  ],
}

const HELPERS = `const clock = typeof vi === 'undefined' ? jest : vi
const pause = (time) => new Promise((resolve) => setTimeout(resolve, time))
const fail = () => { throw new Error('no') }`

const VITEST_HELPERS = `import * as vitest from 'vitest'
const older = 'vitest/suite'
const { createTaskCollector, getCurrentSuite } = { ...vitest }.TestRunner ?? (await import(older))`

const ENVIRONMENT = `module.exports = class extends require('jest-environment-node').default {
  handleTestEvent({ name, test }) { if (name === 'test_start' && test.name === this.global.toSkip) test.mode = 'skip' }
}`

const limits = fc.record({
  times: fc.integer({ min: 1, max: 3 }),
  timeout: fc.constantFrom(undefined, '1ms', '40ms'),
  isWholeSuite: fc.boolean(),
})

/** A file in which each kind comes three times: under `retry`, under `slow`, and under both. */
function generate(project: Project, name: string, kinds: Kinds, seed: number) {
  const all = [...kinds.both, ...project.pick(kinds)].flatMap((source) =>
    [['retry'], ['slow'], ['retry', 'slow']].map((effects) => ({ source, effects })),
  )
  const [[order, drawn]] = fc.sample(
    fc.tuple(
      fc.shuffledSubarray(all, { minLength: all.length }),
      fc.array(limits, { minLength: all.length, maxLength: all.length }),
    ),
    { seed, numRuns: 1 },
  )
  const suites = order.map(
    ({ source }, at) => `describe('s${at}', () => {
      const T = 't${at}'; let calls = 0; const nth = () => ++calls, first = () => nth() === 1
      ${source}
    })`,
  )
  const stored = order.flatMap(({ source }, at) => {
    const key = project.pick({ jest: `s${at} t${at}: stored`, vitest: `s${at} > t${at} > stored` })
    return source.includes("'stored'") ? `exports[\`${key} 1\`] = \`2\`;` : []
  })
  const header = project.pick({ jest: '// Jest Snapshot v1, https://goo.gl/fbAQLP', vitest: '' })
  if (stored.length > 0)
    project.write({ [`__snapshots__/${name}.snap`]: [header, ...stored].join('\n') })
  const helpers = [project.pick({ jest: '', vitest: VITEST_HELPERS }), HELPERS]
  project.write({ [name]: [...helpers, ...suites].join('\n') })
  return order.map(({ source, effects }, at) => {
    const { times, timeout, isWholeSuite } = drawn[at]
    const test = `${name} > s${at} > t${at}`
    const selector = isWholeSuite ? `${name} > s${at}` : test
    const rules = effects.map((effect) =>
      effect === 'retry' ? { retry: selector, times } : { slow: selector, timeout },
    )
    return { source, test, rules }
  })
}

for (let seed = SEED; seed < SEED + RUNS; seed++) {
  scenario(
    `retry and slow only raise, with FUZZ_SEED=${seed}`,
    { jest: { testEnvironment: './environment.cjs' }, files: { 'environment.cjs': ENVIRONMENT } },
    async (project) => {
      const passing = generate(project, 'green.test.js', PASSING, seed)
      const failing = generate(project, 'red.test.js', FAILING, seed)
      const notFailed = ({ statuses }: Outcome) =>
        failing.filter(({ test }) => statuses[test] !== 'failed')
      const options = (...args: string[]) => ({ args, env: { CI: undefined } })

      const bare = await project.run(options())
      expect(notFailed(bare)).toEqual([])

      const rules = [...passing, ...failing].flatMap((each) => each.rules)
      project.write({ '.testfilterrc': { rules } })
      expect(notFailed(await project.run(options('red.test.js')))).toEqual([])
      const green = await project.run(options('green.test.js'))
      expect(bare.statuses).toMatchObject(green.statuses)
      expect(green.code).toBe(0)
    },
  )
}
