import type { Description } from '../model/description.js'
import type { FileGate, Omission } from './gates/gate.js'
import type { Rule } from '../rules/rule.js'
import type { PossibleTest, Scanner, ScanOptions } from '../model/scanner.js'
import type { FileTags } from '../rules/tags/tagger.js'
import type { FileOutcome, Thrown } from '../model/protocol.js'

/** A test file as an adapter names it. */
export interface FileRef {
  /** Absolute. */
  readonly file: string
  /** Tells apart the projects that run the same file, whether or not they have names. */
  readonly projectId: string
  readonly project?: string
  /** Called at most once a project, and only if a scan is needed. Without it, the file is loaded. */
  readonly scanHost?: (options: ScanOptions) => Promise<Scanner>
  /** What the file is, if the runner cannot skip single tests in such a file: "typecheck". */
  readonly opaque?: string
}

/** A test or an initialization error, with what was decided about it. */
export interface Entry {
  readonly description: Description
  readonly omission?: Omission
  /** The runner would not have run it anyway, so it does not count as left out by us. */
  readonly idle: boolean
  /** The `failing` or `flaky` rule that applies. */
  readonly expectation?: Rule
  /** On an error: the original. */
  readonly thrown?: Thrown
  /** On an error: its whole suite is ruled out, so the runner is not told of it. */
  readonly moot?: boolean
}

/** All that a run learns about one file, in the order in which it learns it. */
export interface FileAccount {
  readonly ref: FileRef
  /** Without children. */
  readonly description: Description
  readonly tags: FileTags | undefined
  readonly gates: readonly FileGate[]
  /** Why the file is not loaded. */
  omission?: Omission
  /** What the scan found in a file that it ruled out. */
  possible?: readonly PossibleTest[]
  /** Whether the runner was asked to run it. Absent if the run never got that far. */
  scheduled?: boolean
  /** Once collected: the whole file, in the order of the run. */
  tree?: Description
  entries?: readonly Entry[]
  outcome?: FileOutcome
}

export function willRun({ omission, idle }: Entry): boolean {
  return !omission && !idle
}

/** The titles of each suite that could not be collected; none for the file itself. */
export function brokenSuites({ entries = [] }: FileAccount): (readonly string[])[] {
  return entries.flatMap(({ description: { kind, titles } }) =>
    kind === 'error' ? [titles.slice(0, -1)] : [],
  )
}
