// Finds what would fail after a change to the rules, and does not fail now.
import {
  environmentKey,
  environmentOf,
  groupBy,
  judgeEmptiness,
  ruleText,
  warningsOf,
  warningText,
  type RunRecord,
} from '#core/commands'
import type { RuleChange } from '../../editing/change-rules.js'
import type { Draft } from '../../editing/draft.js'
import { withEdits } from '../../results/edited-rules.js'
import { failuresIn, isUnexplained, newFailures, type RunFailure } from '../../results/failures.js'
import { replay } from '../../results/replay.js'
import type { Rerun, RerunResult } from '../../results/reruns.js'

export type FindRegressions = (
  changes: readonly RuleChange[],
  draft: Draft,
) => Promise<readonly RunFailure[]>

const NO_RESULT = 'no result'

/** Finds regressions with a whole run, since a test that passes may break one in another file. */
export function regressionsByRuns(rerun: Rerun): FindRegressions {
  let before: RunFailure[] | undefined
  const failuresWith = async (drafts?: Draft['texts']): Promise<RunFailure[]> =>
    failuresOfRerun(await rerun({ verb: 'proved', drafts }))
  return async (_, draft) => {
    const after = await failuresWith(draft.texts)
    // A run with no result hides whatever else goes wrong.
    if (after.length === 0 || after[0]?.key === NO_RESULT) return after
    return newFailures(after, (before ??= await failuresWith()))
  }
}

function failuresOfRerun({ record, doesNotExit, why }: RerunResult): RunFailure[] {
  if (!record) return [{ key: NO_RESULT, cause: `the run gives no result: ${why}` }]
  const causes = [
    doesNotExit && "the runner's process does not exit",
    isUnexplained(record) && 'the runner fails the run',
    judgeEmptiness(record).failure,
  ]
  return [
    ...failuresIn(record),
    ...causes.flatMap((cause) => (cause ? { key: cause, cause } : [])),
    ...warningsOf(record).map((warning) => ({
      key: warning.kind + (warning.kind === 'stale' ? ruleText(warning.rule) : ''),
      cause: `there is a warning: ${warningText(warning)}`,
    })),
  ]
}

/** Finds regressions without a run, from the outcomes that the records have. */
export function regressionsByReplay(records: readonly RunRecord[]): FindRegressions {
  const jobOf = (record: RunRecord): string => environmentKey(environmentOf(record))
  const before = records.map(replay)
  const usual = groupBy(
    before.filter(({ settings }) => !settings.excluded),
    jobOf,
  )
  return async (changes) =>
    withEdits(records, changes)
      .map(replay)
      .flatMap((record, index) => {
        const was = before[index] ?? record
        const failures = failuresIn(record)
        const anyway = record.settings.excluded
          ? (usual.get(jobOf(record)) ?? []).flatMap(failuresIn)
          : failures
        const later = afterFreedTests(record, was)
        const polluted = newFailures(failures, anyway).filter(({ file, test }) =>
          later.has(test ?? file),
        )
        return [...newFailures(failures, failuresIn(was)), ...polluted]
      })
}

/** The files in which a test runs that `was` left out, and their tests that come after it. */
function afterFreedTests({ files }: RunRecord, was: RunRecord): Set<unknown> {
  return new Set(
    files.flatMap((file, at) => {
      const old = was.files[at]?.tests ?? []
      const first = file.tests.findIndex(({ omission }, index) => !omission && old[index]?.omission)
      return first < 0 ? [] : [file, ...file.tests.slice(first + 1)]
    }),
  )
}
