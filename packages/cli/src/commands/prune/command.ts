import { isSet, nameRule, plural, printable, reportedRule, type RunRecord } from '#core/commands'
import { capped } from '../../terminal/capped.js'
import { changeText, reportedChange } from '../../editing/change-rules.js'
import { lookupOf, readRuns } from '../../evidence/stored-runs.js'
import { runShown, trialsOf, type Try } from '../../evidence/trials.js'
import { EXIT, type Answer, type Invocation } from '../invocation.js'
import { asText, jsonLines, noteLines } from '../../terminal/output.js'
import { CHECK_OPTIONS } from '../check/check.js'
import { evidenceOfReports, evidenceOfRuns, type Gathered } from './gather.js'
import { pruningOf } from './prune.js'

interface Flags {
  dryRun?: boolean
  from?: string[]
  timeLimit?: number
}

/** Excluded tests get this many milliseconds, and ten times what it takes to load all files. */
const GRACE = 30_000
const LONGEST_RUN = 3_600_000

export async function perform(invocation: Invocation<Flags>): Promise<Answer> {
  const { dryRun = false, from, json } = invocation.flags
  const evidence = await (from ? fromReports(invocation, from) : fromRuns(invocation))
  const { changes, kept, draft } = await pruningOf(evidence)
  const { notes } = evidence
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
      `${dryRun ? 'would narrow' : 'narrowed'} ${plural(amended.length, 'rule')}`,
  ]
  const summary = `testfilter: ${counts.filter(Boolean).join(', ') || 'no rule can go'}`
  const isStrict = isSet(invocation.env.TESTFILTER_STRICT ?? process.env.TESTFILTER_STRICT)
  return {
    code: dryRun && isStrict && changes.length > 0 ? EXIT.no : EXIT.ok,
    data,
    edits: dryRun ? [] : draft.edits,
    messages: asText([summary, ...capped(noteLines(notes))]),
  }
}

async function fromReports(invocation: Invocation, paths: readonly string[]): Promise<Gathered> {
  const lookup = lookupOf(invocation, paths)
  const { records, notes } = await readRuns(paths, lookup)
  const evidence = await evidenceOfReports(records, lookup)
  return { ...evidence, notes: [...notes, ...evidence.notes] }
}

async function fromRuns(invocation: Invocation<Flags>): Promise<Gathered> {
  const started = Date.now()
  const { record } = await runShown('collected', { call: invocation, options: CHECK_OPTIONS })
  const { timeLimit } = invocation.flags
  const within = (usual: number): Try =>
    trialsOf(invocation, CHECK_OPTIONS.overrides ?? {}, timeLimit ? timeLimit * 1000 : usual)
  const [some, all] = [within(GRACE + 10 * (Date.now() - started)), within(LONGEST_RUN)]
  return evidenceOfRuns(record as RunRecord, (trial) => (trial.files ? some : all)(trial))
}
