// `testfilter prune`: removes or narrows the rules that are no longer needed.
import { nameRule, plural, printable, reportedRule, type RunRecord } from '#core/commands'
import { changeText, reportedChange } from '../../editing/change-rules.js'
import { resultsOfReports, lookupOf, refuseInnerConfig } from '../../results/from-reports.js'
import { createRerun, type RunResults, type RerunRequest } from '../../results/reruns.js'
import { runnersSetUp } from '../../runs/detect-runner.js'
import { runInChild } from '../../runs/run-in-child.js'
import { asText, firstLines, jsonLines, noteLines } from '../../terminal/output.js'
import { CHECK_OPTIONS } from '../check/check.js'
import { EXIT, type CommandResult, type Invocation } from '../invocation.js'
import { planPruning } from './prune.js'
import { refuseWrongRoot } from './wrong-root.js'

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
          ...changes.map((change) =>
            dryRun ? changeText(change).replace(/^(\w+)d /, 'would $1 ') : changeText(change),
          ),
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

async function resultsOfRun(invocation: Invocation<Flags>): Promise<RunResults> {
  const started = Date.now()
  const { record } = await runInChild(
    { call: invocation, options: CHECK_OPTIONS },
    { verb: 'collected' },
  )
  refuseWrongRoot(record as RunRecord, invocation.env)
  const { timeLimit = 0 } = invocation.flags
  const forSome = GRACE + 10 * (Date.now() - started)
  const limitOf = ({ files }: RerunRequest): number =>
    timeLimit * 1000 || (files ? forSome : LONGEST_RUN)
  return {
    records: [record as RunRecord],
    runners: runnersSetUp(process.cwd()),
    notes: [],
    rerun: createRerun(invocation, CHECK_OPTIONS.overrides ?? {}, limitOf),
  }
}
