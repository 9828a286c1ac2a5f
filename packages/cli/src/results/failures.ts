// All that makes a run red, in a form that two runs can be compared by.
import {
  failureMessageOf,
  firstLine,
  miscounts,
  miscountText,
  reasonOf,
  ruleText,
  titlesKey,
  type SuiteError,
  type FileRecord,
  type Rule,
  type RunRecord,
  type TestRecord,
} from '#core/commands'

/**
 * One reason why a run is red. With only a `file`, that file gave no result; with none, it belongs
 * to the whole run.
 */
export interface RunFailure {
  readonly key: string
  readonly cause: string
  readonly file?: FileRecord
  readonly test?: TestRecord
  readonly fault?: SuiteError
  /** The file does not bear out this rule's count. */
  readonly miscounted?: Rule
}

/** All the failures of a run: of tests, hooks, files, counts, and the run itself. */
export function failuresIn({ root, files, ending }: RunRecord): RunFailure[] {
  const errors = new Set(ending.errors)
  const inFiles = files.flatMap((file): RunFailure[] => {
    const { project, path, scheduled, omission, outcome } = file
    const keyOf = (kind: string, titles: readonly string[] = []): string =>
      [project, path, kind, titlesKey(titles)].join('\0')
    if (!outcome)
      return scheduled && !omission ? [{ key: keyOf('lost'), cause: 'no result', file }] : []
    const faults = outcome.faults.map((fault): RunFailure => {
      errors.delete(fault.message)
      const key = keyOf(fault.kind ?? 'fault', fault.titles)
      return { key, cause: reasonOf(fault.message, root), file, fault }
    })
    const tests = file.tests
      .filter((test) => test.outcome?.status === 'failed')
      .map((test): RunFailure => {
        const cause = test.cause ?? reasonOf(failureMessageOf(test), root)
        return { key: keyOf('test', test.titles), cause, file, test }
      })
    const counts = miscounts(file).map((each): RunFailure => {
      const key = keyOf('count', [ruleText(each.rule)])
      return { key, cause: firstLine(miscountText(file, each)), file, miscounted: each.rule }
    })
    return [...faults, ...tests, ...counts]
  })
  const causes = [...new Set([...errors].map((message) => reasonOf(message, root)))]
  // A threshold's message has the figure that was reached.
  return [...inFiles, ...causes.map((cause) => ({ key: cause.replace(/[\d.]+/g, ''), cause }))]
}

/** Those of `after` that `before` did not have, or not as often. */
export function newFailures(
  after: readonly RunFailure[],
  before: readonly RunFailure[],
): RunFailure[] {
  const known = new Map<string, number>()
  for (const { key } of before) known.set(key, (known.get(key) ?? 0) + 1)
  return after.filter(({ key }) => {
    const left = known.get(key) ?? 0
    known.set(key, left - 1)
    return left <= 0
  })
}

/** The runner failed the run, and the record does not say why. */
export function isUnexplained(record: RunRecord): boolean {
  const { ending, failure, files } = record
  if (ending.success || failure) return false
  const hasFailed = ({ outcome }: TestRecord): boolean => outcome?.status === 'failed'
  return !files.some(({ tests }) => tests.some(hasFailed)) && failuresIn(record).length === 0
}
