// Runs the files that get rules again, and mends the rules until those files pass.
import {
  groupBy,
  printSelector,
  titlesKey,
  willRun,
  type FileRecord,
  type RunRecord,
} from '#core/commands'
import { selectorOf } from '../../editing/spelling.js'
import { adapterFor } from '../../runs/adapters.js'
import { replay } from '../../results/replay.js'
import type { RerunRequest, RerunResult, Rerun } from '../../results/reruns.js'
import { halves } from '../../runs/halves.js'
import { newFailures, failuresIn, type RunFailure } from '../../results/failures.js'
import { blockersIn, UNEXPLAINED, type BaselineBlocker } from './blockers.js'
import { planFor, predicted, type Baseline, type BaselineOptions, type Plan } from './plan.js'

/** What the latest run with the new rules says of one file. Without a record, it hung or died. */
interface FileCheck {
  readonly record?: RunRecord
  readonly why?: string
  /** Those that the first run would not have had under the new rules. */
  readonly failures: readonly RunFailure[]
  readonly isStale?: boolean
}

/** Marks a record that holds only some files. */
const PART = { by: 'selection', text: 'the files that get rules' } as const
const MOST_ROUNDS = 4
/** The exclusions of a file that may be to blame are tried in this many groups. */
const MOST_GROUPS = 4

/** Checks a plan by running it. It learns of flaky tests, and of tests that others depend on. */
export class Verifier {
  private readonly results: RunRecord[] = []
  /** By path: the selectors of the tests that keep running, since others may need them. */
  private readonly kept = new Map<string, ReadonlySet<string>>()
  private readonly checks = new Map<string, FileCheck>()
  private readonly notes = new Set<string>()
  private readonly expectedFailures: readonly RunFailure[]
  private plan: Plan

  constructor(
    private readonly first: RunRecord,
    private readonly options: BaselineOptions,
    private readonly rerun: Rerun,
  ) {
    this.plan = planFor([first], options)
    this.expectedFailures = failuresIn(this.predicted())
  }

  async verify(): Promise<Baseline> {
    let pending = this.plan.paths
    if (pending.length > 0) await this.repeat(pending)
    for (let round = 1; pending.length > 0; round++) {
      const before = JSON.stringify(this.plan.draft.texts)
      this.replan()
      if (round > 1 && JSON.stringify(this.plan.draft.texts) === before) break
      for (const [path, check] of await this.runWithPlan(pending)) this.checks.set(path, check)
      if (round === MOST_ROUNDS) break
      pending = pending.filter((path) => this.learnFrom(path))
    }
    await this.release()
    return { plan: this.plan, blockers: await this.blockers(), notes: [...this.notes] }
  }

  private predicted(): RunRecord {
    return predicted([this.first], this.plan)[0] as RunRecord
  }

  private replan(): void {
    const { keepsRunning } = this.options
    this.plan = planFor([this.first, ...this.results], {
      ...this.options,
      keepsRunning: (path, titles) =>
        keepsRunning(path, titles) ||
        (this.kept.get(path)?.has(selectorOf({ path, titles })) ?? false),
    })
  }

  /** Keeps what a run says of some files, as it would have been under the rules that were there. */
  private learn(record: RunRecord, paths: readonly string[]): void {
    const wanted = new Set(paths)
    const files = record.files.filter(({ path }) => wanted.has(path))
    this.results.push(replay({ ...this.first, files, gates: [PART] }))
  }

  /** A second run without the new rules shows what is flaky, and what varies. */
  private async repeat(files: readonly string[]): Promise<void> {
    const { record, why } = await this.rerun({
      verb: 'repeated',
      files,
      drafts: this.withoutCulprits(),
    })
    if (record) this.learn(record, files)
    else this.notes.add(`a second run gave no result, so no test is known to be flaky: ${why}`)
  }

  /** Rules for just the tests that hang or end their process, so that no run waits for them again. */
  private withoutCulprits(): RerunRequest['drafts'] {
    const files = this.first.files.map(({ tests, outcome, ...file }) => ({
      ...file,
      tests: tests.map((test) =>
        test.outcome?.fatal ? test : { ...test, outcome: undefined, expectation: undefined },
      ),
      outcome: outcome && { faults: outcome.faults.filter(({ fatal }) => fatal) },
    }))
    return planFor([{ ...this.first, files }], this.options).draft.texts
  }

  /** Runs the files with the plan in force. */
  private async runWithPlan(paths: readonly string[]): Promise<Map<string, FileCheck>> {
    const { files, facts } = this.predicted()
    // A runner ends a worker that something keeps alive, but not its own process, which any later run may use.
    const risky = new Set(
      adapterFor(facts.runner).runsInOwnProcess
        ? files.filter(skipsHooks).map(({ path }) => path)
        : [],
    )
    const found = new Map<string, FileCheck>()
    for (const [inBand, group] of groupBy(paths, (path) => risky.has(path))) {
      const run = (some: readonly string[], drafts = this.plan.draft.texts): Promise<RerunResult> =>
        this.rerun({ verb: 'proved', files: some, drafts, inBand })
      const isStuck = ({ record, doesNotExit }: RerunResult): boolean =>
        !record || doesNotExit === true
      const tried = await run(group)
      const isOurs = isStuck(tried) && !(tried.record && (await run(group, {})).doesNotExit)
      if (tried.doesNotExit && !isOurs) {
        this.notes.add(
          "something keeps the runner's process alive after the tests, with or without the new rules",
        )
      }
      const search = async (some: readonly string[], result: RerunResult): Promise<void> => {
        if (!isOurs || !isStuck(result)) {
          for (const [path, check] of this.checksIn(result.record as RunRecord, some))
            found.set(path, check)
        } else if (some.length > 1) {
          for (const half of halves(some)) await search(half, await run(half))
        } else {
          const why = result.why ?? "the runner's process does not exit"
          for (const path of some) found.set(path, { why, failures: [] })
        }
      }
      await search(group, tried)
    }
    return found
  }

