// All that makes a run red in the runner's eyes, in a form that two runs can be compared by.
import {
  reasonOf,
  titlesKey,
  type Fault,
  type FileRecord,
  type RunRecord,
  type TestRecord,
} from '#core/commands'

/** With a file alone, that file gave no result. With no file, it belongs to the whole run. */
export interface Trouble {
  readonly key: string
  readonly cause: string
  readonly file?: FileRecord
  readonly test?: TestRecord
  readonly fault?: Fault
}

export function troublesOf({ root, files, ending }: RunRecord): Trouble[] {
  const errors = new Set(ending.errors)
  const inFiles = files.flatMap((file): Trouble[] => {
    const { project, path, scheduled, omission, outcome } = file
    const keyOf = (kind: string, titles: readonly string[] = []): string =>
      [project, path, kind, titlesKey(titles)].join('\0')
    if (!outcome)
      return scheduled && !omission ? [{ key: keyOf('lost'), cause: 'no result', file }] : []
    const faults = outcome.faults.map((fault): Trouble => {
      errors.delete(fault.message)
      const key = keyOf(fault.kind ?? 'fault', fault.titles)
      return { key, cause: reasonOf(fault.message, root), file, fault }
    })
    const tests = file.tests
      .filter((test) => test.outcome?.status === 'failed')
      .map((test): Trouble => {
        const cause = test.cause ?? reasonOf(test.outcome?.message ?? '', root)
        return { key: keyOf('test', test.titles), cause, file, test }
      })
    return [...faults, ...tests]
  })
  const causes = [...new Set([...errors].map((message) => reasonOf(message, root)))]
  // A threshold's message has the figure that was reached.
  return [...inFiles, ...causes.map((cause) => ({ key: cause.replace(/[\d.]+/g, ''), cause }))]
}

/** Those of `after` that `before` did not have. */
export function newTroubles(after: readonly Trouble[], before: readonly Trouble[]): Trouble[] {
  const known = new Set(before.map(({ key }) => key))
  return after.filter(({ key }) => !known.has(key))
}

/** The runner failed the run, and the record does not say why. */
export function isUnexplained(record: RunRecord): boolean {
  const { ending, failure, files } = record
  if (ending.success || failure) return false
  const hasFailed = ({ outcome }: TestRecord): boolean => outcome?.status === 'failed'
  return !files.some(({ tests }) => tests.some(hasFailed)) && troublesOf(record).length === 0
}
