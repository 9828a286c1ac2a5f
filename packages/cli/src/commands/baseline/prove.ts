// Runs the files that get rules again, and mends the rules until those files pass.
import {
  activeRulesIn,
  groupBy,
  printSelector,
  titlesKey,
  willRun,
  type FileRecord,
  type RunRecord,
} from '#core/commands'
import { selectorOf } from '../../editing/spelling.js'
import { replay } from '../../evidence/replay.js'
import { halves, type Tried, type Try } from '../../evidence/trials.js'
import { newTroubles, troublesOf, type Trouble } from '../../evidence/troubles.js'
import { obstaclesIn, UNEXPLAINED, type Obstacle } from './obstacles.js'
import { additionsOf, predictor, type Goal, type Additions } from './additions.js'

export interface Proof {
  readonly additions: Additions
  readonly obstacles: readonly Obstacle[]
  readonly notes: readonly string[]
}

/** What the latest run with the new rules says of one file. Without a record, it hung or died. */
interface Finding {
  readonly record?: RunRecord
  readonly why?: string
  /** Those that the first run would not have had under the new rules. */
  readonly troubles: readonly Trouble[]
  readonly isStale?: boolean
}

const MOST_ROUNDS = 4
/** The exclusions of a file that may be to blame are tried in this many groups. */
const MOST_GROUPS = 4

export class Prover {
  private readonly evidence: RunRecord[] = []
  /** By path: the selectors of the tests that keep running, since others may need them. */
  private readonly kept = new Map<string, readonly string[]>()
  private readonly findings = new Map<string, Finding>()
  private readonly notes = new Set<string>()
  private readonly foreseen: readonly Trouble[]
  private additions: Additions

  constructor(
    private readonly first: RunRecord,
    private readonly goal: Goal,
    private readonly attempt: Try,
  ) {
    this.additions = additionsOf([first], goal)
    this.foreseen = troublesOf(this.predicted())
  }

  async prove(): Promise<Proof> {
    let pending = [...new Set(this.additions.rules.map(({ path }) => path))]
    if (pending.length > 0) await this.repeat(pending)
    for (let round = 1; pending.length > 0; round++) {
      const before = JSON.stringify(this.additions.draft.texts)
      this.replan()
      if (round > 1 && JSON.stringify(this.additions.draft.texts) === before) break
      for (const [path, finding] of await this.examine(pending)) this.findings.set(path, finding)
      if (round === MOST_ROUNDS) break
      pending = pending.filter((path) => this.learnFrom(path))
    }
    await this.release()
    return { additions: this.additions, obstacles: await this.obstacles(), notes: [...this.notes] }
  }

  private predicted(): RunRecord {
    return predictor(this.first.root, this.additions.rules)(this.first)
  }

  private replan(): void {
    const { expects } = this.goal
    this.additions = additionsOf([this.first, ...this.evidence], {
      ...this.goal,
      expects: (path, titles) =>
        expects(path, titles) ||
        (this.kept.get(path)?.includes(selectorOf({ path, titles })) ?? false),
    })
  }

  /** A second run without the new rules shows what is flaky, and what varies. */
  private async repeat(files: readonly string[]): Promise<void> {
    const { record, why } = await this.attempt({ verb: 'repeated', files })
    if (record) this.evidence.push(record)
    else this.notes.add(`a second run gave no result, so no test is known to be flaky: ${why}`)
  }

  /** Runs the files with the additions in force. */
  private async examine(paths: readonly string[]): Promise<Map<string, Finding>> {
    const { files, facts } = this.predicted()
    // Jest ends a worker that something keeps alive, but not its own process. Any later run may use that.
    const risky = new Set(
      facts.runner === 'jest' ? files.filter(skipsHooks).map(({ path }) => path) : [],
    )
    const found = new Map<string, Finding>()
    for (const [inBand, group] of groupBy(paths, (path) => risky.has(path))) {
      const run = (some: readonly string[], drafts = this.additions.draft.texts): Promise<Tried> =>
        this.attempt({ verb: 'proved', files: some, drafts, inBand })
      const isStuck = ({ record, lingers }: Tried): boolean => !record || lingers === true
      const tried = await run(group)
      const isOurs = isStuck(tried) && !(tried.record && (await run(group, {})).lingers)
      if (tried.lingers && !isOurs) {
        this.notes.add(
          "something keeps the runner's process alive after the tests, with or without the new rules",
        )
      }
      const search = async (some: readonly string[], result: Tried): Promise<void> => {
        if (!isOurs || !isStuck(result)) {
          for (const [path, finding] of this.findingsIn(result.record as RunRecord, some))
            found.set(path, finding)
        } else if (some.length > 1) {
          for (const half of halves(some)) await search(half, await run(half))
        } else {
          const why = result.why ?? "the runner's process does not exit"
          for (const path of some) found.set(path, { why, troubles: [] })
        }
      }
      await search(group, tried)
    }
    return found
  }

