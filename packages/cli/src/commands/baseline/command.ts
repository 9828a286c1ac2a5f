import { parse, resolve } from 'node:path'
import { TestFilterError } from '#core'
import {
  groupBy,
  notesOf,
  plural,
  printable,
  realPath,
  relativePath,
  type RunRecord,
} from '#core/commands'
import { addRules } from '../../editing/add-rules.js'
import { changeText, reportedChange } from '../../editing/change-rules.js'
import { readForEdit } from '../../editing/file-edit.js'
import { lookupOf, readRuns } from '../../evidence/stored-runs.js'
import { runShown, trialsOf } from '../../evidence/trials.js'
import { EXIT, type Answer, type Invocation } from '../invocation.js'
import { capped } from '../../terminal/capped.js'
import { asText, jsonLines, noteLines } from '../../terminal/output.js'
import { baselineOfReports, baselineOfRun, type Baseline, type Wish } from './baseline.js'
import { sharedCause } from './obstacles.js'
import { DEFAULT_FILE, targetOf } from './targets.js'

interface Flags {
  as: Wish['as']
  from?: string[]
  verify: boolean
}

/** A run of the proof is taken to hang after this many milliseconds, and three times the first run. */
const GRACE = 30_000

const NOT_SET_UP =
  'the runner\'s config does not load testfilter, so only "npx testfilter run" applies the rules; "npx testfilter init" sets it up'

export async function perform(invocation: Invocation<Flags>): Promise<Answer> {
  const [operand] = invocation.operands
  const { as, from, verify, json } = invocation.flags
  const file = operand ? resolve(operand) : undefined
  // The wrong file is refused now, not after the whole suite has run.
  if (file) addRules(file, readForEdit(file), [], parse(file).root)
  const lookup = { ...lookupOf(invocation, from), ruleFile: file ?? DEFAULT_FILE }
  const { ruleFile, fallbackRoot } = lookup
  const overrides = { ruleFile, fallbackRoot, env: { TESTFILTER_EXCLUDED: '' } }

  const started = Date.now()
  const runLive = async (): Promise<{ records: RunRecord[]; notes: string[] }> => {
    const record = (await runShown('ran', { call: invocation, options: { overrides } }))
      .record as RunRecord
    if (record.failure?.kind === 'nothing-left') throw new TestFilterError(record.failure.message)
    return {
      records: [record],
      notes: [...notesOf(record), ...(record.ending.lacksSetUp ? [NOT_SET_UP] : [])],
    }
  }
  const { records, notes } = await (from ? readRuns(from, lookup) : runLive())
  const first = records[0] as RunRecord
  const name = nameOf(targetOf(first, file).file)

  const shared = sharedCause(records)
  if (shared !== undefined) {
    const obstacles = [{ kind: 'run', cause: shared, cure: 'mend that first' }]
    const fields = { file: name, added: [], notes: [shared], changed: [], green: false, obstacles }
    return {
      code: EXIT.no,
      data: json ? jsonLines({ ...fields, verified: false }) : [],
      messages: asText([`testfilter: ${printable(shared)}`]),
    }
  }

  const isVerified = verify && !from
  const trials = trialsOf(invocation, overrides, GRACE + 3 * (Date.now() - started))
  const baseline = await (from
    ? baselineOfReports(records, { file, as }, lookup)
    : baselineOfRun(first, { file, as }, isVerified ? trials : undefined))
  const all = { ...baseline, notes: [...notes, ...baseline.notes] }
  const subject = from ? plural(records.length, 'report') : undefined
  return {
    code: EXIT.ok,
    edits: baseline.additions.draft.edits,
    data: json ? jsonLines({ file: name, ...reported(all), verified: isVerified }) : [],
    messages: asText(messagesOf(all, name, isVerified, subject)),
  }
}

function nameOf(file: string): string {
  return relativePath(realPath(process.cwd()), file)
}

function reported({ additions, changes, obstacles, notes }: Baseline): object {
  return {
    added: additions.rules.map(({ effect, selector, reason, error, when, target }) => ({
      effect,
      selector,
      reason,
      error,
      when,
      file: nameOf(target.file),
    })),
    notes: [
      ...notes,
      ...obstacles.map(({ cause, cure }) => `${cause}; ${cure}`),
      ...additions.advice,
    ],
    changed: changes.map(reportedChange),
    green: obstacles.length === 0 && additions.advice.length === 0,
    obstacles,
  }
}

/** `reports` says what was read, if no test was run. */
function messagesOf(
  { additions, changes, obstacles, notes }: Baseline,
  name: string,
  isVerified: boolean,
  reports: string | undefined,
): string[] {
  const added = [...groupBy(additions.rules, ({ target }) => target.file)].map(
    ([file, rules]) => `testfilter: added ${plural(rules.length, 'rule')} to ${nameOf(file)}`,
  )
  const lines = [
    ...(added.length > 0 ? added : [`testfilter: nothing to add to ${name}`]),
    ...capped(changes.map(changeText)),
    ...additions.wired.map(
      ({ config, file }) => `testfilter: ${nameOf(config)} now names ${nameOf(file)}`,
    ),
  ].map(printable)
  lines.push(...capped(noteLines(notes)), ...additions.advice)
  if (obstacles.length > 0) {
    const causes = noteLines(obstacles.map(({ cause, cure }) => `${cause}; ${cure}`))
    const heading = `testfilter: the run stays red, for ${plural(obstacles.length, 'reason')}:`
    return [...lines, heading, ...capped(causes)]
  }
  const once = additions.advice.length > 0 ? 'once runs read the rules, ' : ''
  if (reports) return [...lines, `testfilter: ${once}the rules cover every failure in ${reports}`]
  if (!isVerified) return [...lines, 'testfilter: the rules were not verified']
  const { size } = new Set(additions.rules.map(({ path }) => path))
  const proof = size > 0 ? `; ${plural(size, 'file')} with new rules ran again and passed` : ''
  return [...lines, `testfilter: ${once}the run is green${proof}`]
}
