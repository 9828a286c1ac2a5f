// The runs in which `prune` tries the tests that rules leave out or expect to fail.
import {
  activeRulesIn,
  hitsOn,
  judgeRules,
  printSelector,
  rulesAt,
  tableOf,
  type FileRecord,
  type Rule,
  type RunRecord,
} from '#core/commands'
import { withEdits, withSharedRules } from '../../results/edited-rules.js'
import type { Rerun, RunResults } from '../../results/reruns.js'
import { halves } from '../../runs/halves.js'
import { NO_CLEANUP } from '../../runs/run-in-child.js'
import { movedRules } from './moves.js'

/** How often a live run must see a test pass. */
export const PASSES = 2

/**
 * Runs the files that have such rules, and once more those that look mended. `results` must hold
 * one run in the mode `check`.
 */
export async function withReruns(results: RunResults, rerun: Rerun): Promise<RunResults> {
  const notes = [...results.notes]
  let records = results.records
  const moved = (): RunRecord[] => withEdits(records, movedRules(records.slice(0, 1)))
  /** If a run gives no result, the file to blame is sought out. */
  const run = async (verb: string, files: readonly string[]): Promise<void> => {
    if (files.length === 0) return
    const { record, why } = await rerun({ verb, files, withExcluded: true })
    if (record?.notes.includes(NO_CLEANUP) && !notes.includes(NO_CLEANUP)) notes.push(NO_CLEANUP)
    if (record) records = withSharedRules([...records, record])
    else if (files.length > 1) for (const half of halves(files)) await run(verb, half)
    else notes.push(`not judged: the rules for ${printSelector(files[0] ?? '')}, because ${why}`)
  }
  const isTried = ({ effect }: Rule): boolean => ['exclude', 'failing', 'slow'].includes(effect)
  await run('tried', pathsOf(moved()[0] as RunRecord, isTried))
  const current = moved()
  const proposed = judgeRules(tableOf(current), { runners: results.runners, passes: 1 })
  const candidates = new Set(
    proposed.flatMap(({ rule, change, isStale }) => (change && !isStale ? rule : [])),
  )
  await run(
    'repeated',
    pathsOf(current[0] as RunRecord, (rule) => candidates.has(rule)),
  )
  return { ...results, records, notes }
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
