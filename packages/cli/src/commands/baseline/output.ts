// What `baseline` prints.
import { groupBy, plural, printable, realPath, relativePath } from '#core/commands'
import { changeText, reportedChange } from '../../editing/change-rules.js'
import { ruleLine } from '../../editing/spelling.js'
import { asText, firstLines, jsonLines, noteLines } from '../../terminal/output.js'
import { EXIT, type CommandResult } from '../invocation.js'
import type { BaselineBlocker } from './blockers.js'
import type { Baseline } from './plan.js'

interface Context {
  /** The rule file, unless a project has its own. */
  readonly file: string
  /** How many were read, if no test was run. */
  readonly reports?: number
  readonly isVerified: boolean
  readonly json?: boolean
}

/** The edits and messages of a baseline. A string in its place says why nothing was written. */
export function baselineResult(baseline: Baseline | string, context: Context): CommandResult {
  const { json, isVerified: verified } = context
  const file = shownPath(context.file)
  if (typeof baseline === 'string') {
    const obstacles = [{ kind: 'run', cause: baseline, cure: 'mend that first' }]
    const fields = { file, added: [], notes: [baseline], changed: [], green: false, obstacles }
    return {
      code: EXIT.no,
      data: json ? jsonLines({ ...fields, verified: false }) : [],
      messages: asText([`testfilter: ${printable(baseline)}`]),
    }
  }
  return {
    code: EXIT.ok,
    edits: baseline.plan.draft.edits,
    data: json ? jsonLines({ file, ...reported(baseline), verified }) : [],
    messages: asText([...editLines(baseline, file), ...verdictLines(baseline, context)]),
  }
}

function shownPath(file: string): string {
  return relativePath(realPath(process.cwd()), file)
}

function blockerText({ cause, cure }: BaselineBlocker): string {
  return `${cause}; ${cure}`
}

function reported({ plan, blockers, notes }: Baseline): object {
  return {
    added: plan.rules.map(({ effect, selector, reason, count, error, when, target }) => ({
      effect,
      selector,
      reason,
      count,
      error,
      when,
      file: shownPath(target.file),
    })),
    notes: [...notes, ...blockers.map(blockerText), ...plan.advice],
    changed: plan.changes.map(reportedChange),
    green: blockers.length === 0 && plan.advice.length === 0,
    obstacles: blockers,
  }
}

function editLines({ plan, notes }: Baseline, usualFile: string): string[] {
  const added = [...groupBy(plan.rules, ({ target }) => target.file)].flatMap(([file, rules]) => [
    `testfilter: added ${plural(rules.length, 'rule')} to ${shownPath(file)}`,
    ...firstLines(rules.map((rule) => `  ${ruleLine(rule)}`)),
  ])
  const [when, other] = new Set(plan.rules.map((rule) => rule.when))
  const lines = [
    ...(added.length > 0 ? added : [`testfilter: nothing to add to ${usualFile}`]),
    ...(when && !other && plan.rules.every((rule) => rule.when)
      ? [`testfilter: the new rules apply only when ${when}, where the tests failed`]
      : []),
    ...firstLines(plan.changes.map((change) => changeText(change))),
    ...plan.addedToConfigs.map(
      ({ config, file }) => `testfilter: ${shownPath(config)} now names ${shownPath(file)}`,
    ),
  ]
  return [...lines.map(printable), ...firstLines(noteLines(notes)), ...plan.advice]
}

function verdictLines({ plan, blockers }: Baseline, { reports, isVerified }: Context): string[] {
  if (blockers.length > 0) {
    const heading = `testfilter: the run stays red, for ${plural(blockers.length, 'reason')}:`
    return [heading, ...firstLines(noteLines(blockers.map(blockerText)))]
  }
  const once = plan.advice.length > 0 ? 'once runs read the rules, ' : ''
  if (reports)
    return [`testfilter: ${once}the rules cover every failure in ${plural(reports, 'report')}`]
  if (!isVerified) return ['testfilter: the rules were not verified']
  const { length } = plan.paths
  const check = length > 0 ? `; ${plural(length, 'file')} with new rules ran again and passed` : ''
  return [`testfilter: ${once}the run is green${check}`]
}
