// One record of each test file, out of those in several reports.
import { compareText, durationKey, groupBy, type FileRecord, type TestRecord } from '#core/commands'

/** Every shard lists every file, so the one that ran it has the say. */
export function mergeFiles(lists: readonly (readonly FileRecord[])[]): FileRecord[] {
  const entries = new Map<string, { width: number; files: FileRecord[] }>()
  for (const list of lists) {
    for (const [key, files] of groupBy(list, durationKey)) {
      const entry = entries.get(key) ?? { width: 0, files: [] }
      // Projects without names may each run the same file.
      entry.width = Math.max(entry.width, files.length)
      entry.files.push(...files)
      entries.set(key, entry)
    }
  }
  return [...entries]
    .toSorted(([a], [b]) => compareText(a, b))
    .flatMap(([, { width, files }]) => {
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

/** Gives each item a key of its own: namesakes are told apart by their order. */
export function keyed<T>(items: readonly T[], nameOf: (item: T) => string): [string, T][] {
  const seen = new Map<string, number>()
  return items.map((item) => {
    const name = nameOf(item)
    const count = seen.get(name) ?? 0
    seen.set(name, count + 1)
    return [`${count} ${name}`, item]
  })
}

export function keyedTests(tests: readonly TestRecord[]): [string, TestRecord][] {
  return keyed(tests, ({ titles }) => titles.join('\0'))
}

/** Of two runs of a file, each test's worse result. */
function combine(a: FileRecord, b: FileRecord): FileRecord {
  const tests = new Map(keyedTests(a.tests))
  for (const [key, test] of keyedTests(b.tests)) {
    const other = tests.get(key)
    if (!other || weightOf(test) > weightOf(other)) tests.set(key, test)
  }
  const faults = [a, b].flatMap(({ outcome }) => outcome?.faults ?? [])
  const slower = (b.outcome?.duration ?? 0) > (a.outcome?.duration ?? -1) ? b.outcome : a.outcome
  return { ...a, tests: [...tests.values()], outcome: slower && { ...slower, faults } }
}

function weightOf({ outcome, omission, idle }: TestRecord): number {
  if (outcome?.status === 'failed') return 5
  if (outcome?.status !== 'passed') return Number(omission !== undefined && !idle)
  if (outcome.known !== undefined) return 4
  return (outcome.tries ?? 1) > 1 ? 3 : 2
}
