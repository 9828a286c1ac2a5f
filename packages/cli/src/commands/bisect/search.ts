// Finds the tests on which another test's result depends. It knows no runner, and does no I/O.
import { halves } from '../../runs/halves.js'

/** The target's. It is `unknown` if the run hung or crashed, or the target skipped itself. */
export type TargetResult = 'passed' | 'failed' | 'unknown'

export interface SearchInput<Test, Remedy> {
  /** The target's result in the whole run and alone. These count as the first two runs. */
  readonly inRun: 'passed' | 'failed'
  readonly alone: 'passed' | 'failed'
  readonly wasAloneFirst: boolean
  /** In their order: what ran before the target in other files and in its own, and after it. */
  readonly inEarlierFiles: readonly Test[]
  readonly inSameFile: readonly Test[]
  readonly later: readonly Test[]
  /** The most runs to use. Spare ones confirm the answer. */
  readonly mostRuns: number
  /** Runs these tests and the target, in the first run's order. */
  run(tests: readonly Test[]): Promise<TargetResult>
  /** What might make a polluted target pass, the best first. */
  remedies(culprits: readonly Test[]): readonly Remedy[]
  runWith(remedy: Remedy): Promise<TargetResult>
  /** Told of each smaller set with which the target does as it did in the whole run. */
  onNarrowed?(tests: readonly Test[]): void
}

export interface Diagnosis<Test, Remedy> {
  readonly verdict: 'polluted' | 'dependent' | 'independent' | 'inconclusive'
  readonly tests: readonly Test[]
  /** The first with which the target passed. */
  readonly remedy?: Remedy
}

/** How often an answer is repeated beyond need, if runs are left. */
const MOST_REPEATS = 4
const PERIODS = [2, 3, 4]

/** The runs that one culprit among `count` tests may take. */
export function runsFor(count: number): number {
  return Math.ceil(Math.log2(count)) + 6
}

/** Narrows the tests down to a minimal list that changes the target's result, and confirms it. */
export async function search<Test, Remedy>(
  input: SearchInput<Test, Remedy>,
): Promise<Diagnosis<Test, Remedy>> {
  try {
    return await new Search(input).conclude()
  } catch (error) {
    if (error instanceof Contradiction) return { verdict: 'inconclusive', tests: [] }
    throw error
  }
}

/** The same tests gave two results. */
class Contradiction extends Error {}

/** To "reproduce" is to give the target the result that it had in the whole run. */
class Search<Test, Remedy> {
  private readonly all: readonly Test[]
  private readonly places: ReadonlyMap<Test, number>
  private readonly known = new Map<string, boolean>()
  /** Whether each run reproduced. */
  private readonly history: boolean[]
  private smallest: readonly Test[] | undefined
  private mostRuns: number

  constructor(private readonly input: SearchInput<Test, Remedy>) {
    const { inEarlierFiles, inSameFile, later, inRun, alone, wasAloneFirst, mostRuns } = input
    this.all = [...inEarlierFiles, ...inSameFile, ...later]
    this.places = new Map(this.all.map((test, place) => [test, place]))
    this.known.set(this.keyOf(this.all), true).set(this.keyOf([]), alone === inRun)
    this.history = wasAloneFirst ? [alone === inRun, true] : [true, alone === inRun]
    this.mostRuns = mostRuns
  }

  async conclude(): Promise<Diagnosis<Test, Remedy>> {
    if (this.input.alone === this.input.inRun) {
      await this.expect([], true)
      for (let left = MOST_REPEATS - 1; left > 0 && this.hasSpare; left--)
        await this.expect([], true)
      return { verdict: 'independent', tests: [] }
    }
    const single = await this.halve()
    const conclusion = single.length > 0 ? await this.confirm(single) : undefined
    if (conclusion) return conclusion

    // Several tests act together, or else the target is flaky. No count of runs is promised here.
    this.mostRuns = Infinity
    const together = await this.confirm(await this.minimize(await this.gather()))
    if (!together) throw new Contradiction()
    return together
  }

  /** Assumes one culprit, so that a half which does not reproduce blames the other without a run. */
  private async halve(): Promise<readonly Test[]> {
    const { inSameFile, inEarlierFiles } = this.input
    let candidates =
      inEarlierFiles.length === 0 || (inSameFile.length > 0 && (await this.run(inSameFile)))
        ? inSameFile
        : inEarlierFiles
    while (candidates.length > 1) {
      const [earlier = [], later = []] = halves(candidates)
      candidates = (await this.run(later)) ? later : earlier
    }
    return candidates
  }

