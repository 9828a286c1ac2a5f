import fc from 'fast-check'
import { expect, test } from 'vitest'
import { runsFor, search, type TargetResult } from '../../src/commands/bisect/search.js'

const OPTIONS = {
  numRuns: Number(process.env.FUZZ_RUNS) || 300,
  seed: Number(process.env.FUZZ_SEED) || 1,
}

function law<Values extends [unknown, ...unknown[]]>(
  name: string,
  arbitraries: { [Index in keyof Values]: fc.Arbitrary<Values[Index]> },
  check: (...values: Values) => Promise<void>,
) {
  test(name, { timeout: 0 }, () =>
    fc.assert(fc.asyncProperty<Values>(...arbitraries, check), OPTIONS),
  )
}

interface Suite {
  inEarlierFiles: number
  inSameFile: number
  later: number
  isPolluted: boolean
  wasAloneFirst: boolean
}

const range = (from: number, count: number) => Array.from({ length: count }, (_, n) => from + n)
const size = fc.oneof(fc.nat(9), fc.nat(600))
const suites = fc
  .record({
    inEarlierFiles: size,
    inSameFile: size,
    later: fc.nat(3),
    isPolluted: fc.boolean(),
    wasAloneFirst: fc.boolean(),
  })
  .filter(({ inEarlierFiles, inSameFile }) => inEarlierFiles + inSameFile > 0)
const picks = (count: number) => fc.array(fc.nat(), { minLength: count, maxLength: count + 2 })
const among = (count: number, numbers: number[]) =>
  [...new Set(numbers.map((n) => n % count))].toSorted((a, b) => a - b)

/** Tests are numbers. `isAffected` says whether these tests change the target's result. */
async function bisect(suite: Suite, isAffected: (tests: readonly number[]) => boolean | undefined) {
  const [inEarlierFiles, inSameFile] = [
    range(0, suite.inEarlierFiles),
    range(suite.inEarlierFiles, suite.inSameFile),
  ]
  const later = range(suite.inEarlierFiles + suite.inSameFile, suite.later)
  const all = [...inEarlierFiles, ...inSameFile, ...later]
  const runs: (readonly number[])[] = []
  const run = (tests: readonly number[]): TargetResult => {
    runs.push(tests)
    const affected = isAffected(tests)
    return affected === undefined ? 'unknown' : affected === suite.isPolluted ? 'failed' : 'passed'
  }
  const first = (suite.wasAloneFirst ? [[], all] : [all, []]).map(run) as ('passed' | 'failed')[]
  const [inRun, alone] = suite.wasAloneFirst ? first.toReversed() : first
  const bound = runsFor(all.length + 1)
  const conclusion = await search<number, number>({
    inRun,
    alone,
    wasAloneFirst: suite.wasAloneFirst,
    inEarlierFiles,
    inSameFile,
    later,
    mostRuns: bound,
    run: async (tests) => run(tests),
    remedies: (culprits) => culprits.slice(-1),
    runWith: async (excluded) =>
      run([...inEarlierFiles, ...inSameFile].filter((each) => each !== excluded)),
  })
  return { ...conclusion, runs, bound }
}

const verdictOf = ({ isPolluted }: Suite) => (isPolluted ? 'polluted' : 'dependent')

test('the bound is ⌈log₂ n⌉ + 6', () => {
  expect([2, 8, 9, 1000].map(runsFor)).toEqual([7, 9, 10, 16])
})

law(
  'one culprit is found within the bound, and repeated',
  [suites, fc.nat()],
  async (suite, pick) => {
    const culprit = pick % (suite.inEarlierFiles + suite.inSameFile)
    const { verdict, tests, remedy, runs, bound } = await bisect(suite, (ran) =>
      ran.includes(culprit),
    )
    expect({ verdict, tests }).toEqual({ verdict: verdictOf(suite), tests: [culprit] })
    expect(remedy).toBe(suite.isPolluted ? culprit : undefined)
    expect(runs.length).toBeLessThanOrEqual(bound)
    expect(runs.filter((ran) => ran.join() === `${culprit}`).length).toBeGreaterThanOrEqual(2)
  },
)

law(
  'the search runs no other file if its own holds a culprit',
  [suites, picks(2)],
  async (suite, [a, b]) => {
    fc.pre(suite.inEarlierFiles > 0 && suite.inSameFile > 0)
    const [inEarlierFiles, inSameFile] = [
      a % suite.inEarlierFiles,
      suite.inEarlierFiles + (b % suite.inSameFile),
    ]
    const { tests, runs } = await bisect(
      { ...suite, isPolluted: false },
      (ran) => ran.includes(inEarlierFiles) || ran.includes(inSameFile),
    )
    expect(tests).toEqual([inSameFile])
    expect(
      runs
        .slice(2)
        .flat()
        .filter((each) => each < suite.inEarlierFiles),
    ).toEqual([])
  },
)

