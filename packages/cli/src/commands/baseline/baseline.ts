// A baseline from a live run, or from the records of reports.
import { activeRulesIn, nameRule, type RunRecord } from '#core/commands'
import { changeRules, type Change } from '../../editing/change-rules.js'
import type { Draft } from '../../editing/draft.js'
import { replay } from '../../evidence/replay.js'
import { ruleFilesOf, withCurrentRules, type Lookup } from '../../evidence/stored-runs.js'
import type { Try } from '../../evidence/trials.js'
import { obstaclesIn, ownVerdict, type Obstacle } from './obstacles.js'
import { additionsOf, predictor, type Additions, type Records } from './additions.js'
import { Prover } from './prove.js'
import { unmetRules } from './unmet.js'

export interface Wish {
  /** Absolute. Without it, the default file of the run, or of each project. */
  readonly file?: string
  readonly as: 'exclude' | 'failing'
}

export interface Baseline {
  readonly additions: Additions
  /** To rules that were there. */
  readonly changes: readonly Change[]
  /** Why the run stays red. */
  readonly obstacles: readonly Obstacle[]
  readonly notes: readonly string[]
}

/** The run must have applied the file. With `attempt`, the rules are proved by more runs. */
export async function baselineOfRun(
  record: RunRecord,
  { file, as }: Wish,
  attempt?: Try,
): Promise<Baseline> {
  const goal = { file, expects: () => as === 'failing', isSameCode: true }
  const proof = attempt && (await new Prover(record, goal, attempt).prove())
  return concluded(
    [record],
    proof?.additions ?? additionsOf([record], goal),
    [],
    proof?.notes,
    proof?.obstacles,
  )
}

/** The reports may be older than the rules, so their outcomes are judged anew. */
export async function baselineOfReports(
  reports: readonly RunRecord[],
  { file, as }: Wish,
  lookup: Lookup,
): Promise<Baseline> {
  const judged = async (draft?: Draft): Promise<Records> =>
    (await withCurrentRules(reports, lookup, draft)).map((record) =>
      replay(record, activeRulesIn(record.rules, 'rules')),
    ) as unknown as Records
  let records = await judged()
  const wanted = unmetRules(records)
  const { draft, leftAlone } = changeRules(wanted, ruleFilesOf(records))
  const changes = wanted.filter(({ rule }) => !leftAlone.has(rule))
  if (changes.length > 0) records = await judged(draft)
  const additions = additionsOf(
    records,
    { file, expects: () => as === 'failing', isSameCode: false },
    draft,
  )
  const notes = [...leftAlone].map(([rule, why]) => `left alone, because ${why}: ${nameRule(rule)}`)
  return concluded(records, additions, changes, notes)
}

function concluded(
  records: Records,
  additions: Additions,
  changes: readonly Change[],
  notes: readonly string[] = [],
  proved?: readonly Obstacle[],
): Baseline {
  const predict = predictor(records[0].root, additions.rules)
  const verdicts = records.map((record) => {
    const predicted = predict(record)
    const own = ownVerdict(predicted)
    return { ...own, obstacles: [...(proved ?? obstaclesIn(predicted)), ...own.obstacles] }
  })
  const obstacles = verdicts.flatMap((each) => each.obstacles)
  return {
    additions,
    changes,
    obstacles: [...new Map(obstacles.map((each) => [each.cause, each])).values()],
    notes: [...new Set([...additions.notes, ...notes, ...verdicts.flatMap((each) => each.notes)])],
  }
}
