// Whether the other runner's reports show that it ran all that the fallback left to it.
import {
  cached,
  environmentKey,
  groupBy,
  plural,
  ruleText,
  titlesKey,
  type FileRecord,
  type RunnerName,
  type RunRecord,
  type TestRecord,
} from '#core/commands'
import { otherAdapter } from '../../runs/adapters.js'
import type { Platform } from './platforms.js'
import { isLeftToOther, some, type ReportProblem } from './problems.js'

export type Results = Platform & { readonly files: readonly FileRecord[] }
type Omission = NonNullable<FileRecord['omission']>

export const isOfFallback = ({ files }: Results): boolean =>
  files.some((file) => isLeftToOther(file) || file.heldBy)

/** The other runner's platform in the same environment; or else all those with the same `matrix` values. */
function counterpartsOf(own: Results, all: readonly Results[]): Results[] {
  const keyOf = ({ environment }: Results): string => environmentKey({ ...environment, runner: '' })
  const others = all.filter(({ environment }) => environment.runner !== own.environment.runner)
  const twin = others.find((each) => keyOf(each) === keyOf(own))
  const variables = Object.entries(own.environment).filter(([fact]) => fact.startsWith('env.'))
  const isAlike = ({ environment }: Results): boolean =>
    variables.every(([fact, value]) => environment[fact] === value)
  return twin ? [twin] : others.filter(isAlike)
}

/** A platform's files, with the other runner's result for each one that it has left since `base`. */
export function withHandedOver(
  own: Results,
  all: readonly Results[],
  base?: Results,
): readonly FileRecord[] {
  if (!base || !isOfFallback(own)) return own.files
  const leftBefore = new Set(base.files.filter(isLeftToOther).map(({ path }) => path))
  const theirs = counterpartsOf(own, all).flatMap(({ files }) => files)
  const results = new Map(theirs.filter(({ outcome }) => outcome).map((file) => [file.path, file]))
  return own.files.map((file) => {
    const result = isLeftToOther(file) && !leftBefore.has(file.path) && results.get(file.path)
    return result ? { ...result, project: file.project } : file
  })
}

/** Each file that a platform left to the other runner needs a result there, and so does the fallback. */
export function handOverProblems(own: Results, all: readonly Results[]): ReportProblem[] {
  const left = new Set(own.files.filter(isLeftToOther).map(({ path }) => path))
  const others = counterpartsOf(own, all)
  const { title, name } = otherAdapter(own.environment.runner as RunnerName)
  if (
    others.length === 0 &&
    own.runs.flat().some(({ record }) => record.settings.fallback === name)
  )
    return [{ kind: 'missing-platform', message: `no report is of the fallback, ${title}` }]
  if (left.size === 0) return []
  const theirs = others.flatMap(({ runs }) => runs.flat())
  const missed = new Set<string>()
  const partial = new Set<string>()
  // Every shard of a run lists all the files that the run left.
  for (const { record } of own.runs.flatMap((shards) => shards.slice(0, 1))) {
    const results = groupBy(
      theirs.flatMap((report) => gapsIn(report.record, record)),
      ({ path }) => path,
    )
    for (const { path } of record.files.filter(isLeftToOther)) {
      const runs = results.get(path)
      if (!left.has(path)) continue
      if (!runs) missed.add(path)
      // Narrowed runs may add up to the whole file.
      else if ([...runs[0].gaps].some((test) => runs.every(({ gaps }) => gaps.has(test))))
        partial.add(path)
    }
  }
  const problem = ([...files]: Set<string>, lack: string): ReportProblem[] => {
    const message = `${plural(files.length, 'file')} left to ${title} ${files.length === 1 ? 'has' : 'have'} ${lack}: ${some(files)}`
    return files.length > 0 ? [{ kind: 'file-on-no-runner', message, files }] : []
  }
  const where =
    others.length > 0 ? ' there' : `, since no report is of ${title} in that environment`
  return [
    ...problem(missed, `no result${where}`),
    ...problem(partial, 'results for only some tests, since the run there was narrowed'),
  ]
}

/** Names the files in which a rule for the other runner alone leaves out tests, and which the fallback does not take. */
export function handOverNotes(own: Results, all: readonly Results[]): string[] {
  const records = own.runs.flat().map(({ record }) => record)
  if (!isOfFallback(own) || !records.some(({ view }) => view.seesAllFiles)) return []
  const taken = new Set(own.files.map(({ path }) => path))
  const shared = new Set(records.flatMap(inForce))
  const isLost = ({ omission }: Pick<FileRecord, 'omission'>): boolean =>
    omission?.by === 'rules' && !!omission.rule && !shared.has(`rules ${ruleText(omission.rule)}`)
  const lost = counterpartsOf(own, all)
    .flatMap(({ files }) => files)
    .filter((file) => !taken.has(file.path) && [file, ...file.tests].some(isLost))
    .map(({ path }) => path)
  if (lost.length === 0) return []
  return [
    `tests run on neither runner, since a rule leaves them out and the fallback does not take their file: ${some([...new Set(lost)])}`,
  ]
}

/** Each file that has a result in `record`, with the tests that it passed over and `fallback` would not. */
function gapsIn(record: RunRecord, fallback: RunRecord): { path: string; gaps: Set<string> }[] {
  const rules = new Set(inForce(fallback))
  const alike = new Map<Omission['by'], boolean>()
  const hasGatesAlike = (by: Omission['by']): boolean =>
    cached(alike, by, () => gatesOf(record, by) === gatesOf(fallback, by))
  const isShared = ({ by, rule }: Omission): boolean =>
    rule ? rules.has(`${by} ${ruleText(rule)}`) : hasGatesAlike(by)
  const isGap = ({ cause, idle, omission }: TestRecord): boolean =>
    cause === undefined && (idle ? !!record.view.narrowsTests : !!omission && !isShared(omission))
  return record.files.flatMap(({ path, outcome, opaque, omission, tests }) => {
    // The scan does not say for which gate it found nothing.
    const isEmpty = omission?.by === 'scan' && record.gates.every(({ by }) => hasGatesAlike(by))
    if (opaque || !(outcome || isEmpty)) return []
    const gaps = tests.filter(isGap).map(({ titles }) => titlesKey(titles))
    return { path, gaps: new Set(gaps) }
  })
}

function inForce({ rules }: RunRecord): string[] {
  return rules
    .filter(({ state }) => state !== 'inactive' && state !== 'dormant')
    .map(({ list, rule }) => `${list} ${ruleText(rule)}`)
}

/** The text of a selection names only its first rules. */
function gatesOf(record: RunRecord, by: Omission['by']): string {
  return JSON.stringify([
    record.gates.filter((gate) => gate.by === by),
    by === 'selection' && inForce(record).filter((text) => text.startsWith(by)),
  ])
}