  private checksIn(record: RunRecord, paths: readonly string[]): [string, FileCheck][] {
    const fresh = groupBy(
      newFailures(failuresIn(record), this.expectedFailures),
      ({ file }) => file?.path,
    )
    const stale = new Set(
      record.rules.flatMap(({ rule, state }) => (state === 'stale' ? rule.selector.text : [])),
    )
    const rules = groupBy(this.plan.rules, ({ path }) => path)
    const taken = new Set(
      record.files
        .filter(({ outcome, omission }) => outcome ?? (omission && omission.by !== 'selection'))
        .map(({ path }) => path),
    )
    return paths.map((path) => {
      if (!taken.has(path)) return [path, { why: 'the runner did not run it', failures: [] }]
      const isStale = rules.get(path)?.some(({ selector }) => stale.has(selector))
      return [path, { record, failures: fresh.get(path) ?? [], isStale }]
    })
  }

  /** Whether the file must be run again, with other rules. */
  private learnFrom(path: string): boolean {
    const check = this.checks.get(path)
    if (!check || isClean(check)) return false
    const { record, failures, isStale } = check
    const suspects = this.plan.rules
      .filter((rule) => rule.path === path && rule.couldKeepRunning)
      .map(selectorOf)
    const mayMissOne =
      !isStale &&
      (!record || failures.some(({ test, miscounted }) => !test?.expectation && !miscounted))
    if (mayMissOne && suspects.length > 0)
      this.kept.set(path, new Set([...(this.kept.get(path) ?? []), ...suspects]))
    else if (record) this.learn(record, [path])
    return true
  }

  /** Of the tests that were kept running, excludes those again that no other test needs. */
  private async release(): Promise<void> {
    const isMended = (path: string): boolean => isClean(this.checks.get(path))
    const groups = [...this.kept]
      .filter(([path, selectors]) => isMended(path) && selectors.size > 1)
      .map(([path, selectors]) => [path, split([...selectors], MOST_GROUPS)] as const)
    for (let turn = 0; turn < MOST_GROUPS; turn++) {
      const before = new Map(this.kept)
      const paths = groups.flatMap(([path, parts]) => {
        const rest = new Set(before.get(path))
        for (const selector of parts[turn] ?? []) rest.delete(selector)
        if (!parts[turn] || rest.size === 0) return []
        this.kept.set(path, rest)
        return path
      })
      if (paths.length === 0) continue
      this.replan()
      for (const [path, check] of await this.runWithPlan(paths)) {
        if (isClean(check)) this.checks.set(path, check)
        else this.kept.set(path, new Set(before.get(path)))
      }
      this.replan()
    }
    const why = 'keeps running under "failing", since its file breaks or hangs without it'
    for (const [path, selectors] of this.kept)
      if (isMended(path)) for (const selector of selectors) this.notes.add(`${selector} ${why}`)
  }

  private async blockers(): Promise<BaselineBlocker[]> {
    const found: BaselineBlocker[] = []
    for (const [path, { why, isStale }] of this.checks) {
      const selector = printSelector(path)
      if (why !== undefined) {
        const cause = `${selector} did not finish under its rules: ${why}`
        const cure = 'run the file alone to see why, or exclude it as a whole'
        found.push({ kind: 'hang', cause, cure })
      }
      if (isStale) {
        const cause = `a new rule for ${selector} matched nothing in the next run`
        found.push({ kind: 'rule', cause, cure: 'write * for the part of its title that varies' })
      }
    }
    // Only a run of all files can tell whether the rules have cost too much coverage.
    if (this.first.ending.checksCoverage && this.plan.rules.length > 0) {
      const drafts = this.plan.draft.texts
      const { record, why } = await this.rerun({ verb: 'measured', drafts, isReal: true })
      const cause = `the run with coverage gave no result: ${why}`
      if (!record) return [...found, { ...UNEXPLAINED, cause }]
      return [...found, ...blockersIn(record)]
    }
    const records = new Set([...this.checks.values()].flatMap(({ record }) => record ?? []))
    return [
      ...blockersIn(this.predicted(), (path) => !this.checks.has(path)),
      ...[...records].flatMap((record) =>
        blockersIn(record, (path) => this.checks.get(path)?.record === record),
      ),
      ...found,
    ]
  }
}

function isClean(check: FileCheck | undefined): boolean {
  return check?.record !== undefined && check.failures.length === 0 && !check.isStale
}

/** Whether the file, or a suite in it, loses its last test, so that its `afterAll` does not run. */
function skipsHooks({ tests }: FileRecord): boolean {
  const suiteOf = (titles: readonly string[], depth: number): string =>
    titlesKey(titles.slice(0, depth))
  const alive = new Set(
    tests.filter(willRun).flatMap(({ titles }) => titles.map((_, depth) => suiteOf(titles, depth))),
  )
  return tests.some(
    ({ titles, omission, cause }) =>
      omission && cause === undefined && !alive.has(suiteOf(titles, -1)),
  )
}

function split<T>(items: readonly T[], count: number): T[][] {
  const size = Math.ceil(items.length / count)
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  )
}
