// `testfilter baseline`: runs the tests or reads reports, and writes rules for what fails.
import { resolve } from 'node:path'
import {
  parseCondition,
  truthOf,
  notesOf,
  ConfigErrors,
  TestFilterError,
  type RunRecord,
} from '#core/commands'
import { addRules } from '../../editing/add-rules.js'
import { Draft } from '../../editing/draft.js'
import {
  resultsOfReports,
  lookupOf,
  sharedSettings,
  type ConfigLookup,
} from '../../results/from-reports.js'
import { liveResults, type RunResults } from '../../results/reruns.js'
import type { CommandResult, Invocation } from '../invocation.js'
import { baselineResult } from './output.js'
import { baselineOf } from './baseline.js'
import { DEFAULT_FILE, refuseOthersFile, targetOf } from './target-files.js'

interface Flags {
  as: 'exclude' | 'failing'
  from?: string[]
  when?: string
  verify: boolean
}

/** A run of the proof is taken to hang after this many milliseconds, and three times the first run. */
const GRACE = 30_000

const NOT_SET_UP =
  'the runner\'s config does not load testfilter, so only "npx testfilter run" applies the rules; "npx testfilter init" sets it up'

export async function perform(invocation: Invocation<Flags>): Promise<CommandResult> {
  const [operand] = invocation.operands
  const { as, from, when, json } = invocation.flags
  const file = operand ? resolve(operand) : undefined
  const lookup = { ...lookupOf(invocation, from), ruleFile: file ?? DEFAULT_FILE }
  const base = new Draft()
  // A wrong file or condition is refused now, not after the whole suite has run.
  if (file) addRules(file, base.read(file), [], lookup.folder)
  if (when !== undefined) await checkCondition(when, lookup, !from)

  const results = await (from ? resultsOfReports(from, lookup) : resultsOfRun(invocation, lookup))
  if (!file) refuseOthersFile(results.records[0] as RunRecord)
  const keepsRunning = (): boolean => as === 'failing'
  const baseline = await baselineOf(results, { file, base, when, keepsRunning, isSameCode: !from })
  return baselineResult(baseline, {
    file: targetOf(results.records[0] as RunRecord, file).file,
    reports: from && results.records.length,
    isVerified: results.rerun !== undefined,
    json,
  })
}

async function resultsOfRun(
  call: Invocation<Flags>,
  { ruleFile, fallbackRoot }: ConfigLookup,
): Promise<RunResults> {
  const overrides = { ruleFile, fallbackRoot, env: { TESTFILTER_EXCLUDED: '' } }
  const results = await liveResults({ call, options: { overrides } }, 'ran', (ms) => GRACE + 3 * ms)
  const record = results.records[0] as RunRecord
  if (record.failure?.kind === 'nothing-left') throw new TestFilterError(record.failure.message)
  // A checkout that is not the user's own is not to be set up.
  const lacksSetUp = record.ending.lacksSetUp && record.settings.home === undefined
  return {
    ...results,
    notes: [...notesOf(record), ...(lacksSetUp ? [NOT_SET_UP] : [])],
    rerun: call.flags.verify ? results.rerun : undefined,
  }
}

/** Rules under a condition that is false here could not be proved, nor make this run green. */
async function checkCondition(text: string, lookup: ConfigLookup, isLive: boolean): Promise<void> {
  const { names } = await sharedSettings(
    lookup,
    lookup.env.TESTFILTER_PROFILE ?? process.env.TESTFILTER_PROFILE,
  )
  const problems = new ConfigErrors()
  const condition = problems.attempt({ source: '--when', lineText: text }, text, () =>
    parseCondition(text, names),
  )
  problems.throwIfAny()
  const here = { platform: process.platform, arch: process.arch, node: process.versions.node }
  if (isLive && condition && truthOf(condition.root, here) === false)
    throw new TestFilterError(
      `--when ${text} does not hold here; for another machine, pass its reports with --from`,
    )
}
