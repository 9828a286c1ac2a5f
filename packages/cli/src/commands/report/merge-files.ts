// One record of each test file, out of those in several reports.
import { compareText, durationKey, groupBy, type FileRecord, type TestRecord } from '#core/commands'
import { byTitles, pickByWeight, lineUp } from './line-up.js'

/** Every shard lists every file, so the one that ran it has the say. */
export function mergeFiles(lists: readonly (readonly FileRecord[])[]): FileRecord[] {
  const byList = lists.map((list) => groupBy(list, durationKey))
  return [...groupBy(lists.flat(), durationKey)]
    .toSorted(([a], [b]) => compareText(a, b))
    .flatMap(([key, files]) => {
      // Projects without names may each run the same file.
      const width = Math.max(...byList.map((each) => each.get(key)?.length ?? 0))
      const ran = files.filter(({ scheduled, tests }) => scheduled || tests.length > 0)
      const others = files
        .filter((file) => !ran.includes(file))
        .toSorted((a, b) => Number(!a.omission) - Number(!b.omission))
      const runsOfEach = [...groupBy(ran.entries(), ([at]) => at % width).values()]
      return runsOfEach
        .map((runs) => runs.map(([, file]) => file).reduce(combine))
        .concat(others)
        .slice(0, width)
    })
}

/** Of two runs of a file, each test's worse result. */
function combine(a: FileRecord, b: FileRecord): FileRecord {
  const tests = pickByWeight(lineUp([a.tests, b.tests], byTitles), weightOf)
  const faults = [a, b].flatMap(({ outcome }) => outcome?.faults ?? [])
  const slower = (b.outcome?.duration ?? 0) > (a.outcome?.duration ?? -1) ? b.outcome : a.outcome
  return { ...a, tests, outcome: slower && { ...slower, faults } }
}

function weightOf({ outcome, omission, idle }: TestRecord): number {
  if (outcome?.status === 'failed') return 5
  if (outcome?.status !== 'passed') return Number(omission !== undefined && !idle)
  if (outcome.known !== undefined) return 4
  return (outcome.tries ?? 1) > 1 ? 3 : 2
}
