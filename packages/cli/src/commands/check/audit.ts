// Holds what the scan took each file to declare against what it really declares.
import {
  describe,
  mayMatch,
  normalizeAll,
  plural,
  type Description,
  type FileRecord,
} from '#core/commands'

/** The tests of one file that a selection by title would have lost. */
export interface Unseen {
  readonly tests: readonly Description[]
  readonly message: string
}

/** The files whose real tests are unknown, at least in part, because loading them failed. */
export function brokenFiles(files: readonly FileRecord[]): FileRecord[] {
  return files.filter(({ scheduled, isCollected, tests }) =>
    isCollected ? tests.some(({ cause }) => cause !== undefined) : scheduled,
  )
}

/** The tests that were declared although the scan ruled them out. */
export function auditScan(files: readonly FileRecord[]): Unseen[] {
  return files.flatMap((file) => {
    const { possible, isCollected } = file
    if (!possible || !isCollected) return []
    const spelled = new Set(possible.map(({ titles }) => titles.join('\0')))
    const tests = file.tests
      .filter(({ cause, titles }) => cause === undefined && !spelled.has(titles.join('\0')))
      .filter(({ titles }) => !possible.some((test) => mayMatch(normalizeAll(titles), test)))
      .map((test) => describe(file, test))
    const [first] = tests
    if (!first) return []
    const more = tests.length > 1 ? ` and ${plural(tests.length - 1, 'more test')} in its file` : ''
    const message =
      `unseen by the scan: ${first.selector}${more}, which a selection by title or tag would lose; ` +
      'take what declares it out of "scan.trust", or else set "scan: false"'
    return { tests, message }
  })
}
