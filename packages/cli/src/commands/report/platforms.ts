// Sorts reports by their environments, and those of each into whole runs.
import {
  compareText,
  tableOf,
  type Column,
  type RunEnvironment,
  type RunRecord,
} from '#core/commands'
import { adapterFor } from '../../runs/adapters.js'
import type { StoredRun } from '../../results/reports/read-report.js'

export interface Platform {
  readonly environment: RunEnvironment
  /** What tells it from the others, such as "win32". */
  readonly label: string
  /** All its facts, such as "win32, Jest 30.5.2, x64, Node 22, CI". */
  readonly description: string
  /** Each is one report of a whole run, or the shards of one. */
  readonly runs: readonly (readonly StoredRun[])[]
}

/** Groups reports by environment, and labels each group by what sets it apart. */
export function platformsOf(reports: readonly StoredRun[]): Platform[] {
  const byRecord = new Map(reports.map((report) => [report.record, report]))
  const columns = tableOf([...byRecord.keys()]).columns.map((column) => ({
    ...column,
    facts: factsOf(column),
  }))
  // A fact is in the labels if it tells apart two platforms that the facts before it do not.
  const telling: number[] = []
  const labelOf = (facts: readonly string[], chosen: readonly number[]): string =>
    chosen.flatMap((at) => facts[at] || []).join(' ')
  const kinds = (chosen: readonly number[]): number =>
    new Set(columns.map(({ facts }) => labelOf(facts, chosen))).size
  for (const at of columns[0]?.facts.keys() ?? []) {
    if (kinds([...telling, at]) > kinds(telling)) telling.push(at)
  }
  return columns
    .toSorted((a, b) => compareText(a.facts.join('\0'), b.facts.join('\0')))
    .map(({ environment, facts, records }) => ({
      environment,
      label: labelOf(facts, telling) || (facts[0] ?? ''),
      description: facts.filter(Boolean).join(', '),
      runs: runsOf(records.flatMap((record) => byRecord.get(record) ?? [])),
    }))
}

function factsOf({
  environment: { platform, arch = '', node, profile, ci },
  records,
}: Column): string[] {
  const { runner, matrix = {} } = (records[0] as RunRecord).facts
  const versions = [...new Set(records.map(({ facts }) => facts.runnerVersion))].toSorted()
  return [
    platform || 'unknown platform',
    `${adapterFor(runner).title} ${versions.join(' and ')}`.trim(),
    arch,
    node ? `Node ${node}` : '',
    profile ? `profile ${profile}` : '',
    Object.entries(matrix)
      .map(([name, value]) => `${name}=${value}`)
      .join(' '),
    ci ? 'CI' : '',
  ]
}

function runsOf(reports: readonly StoredRun[]): StoredRun[][] {
  const whole = reports.filter(({ record }) => !record.view.shard).map((report) => [report])
  const all = reports.filter(({ record }) => record.view.shard)
  const indexes = new Set(all.map(({ record }) => record.view.shard?.index))
  if (all.length > 0 && indexes.size === all.length) return [all, ...whole]

  // Shards with no test file in common are those of two suites, such as unit and end-to-end tests.
  const suites: { paths: Set<string>; shards: StoredRun[] }[] = []
  for (const report of all) {
    const { files } = report.record
    const suite = suites.find(
      ({ paths }) =>
        paths.size === 0 || files.length === 0 || files.some(({ path }) => paths.has(path)),
    )
    if (suite) suite.shards.push(report)
    else suites.push({ paths: new Set(files.map(({ path }) => path)), shards: [report] })
  }
  return [...suites.map(({ shards }) => shards), ...whole]
}