  /** Finds the culprits one by one: each is the earliest test of the shortest tail that reproduces. */
  private async gather(): Promise<readonly Test[]> {
    const { inEarlierFiles, inSameFile } = this.input
    let pool = this.smallest ?? [...inEarlierFiles, ...inSameFile]
    // Concurrent tests overlap, and a runner that shuffles has an order of its own.
    if (!(await this.run(pool))) await this.expect((pool = this.all), true)
    const found: Test[] = []
    while (!(await this.recall(found))) {
      let [enough, tooLate] = [0, pool.length]
      while (tooLate - enough > 1) {
        const middle = Math.floor((enough + tooLate) / 2)
        if (await this.recall([...found, ...pool.slice(middle)])) enough = middle
        else tooLate = middle
      }
      found.push(pool[enough] as Test)
      pool = pool.slice(enough + 1)
    }
    return found
  }

  /** Where one test undoes another's harm, a culprit that was needed at first may not be in the end. */
  private async minimize(tests: readonly Test[]): Promise<readonly Test[]> {
    for (const index of tests.keys()) {
      const fewer = tests.toSpliced(index, 1)
      if (await this.recall(fewer)) return this.minimize(fewer)
    }
    return tests
  }

  /**
   * Gives nothing if the culprits turn out not to reproduce. The target passes and then fails, so
   * no state from an earlier run can be the cause. Two runs in a row with the culprits rule out a
   * target that merely alternates.
   */
  private async confirm(culprits: readonly Test[]): Promise<Diagnosis<Test, Remedy> | undefined> {
    const isPolluted = this.input.inRun === 'failed'
    const [best, ...others] = isPolluted ? this.input.remedies(culprits) : []
    let remedy: Remedy | undefined
    if (best !== undefined && (await this.cures(best))) remedy = best
    else if (isPolluted) await this.expect([], false)
    if (!(await this.run(culprits))) return undefined
    await this.expect(culprits, true)
    if (!isPolluted) await this.expect([], false)

    const repeat = (withThem: boolean): Promise<void> =>
      this.expect(withThem ? culprits : [], withThem)
    const predicted = continuationOf(this.history)
    if (predicted !== undefined && this.hasSpare) await repeat(!predicted)
    for (const other of others)
      if (remedy === undefined && this.hasSpare && (await this.cures(other))) remedy = other
    for (let count = 0; count < MOST_REPEATS && this.hasSpare; count++)
      await repeat(count % 3 === 0)
    return { verdict: isPolluted ? 'polluted' : 'dependent', tests: culprits, remedy }
  }

  private get hasSpare(): boolean {
    return this.history.length < this.mostRuns
  }

  private async cures(remedy: Remedy): Promise<boolean> {
    const passes = (await this.input.runWith(remedy)) === 'passed'
    this.history.push(!passes)
    return passes
  }

  private async expect(tests: readonly Test[], reproduces: boolean): Promise<void> {
    if ((await this.run(tests)) !== reproduces) throw new Contradiction()
  }

  private async recall(tests: readonly Test[]): Promise<boolean> {
    return this.known.get(this.keyOf(tests)) ?? this.run(tests)
  }

  private async run(tests: readonly Test[]): Promise<boolean> {
    const result = await this.input.run(tests)
    const reproduces = result === this.input.inRun
    const key = this.keyOf(tests)
    this.history.push(reproduces)
    if (this.known.get(key) === !reproduces) throw new Contradiction()
    // Whatever is blamed must differ from a result that the target really gave.
    if (tests.length === 0 && result === 'unknown') throw new Contradiction()
    this.known.set(key, reproduces)
    if (reproduces && tests.length > 0 && tests.length < (this.smallest?.length ?? Infinity)) {
      this.smallest = tests
      this.input.onNarrowed?.(tests)
    }
    return reproduces
  }

  private keyOf(tests: readonly Test[]): string {
    return tests.map((test) => this.places.get(test)).join()
  }
}

/** What would come next, if the results so far are those of a target that fails in a fixed rhythm. */
function continuationOf(history: readonly boolean[]): boolean | undefined {
  const period = PERIODS.find((length) =>
    history.slice(length).every((result, index) => result === history[index]),
  )
  return period === undefined ? undefined : history.at(-period)
}
