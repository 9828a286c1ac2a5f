import {
  causeOf,
  nameRule,
  plural,
  printable,
  printSelector,
  RANK,
  willRun,
  type RunRecord,
  activeRulesIn,
  warningsOf,
  groupBy,
  type ActiveRules,
  type FileRecord,
} from '#core/commands'
import { addRules, holdingOf } from '../../editing/add-rules.js'
import { editOf, readForEdit, type FileEdit } from '../../editing/file-edit.js'
import { fitsOnLine, type NewRule } from '../../editing/spelling.js'
import type { Expecting } from './file-rules.js'
import { rulesForProjects } from './project-rules.js'

export interface Baseline {
  readonly rules: readonly NewRule[]
  /** Absent if the file is right as it is. */
  readonly edit: FileEdit | undefined
  /** What the rules cost, and why the run may still fail. Safe in a terminal. */
  readonly notes: readonly string[]
}

/** The rules to add to `file` so that this run would have passed. The run must have applied the file. */
export function baselineOf(record: RunRecord, file: string, as: 'exclude' | 'failing'): Baseline {
  const {
    root,
    settings: { ruleFiles },
  } = record
  const active = activeRulesIn(record.rules, 'rules')
  const content = readForEdit(file)
  const holding = holdingOf(file, content.text)
  const forLines: Expecting = holding === 'lines' ? 'never' : 'for-namesakes'
  const rules: NewRule[] = []
  const notes: string[] = []
  for (const accounts of byPath(record.files)) {
    const found = rulesForProjects(accounts, as === 'failing' ? 'always' : forLines, root)
    notes.push(...found.notes)
    for (const rule of found.rules) {
      const clash = clashOf(rule, accounts, active)
      if (clash) notes.push(clash.note)
      if (!clash?.isFutile) rules.push(rule)
    }
  }
  if (holding === 'lines' && !rules.every(fitsOnLine))
    notes.push('the rule lines of the file are now a YAML list, since a line cannot say "failing"')
  notes.push(...obstacles(record, rules))

  // A config that names a missing file has an error, so even an empty one must be written.
  const isAwaited = content.text === '' && ruleFiles.includes(file)
  const text = rules.length > 0 || isAwaited ? addRules(file, content, rules, root) : undefined
  const edit = text === undefined ? undefined : editOf(file, { ...content, text })
  return { rules, edit, notes: notes.map(printable) }
}

/** In the order of their paths, so that the same failures give the same file. */
function byPath(files: readonly FileRecord[]): FileRecord[][] {
  const paths = groupBy(
    files.filter(({ outcome }) => outcome),
    ({ path }) => path,
  )
  return [...paths.keys()].toSorted().map((path) => paths.get(path) ?? [])
}

/** An inclusion that names the very test either contradicts the new exclusion, or undoes it. */
function clashOf(
  { effect, path, titles }: NewRule,
  accounts: readonly FileRecord[],
  active: ActiveRules,
): { note: string; isFutile: boolean } | undefined {
  if (effect !== 'exclude') return undefined
  const hits = accounts.flatMap((file) => active.forFile(file).hits(titles))
  const selector = printSelector(path, titles)
  const twin = hits.find(({ rule }) => rule.effect === 'exclude' && rule.selector.text === selector)
  const inclusion = hits.find(({ rule, rank }) => rule.effect === 'include' && rank === RANK.test)
  if (!inclusion) return twin && { note: `${nameRule(twin.rule)} has no effect`, isFutile: true }
  return {
    note: `${selector} fails, but a rule includes it by name; remove ${nameRule(inclusion.rule)}`,
    isFutile: twin !== undefined,
  }
}

/** What will still fail the run, and no new rule can help. */
function obstacles(record: RunRecord, rules: readonly NewRule[]): string[] {
  const {
    root,
    files,
    ending: { errors },
  } = record
  const faults = files.flatMap(({ path, outcome }) =>
    (outcome?.faults ?? []).map((fault) => ({ ...fault, path })),
  )
  const unhandled = [...new Set(errors)].flatMap((message) => {
    const fault = faults.find((each) => each.message === message)
    if (fault && !fault.stray && fault.kind !== 'unhandled') return []
    const where = fault ? ` in ${printSelector(fault.path)}` : ''
    return `the run will still fail, because no rule covers an unhandled error${where}: ${causeOf(message, root)}`
  })
  const passes = files.some(({ tests }) =>
    tests.some(({ outcome }) => outcome?.status === 'passed' || outcome?.known !== undefined),
  )
  const hasTests = files.some(({ tests }) =>
    tests.some((each) => willRun(each) && each.cause === undefined),
  )
  const isEmptied =
    hasTests && !passes && rules.length > 0 && rules.every(({ effect }) => effect === 'exclude')
  const stale = warningsOf(record).filter(({ kind }) => kind !== 'stale-selection').length
  return [
    ...unhandled,
    ...(isEmptied
      ? ['no test is left to run, which fails a run; --as failing keeps the tests running']
      : []),
    ...(stale > 0
      ? [
          `"strict" would fail on ${plural(stale, 'warning')} about earlier rules; see testfilter check`,
        ]
      : []),
  ]
}
