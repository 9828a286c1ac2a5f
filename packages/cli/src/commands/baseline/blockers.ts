// Why a run stays red although it has its rules, and what would cure that.
import {
  activeRulesIn,
  groupBy,
  isComplete,
  isWholeRun,
  judgeEmptiness,
  nameRule,
  plural,
  printSelector,
  RANK,
  tableOf,
  warningsOf,
  type SuiteError,
  type RunRecord,
} from '#core/commands'
import { isUnexplained, failuresIn } from '../../results/failures.js'

export interface BaselineBlocker {
  readonly kind:
    | NonNullable<SuiteError['kind']>
    | 'test'
    | 'rule'
    | 'strict'
    | 'empty'
    | 'hang'
    | 'run'
  readonly cause: string
  readonly cure: string
}

const FAULTS: Record<NonNullable<SuiteError['kind']>, readonly [what: string, cure: string]> = {
  unhandled: ['an unhandled error', 'handle it, or exclude the test that causes it'],
  only: ['a .only', 'remove it, or allow it with --allowOnly'],
  teardown: ['a teardown that fails', 'mend it, or exclude that suite or file with all its tests'],
  'obsolete-snapshots': ['obsolete snapshots', 'run the tests once with -u'],
}

export const UNEXPLAINED: BaselineBlocker = {
  kind: 'run',
  cause: 'the runner failed the run, and no test is to blame',
  cure: 'run the tests to see what it says',
}

/** The failures of a run, each with its cure. `counts` picks the files that this run decides. */
export function blockersIn(
  record: RunRecord,
  counts: (path: string) => boolean = () => true,
): BaselineBlocker[] {
  if (isUnexplained(record)) return [UNEXPLAINED]
  const failures = failuresIn(record).filter(({ file }) => !file || counts(file.path))
  const rules = failures.length > 0 ? activeRulesIn(record.rules, 'rules') : undefined
  return failures.map(({ file, test, fault, miscounted, cause }): BaselineBlocker => {
    if (!file) return ofRun(cause)
    const selector = printSelector(file.path, (test ?? fault)?.titles)
    if (fault?.kind) {
      const [what, cure] = FAULTS[fault.kind] ?? ['this failure', 'mend it']
      return { kind: fault.kind, cause: `no rule covers ${what} in ${selector}: ${cause}`, cure }
    }
    if (miscounted)
      return { kind: 'rule', cause: `in ${selector}, ${cause}`, cure: 'change the rule' }
    if (!test && !fault) {
      const cure = 'let the run go to its end, without bailing out'
      return { kind: 'run', cause: `${selector} gave no result`, cure }
    }
    if (test?.expectation && !test.outcome?.inHook) {
      const cure = `change or remove ${nameRule(test.expectation)}`
      return { kind: 'rule', cause: `${selector} no longer does as its rule says`, cure }
    }
    const inclusion = rules
      ?.forFile(file)
      .hits(test?.titles ?? [])
      .find(({ rule, rank }) => rule.effect === 'include' && rank === RANK.test)?.rule
    if (inclusion) {
      const cure = `remove ${nameRule(inclusion)}`
      return { kind: 'rule', cause: `${selector} fails, but a rule includes it by name`, cure }
    }
    const cure = 'run baseline again, or write a rule for it'
    return { kind: 'test', cause: `${selector} still fails: ${cause}`, cure }
  })
}

function ofRun(cause: string): BaselineBlocker {
  const cures = [
    [/coverage/i, 'lower the threshold, or keep known failures running with --as failing'],
    [/obsolete|snapshot file/i, FAULTS['obsolete-snapshots'][1]],
  ] as const
  const cure =
    cures.find(([words]) => words.test(cause))?.[1] ?? 'mend it, since it belongs to no test'
  return { kind: 'run', cause: `no rule covers an error of the whole run: ${cause}`, cure }
}

/** What testfilter itself would fail the run for. Without `strict`, warnings are only a note. */
export function testfilterBlockers(record: RunRecord): {
  blockers: BaselineBlocker[]
  notes: string[]
} {
  const blockers: BaselineBlocker[] = []
  if (judgeEmptiness(record).failure !== undefined) {
    const cure = isWholeRun(record)
      ? 'mend one test, or allow that with passWithNoTests'
      : 'run more of the tests, or keep these running with --as failing'
    blockers.push({ kind: 'empty', cause: 'no test is left to run, which fails a run', cure })
  }
  if (record.failure?.kind === 'error')
    blockers.push({ kind: 'run', cause: record.failure.message, cure: 'mend that first' })
  const { length } = warningsOf(record).filter(({ kind }) => kind !== 'stale-selection')
  const warnings = `${plural(length, 'warning')} about earlier rules`
  if (length === 0) return { blockers, notes: [] }
  if (!record.settings.strict)
    return { blockers, notes: [`"strict" would fail on ${warnings}; see testfilter check`] }
  const cure = 'see testfilter check, and testfilter prune'
  blockers.push({ kind: 'strict', cause: `"strict" fails on ${warnings}`, cure })
  return { blockers, notes: [] }
}

/** If no file of a whole run loads, the set-up is to blame, not the files. This names the cause. */
export function whyNothingLoads(records: readonly RunRecord[]): string | undefined {
  for (const { records: job } of tableOf(records).columns) {
    const whole = job.filter((record) =>
      isWholeRun({ ...record, view: { ...record.view, shard: undefined } }),
    )
    const files = whole.flatMap((record) => record.files.filter(({ outcome }) => outcome))
    const hasLoaded = files.some(
      ({ tests, outcome }) =>
        tests.some(({ cause }) => cause === undefined) ||
        (tests.length === 0 && outcome?.faults.length === 0),
    )
    if (hasLoaded || !isComplete(whole)) continue
    const failures = whole.flatMap(failuresIn).filter(({ file }) => file)
    if (failures.length === 0) continue
    const [[cause, sharing] = ['', []]] = [...groupBy(failures, (each) => each.cause)].toSorted(
      ([, a], [, b]) => b.length - a.length,
    )
    const count = new Set(sharing.map(({ file }) => file)).size
    const who = count < files.length ? `${count} of ${files.length} fail` : 'each fails'
    const where = records.length > job.length ? ` on ${job[0]?.facts.platform}` : ''
    return `no test file loads${where}, so nothing was written; ${who} with: ${cause}`
  }
  return undefined
}
