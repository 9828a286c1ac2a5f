// `testfilter prune`: removes or narrows the rules that are no longer needed.
import { nameRule, plural, printable, reportedRule, type RunRecord } from '#core/commands'
import { changeText, reportedChange } from '../../editing/change-rules.js'
import { resultsOfReports, lookupOf, refuseInnerConfig } from '../../results/from-reports.js'
import { liveResults, type RunResults, type RerunRequest } from '../../results/reruns.js'
import { asText, firstLines, jsonLines, noteLines } from '../../terminal/output.js'
import { CHECK_OPTIONS } from '../check/check.js'
import { EXIT, type CommandResult, type Invocation } from '../invocation.js'
import { planPruning } from './prune.js'
import { refuseWrongRoot } from '../../results/wrong-root.js'

interface Flags {
  dryRun?: boolean
  from?: string[]
  timeLimit?: number
}

/** Excluded tests get this many milliseconds, and ten times what it takes to load all files. */
const GRACE = 30_000
const LONGEST_RUN = 3_600_000

export async function perform(invocation: Invocation<Flags>): Promise<CommandResult> {
  const { dryRun = false, from, json } = invocation.flags
  const results = await (from
    ? resultsOfReports(from, lookupOf(invocation, from))
    : resultsOfRun(invocation))
  await refuseInnerConfig(results.records[0] as RunRecord, invocation.env)
  const { changes, kept, draft, notes } = await planPruning(results)
  const removed = changes.filter(({ isRemoval }) => isRemoval)
  const amended = changes.filter(({ isRemoval }) => !isRemoval)

  const data = json
    ? jsonLines({
        dryRun,
        removed: removed.map(({ rule, why }) => ({ ...reportedRule(rule), why })),
        changed: amended.map(reportedChange),
        kept: kept.map(({ rule, why }) => ({ ...reportedRule(rule), why })),
        notes,
      })
    : asText(
        [
          ...changes.map((change) => changeText(change, dryRun)),
          ...kept.map(({ rule, why }) => `kept ${nameRule(rule)}: ${why}`),
        ].map(printable),
      )
  const counts = [
    removed.length > 0 &&
      `${dryRun ? 'would remove' : 'removed'} ${plural(removed.length, 'rule')}`,
    amended.length > 0 &&
      `${dryRun ? 'would change' : 'changed'} ${plural(amended.length, 'rule')}`,
  ]
  const summary = `testfilter: ${counts.filter(Boolean).join(', ') || 'no rule can go'}`
  const isStrict = results.records.some(({ settings }) => settings.strict)
  return {
    code: dryRun && isStrict && changes.length > 0 ? EXIT.no : EXIT.ok,
    data,
    edits: dryRun ? [] : draft.edits,
    messages: asText([summary, ...firstLines(noteLines(notes))]),
  }
}

async function resultsOfRun(call: Invocation<Flags>): Promise<RunResults> {
  const { timeLimit = 0 } = call.flags
  const limitOf = (firstMs: number, { files }: RerunRequest): number =>
    timeLimit * 1000 || (files ? GRACE + 10 * firstMs : LONGEST_RUN)
  const results = await liveResults({ call, options: CHECK_OPTIONS }, 'collected', limitOf)
  refuseWrongRoot(results.records[0] as RunRecord, call.env)
  return results
}
