// Gathers what `prune` judges by: from runs of its own, or from reports.
import {
  activeRulesIn,
  groupBy,
  hitsOn,
  judgeEmptiness,
  plural,
  printSelector,
  warningsOf,
  warningText,
  type FileRecord,
  type Rule,
  type RunRecord,
} from '#core/commands'
import { identityOf, ruleSharer } from '../../editing/change-rules.js'
import type { Draft } from '../../editing/draft.js'
import { jobOf } from '../../evidence/circumstances.js'
import { rulesAt } from '../../evidence/reach.js'
import { replay } from '../../evidence/replay.js'
import { ruleFilesOf, withCurrentRules, type Lookup } from '../../evidence/stored-runs.js'
import { halves, type Tried, type Try } from '../../evidence/trials.js'
import { isUnexplained, newTroubles, troublesOf, type Trouble } from '../../evidence/troubles.js'
import type { Evidence } from './prune.js'
import { PASSES_OF_FLAKY, standingsOf } from './standings.js'

export type Gathered = Evidence & { readonly notes: readonly string[] }

/** `collected` is the record of a run in the mode `check`. */
export async function evidenceOfRuns(collected: RunRecord, attempt: Try): Promise<Gathered> {
  const notes: string[] = []
  const shareRule = ruleSharer()
  const share = (record: RunRecord): RunRecord => ({
    ...record,
    rules: record.rules.map((each) => ({ ...each, rule: shareRule(each.rule) })),
  })
  const records = [share(collected)]
  /** A test may be excluded because it hangs or ends the process, so such a file is sought out. */
  const run = async (verb: string, files: readonly string[]): Promise<void> => {
    if (files.length === 0) return
    const { record, why } = await attempt({ verb, files, withExcluded: true })
    if (record) records.push(share(record))
    else if (files.length > 1) for (const half of halves(files)) await run(verb, half)
    else notes.push(`not judged: the rules for ${printSelector(files[0] ?? '')}, because ${why}`)
  }
  await run(
    'tried',
    pathsOf(collected, ({ effect }) => effect !== 'include' && effect !== 'flaky'),
  )
  const standings = standingsOf(records, 1)
  const isHopeful = (rule: Rule): boolean => {
    const standing = standings.get(rule)
    return standing !== undefined && standing.isLive && standing.mended.length > 0
  }
  await run('repeated', pathsOf(collected, isHopeful))

  const flaky = collected.rules.filter(
    ({ rule, state }) => rule.effect === 'flaky' && state === 'matched',
  )
  if (flaky.length > 0) {
    notes.push(
      `not judged: ${plural(flaky.length, 'flaky rule')}; prune --from removes one after ${PASSES_OF_FLAKY} passes`,
    )
  }
  let before: Trouble[] | undefined
  const troublesWith = async (drafts?: Draft['texts']): Promise<Trouble[]> =>
    troublesOfTrial(await attempt({ verb: 'proved', drafts }))
  return {
    records,
    notes,
    files: ruleFilesOf(records),
    passes: 2,
    // A whole run, since a test that passes may still break one in another file.
    async harmOf(draft) {
      const after = await troublesWith(draft.texts)
      if (after.length === 0) return after
      // A run with no result hides whatever else goes wrong.
      if (after[0]?.key === NO_RESULT) return after
      return newTroubles(after, (before ??= await troublesWith()))
    },
  }
}

const NO_RESULT = 'no result'

function troublesOfTrial({ record, lingers, why }: Tried): Trouble[] {
  if (!record) return [{ key: NO_RESULT, cause: `the run gives no result: ${why}` }]
  const causes = [
    lingers && "the runner's process does not exit",
    isUnexplained(record) && 'the runner fails the run',
    judgeEmptiness(record).failure,
  ]
  return [
    ...troublesOf(record),
    ...causes.flatMap((cause) => (cause ? { key: cause, cause } : [])),
    ...warningsOf(record).map((warning) => ({
      key: warning.kind + identityOf(warning.rule),
      cause: `there is a warning: ${warningText(warning)}`,
    })),
  ]
}

/** The files in which one of the wanted rules has a test, or may have. */
function pathsOf({ rules, files }: RunRecord, isWanted: (rule: Rule) => boolean): string[] {
  const active = activeRulesIn(rules, 'rules')
  const isTouched = (file: FileRecord): boolean => {
    const own = active.forFile(file)
    if (file.isCollected)
      return file.tests.some((test) => hitsOn(test, own).some(({ rule }) => isWanted(rule)))
    const isExcluded = file.omission === undefined || file.omission.by === 'rules'
    return isExcluded && rulesAt(own).some(isWanted)
  }
  return [...new Set(files.filter(isTouched).map(({ path }) => path))]
}

export async function evidenceOfReports(
  reports: readonly RunRecord[],
  lookup: Lookup,
): Promise<Gathered> {
  const records = await withCurrentRules(reports, lookup)
  const judged = (list: readonly RunRecord[]): RunRecord[] =>
    list.map((record) => replay(record, activeRulesIn(record.rules, 'rules')))
  const before = judged(records)
  const usual = groupBy(
    before.filter(({ settings }) => !settings.excluded),
    jobOf,
  )
  const hasExclusions = records.some(({ rules }) =>
    rules.some(({ rule }) => rule.effect === 'exclude'),
  )
  const isBlind = hasExclusions && records.every(({ settings }) => settings.excluded === undefined)
  return {
    records,
    notes: isBlind
      ? ['no report ran what the rules exclude; make them with TESTFILTER_EXCLUDED=too']
      : [],
    files: ruleFilesOf(records),
    passes: 1,
    async harmOf(draft) {
      const after = judged(await withCurrentRules(reports, lookup, draft))
      return after.flatMap((record, index) => {
        const was = before[index] ?? record
        const troubles = troublesOf(record)
        const anyway = record.settings.excluded
          ? (usual.get(jobOf(record)) ?? []).flatMap(troublesOf)
          : troubles
        const spoiled = newTroubles(troubles, anyway).filter((each) => followsFreedTest(each, was))
        return [...newTroubles(troubles, troublesOf(was)), ...spoiled]
      })
    },
  }
}

/** Whether a test that `was` left out, and now is not, ran earlier in the file that has the trouble. */
function followsFreedTest({ file, test }: Trouble, was: RunRecord): boolean {
  const old = was.files.find(({ path, project }) => path === file?.path && project === file.project)
  const earlier = file?.tests.slice(0, test && file.tests.indexOf(test)) ?? []
  return earlier.some(({ omission }, index) => !omission && old?.tests[index]?.omission)
}
