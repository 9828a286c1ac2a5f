// Sorts reports by the kind of machine that they came from, and those into whole runs.
import { compareText, groupBy, type RunRecord } from '#core/commands'
import type { StoredRun } from '../../report-reader/read-report.js'

export interface Platform {
  /** What tells it from the others, such as "win32". */
  readonly label: string
  /** All its facts, such as "win32, Jest 30.5.2, x64, Node 22, CI". */
  readonly description: string
  /** Each is one report of a whole run, or the shards of one. */
  readonly runs: readonly (readonly StoredRun[])[]
}

export function platformsOf(reports: readonly StoredRun[]): Platform[] {
  const groups = [...groupBy(reports, ({ record }) => factsOf(record).join('\0'))]
    .toSorted(([a], [b]) => compareText(a, b))
    .map(([key, members]) => ({ facts: key.split('\0'), members }))
  // A fact is in the labels if it tells apart two platforms that the facts before it do not.
  const telling: number[] = []
  const labelOf = (facts: readonly string[], chosen: readonly number[]): string =>
    chosen.flatMap((at) => facts[at] || []).join(' ')
  const kinds = (chosen: readonly number[]): number =>
    new Set(groups.map(({ facts }) => labelOf(facts, chosen))).size
  for (const at of groups[0]?.facts.keys() ?? []) {
    if (kinds([...telling, at]) > kinds(telling)) telling.push(at)
  }
  return groups.map(({ facts, members }) => ({
    label: labelOf(facts, telling) || (facts[0] ?? ''),
    description: facts.filter(Boolean).join(', '),
    runs: runsOf(members),
  }))
}

/** Node counts by its major version, since CI's machines get its updates one by one. */
function factsOf({ facts, settings }: RunRecord): string[] {
  const { platform, arch, node, runner, runnerVersion, ci } = facts
  return [
    platform || 'unknown platform',
    `${runner === 'jest' ? 'Jest' : 'Vitest'} ${runnerVersion}`.trim(),
    arch,
    node && `Node ${Number.parseInt(node, 10)}`,
    settings.profile === undefined ? '' : `profile ${settings.profile}`,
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