law(
  'culprits that act only together are all found, wherever they are',
  [suites, picks(2)],
  async (suite, numbers) => {
    const culprits = among(suite.inEarlierFiles + suite.inSameFile + suite.later, numbers)
    const found = await bisect(suite, (ran) => culprits.every((each) => ran.includes(each)))
    expect(found).toMatchObject({ verdict: verdictOf(suite), tests: culprits })
    expect(found.runs.length).toBeLessThanOrEqual((culprits.length + 2) * found.bound)
  },
)

law(
  'of culprits that each suffice, one is named, and leaving it out is no remedy',
  [suites, picks(2)],
  async (suite, numbers) => {
    const culprits = among(suite.inEarlierFiles + suite.inSameFile, numbers)
    fc.pre(culprits.length > 1)
    const found = await bisect(suite, (ran) => culprits.some((each) => ran.includes(each)))
    expect(found).toMatchObject({
      verdict: verdictOf(suite),
      tests: [expect.toBeOneOf(culprits)],
      remedy: undefined,
    })
    expect(found.runs.length).toBeLessThanOrEqual(found.bound + 1)
  },
)

law(
  'whatever tests do to each other, no test of an answer can be left out',
  [suites, fc.func(fc.constantFrom(true, false, false, undefined))],
  async (given, effect) => {
    const suite = {
      ...given,
      inEarlierFiles: given.inEarlierFiles % 8,
      inSameFile: 1 + (given.inSameFile % 8),
    }
    const count = suite.inEarlierFiles + suite.inSameFile + suite.later
    const isAffected = (ran: readonly number[]) =>
      ran.length > 0 && (ran.length === count || effect(ran.join()))
    const { verdict, tests } = await bisect(suite, isAffected)
    expect(verdict).toBe(verdictOf(suite))
    expect(isAffected(tests)).toBe(true)
    for (const index of tests.keys()) expect(isAffected(tests.toSpliced(index, 1))).not.toBe(true)
  },
)

law('a target that no test affects is independent', [suites], async (suite) => {
  const { verdict, tests, runs, bound } = await bisect(suite, () => false)
  expect({ verdict, tests }).toEqual({ verdict: 'independent', tests: [] })
  expect(runs.length).toBeLessThanOrEqual(bound)
})

law(
  'a target that alternates, or changes once and for all, is inconclusive',
  [suites, fc.nat(3)],
  async (suite, change) => {
    let count = 0
    const isAffected = () => (change === 0 ? count++ % 2 === 0 : count++ < change)
    expect(await bisect(suite, isAffected)).toMatchObject({ verdict: 'inconclusive', tests: [] })
  },
)

law(
  'so is one with a longer rhythm, if a run is left to break it',
  [suites, fc.array(fc.boolean(), { minLength: 3, maxLength: 4 })],
  async (suite, rhythm) => {
    fc.pre(new Set(rhythm).size === 2)
    let count = 0
    const found = await bisect(
      { ...suite, later: 3 * (suite.inEarlierFiles + suite.inSameFile + 1) },
      () => rhythm[count++ % rhythm.length],
    )
    expect(found).toMatchObject({ verdict: 'inconclusive', tests: [] })
  },
)

law(
  'state that outlives a run never puts the blame on a test that leaves it alone',
  [suites, picks(2), fc.boolean()],
  async (suite, [a, b], targetCleans) => {
    const count = suite.inEarlierFiles + suite.inSameFile + suite.later
    const [polluter, cleaner] = [a % count, b % (2 * count)]
    let isDirty = false
    const { tests } = await bisect(suite, (ran) => {
      const apply = (isLater: boolean) => {
        for (const each of ran.filter(
          (n) => n >= suite.inEarlierFiles + suite.inSameFile === isLater,
        ))
          isDirty = each === polluter || (isDirty && each !== cleaner)
      }
      apply(false)
      const seen = isDirty
      isDirty &&= !targetCleans
      apply(true)
      return seen
    })
    expect(tests).toEqual(
      expect.toBeOneOf([[], [polluter], ...(suite.isPolluted ? [] : [[cleaner]])]),
    )
  },
)

test('a target that fails at random is seldom blamed on a test', async () => {
  const cases = fc.sample(fc.tuple(suites, fc.infiniteStream(fc.noBias(fc.boolean()))), {
    ...OPTIONS,
    numRuns: 1000,
    unbiased: true,
  })
  let blamed = 0
  for (const [suite, coin] of cases)
    if ((await bisect(suite, () => coin.next().value)).tests.length > 0) blamed++
  expect(blamed).toBeLessThan(50)
})