  private findingsIn(record: RunRecord, paths: readonly string[]): [string, Finding][] {
    const fresh = groupBy(newTroubles(troublesOf(record), this.foreseen), ({ file }) => file?.path)
    const stale = new Set(
      record.rules.flatMap(({ rule, state }) => (state === 'stale' ? rule.selector.text : [])),
    )
    const rules = groupBy(this.additions.rules, ({ path }) => path)
    const taken = new Set(
      record.files
        .filter(({ outcome, omission }) => outcome ?? (omission && omission.by !== 'selection'))
        .map(({ path }) => path),
    )
    return paths.map((path) => {
      if (!taken.has(path)) return [path, { why: 'the runner did not run it', troubles: [] }]
      const isStale = rules.get(path)?.some(({ selector }) => stale.has(selector))
      return [path, { record, troubles: fresh.get(path) ?? [], isStale }]
    })
  }

  /** Whether the file must be run again, with other rules. */
  private learnFrom(path: string): boolean {
    const finding = this.findings.get(path)
    if (!finding || isClean(finding)) return false
    const { record, troubles, isStale } = finding
    const suspects = this.additions.rules
      .filter((rule) => rule.path === path && rule.effect === 'exclude' && rule.kind === 'test')
      .map(selectorOf)
    const mayMissOne = !isStale && (!record || troubles.some(({ test }) => !test?.expectation))
    if (mayMissOne && suspects.length > 0)
      this.kept.set(path, [...(this.kept.get(path) ?? []), ...suspects])
    else if (record) {
      const files = record.files.filter((file) => file.path === path)
      const rules = activeRulesIn(this.first.rules, 'rules')
      this.evidence.push(replay({ ...this.first, files, view: { seesAllFiles: false } }, rules))
    }
    return true
  }

  /** Of the tests that were kept running, excludes those again that no other test needs. */
  private async release(): Promise<void> {
    const isMended = (path: string): boolean => isClean(this.findings.get(path))
    const groups = [...this.kept]
      .filter(([path, selectors]) => isMended(path) && selectors.length > 1)
      .map(([path, selectors]) => [path, split(selectors, MOST_GROUPS)] as const)
    for (let turn = 0; turn < MOST_GROUPS; turn++) {
      const before = new Map(this.kept)
      const paths = groups.flatMap(([path, parts]) => {
        const rest = before.get(path)?.filter((selector) => !parts[turn]?.includes(selector)) ?? []
        if (!parts[turn] || rest.length === 0) return []
        this.kept.set(path, rest)
        return path
      })
      if (paths.length === 0) continue
      this.replan()
      for (const [path, finding] of await this.examine(paths)) {
        if (isClean(finding)) this.findings.set(path, finding)
        else this.kept.set(path, before.get(path) ?? [])
      }
      this.replan()
    }
    for (const selector of [...this.kept].flatMap(([path, all]) => (isMended(path) ? all : [])))
      this.notes.add(
        `${selector} keeps running under "failing", since its file breaks or hangs without it`,
      )
  }

  private async obstacles(): Promise<Obstacle[]> {
    const found: Obstacle[] = []
    for (const [path, { why, isStale }] of this.findings) {
      const selector = printSelector(path)
      const cure = 'run the file alone to see why, or exclude it as a whole'
      if (why !== undefined)
        found.push({
          kind: 'hang',
          cause: `${selector} did not finish under its rules: ${why}`,
          cure,
        })
      if (isStale) {
        const cause = `a new rule for ${selector} matched nothing in the next run`
        found.push({ kind: 'rule', cause, cure: 'write * for the part of its title that varies' })
      }
    }
    // Only a run of all files can tell whether the rules have cost too much coverage.
    if (this.first.ending.checksCoverage && this.additions.rules.length > 0) {
      const drafts = this.additions.draft.texts
      const { record, why } = await this.attempt({ verb: 'measured', drafts, isReal: true })
      const cause = `the run with coverage gave no result: ${why}`
      if (!record) return [...found, { ...UNEXPLAINED, cause }]
      return [...found, ...obstaclesIn(record)]
    }
    const records = new Set([...this.findings.values()].flatMap(({ record }) => record ?? []))
    return [
      ...obstaclesIn(this.predicted(), (path) => !this.findings.has(path)),
      ...[...records].flatMap((record) =>
        obstaclesIn(record, (path) => this.findings.get(path)?.record === record),
      ),
      ...found,
    ]
  }
}

function isClean(finding: Finding | undefined): boolean {
  return finding?.record !== undefined && finding.troubles.length === 0 && !finding.isStale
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
