import { titlesKey } from '../model/description.js'
import type { CollectedSuite, FileOutcome, Position } from '../model/protocol.js'
import type { CallRange } from '../model/scanner.js'
import { groupBy } from '../platform/collections.js'
import type { FileGate, GatedFile, Omission } from './gates/gate.js'
import type { FileRecord, TestRecord } from './record.js'
import type { FileRef } from './runner-info.js'

type Learned =
  | 'omission'
  | 'otherOmissions'
  | 'possible'
  | 'doubt'
  | 'scheduled'
  | 'unwanted'
  | 'heldBy'
  | 'terms'

/** A test file while its run is under way. */
export interface RunFile extends GatedFile {
  readonly ref: FileRef
  readonly gates: readonly FileGate[]
  /** Takes effect once the file has been dealt to this shard. */
  readonly lateOmission?: Omission
  readonly learned: { -readonly [Key in Learned]?: FileRecord[Key] }
  /** The lines that selectors name in the file, and the calls in its source. */
  lines?: { readonly targets: readonly Position[]; readonly calls: readonly CallRange[] }
  /** Kept only for a command that may have to resume the run. */
  given?: CollectedSuite
  collected?: Pick<FileRecord, 'tests' | 'suites' | 'tags'>
  outcome?: FileOutcome
}

/** Joins a file's declared tests with their outcomes. */
export function recordOfFile(file: RunFile): FileRecord {
  const { place, description, ref, learned, collected, outcome } = file
  const { tests: outcomes = [], ...rest } = outcome ?? { faults: [] }
  // Namesakes keep their order in every run, so the nth outcome of a name is that of its nth test.
  const waiting = groupBy(outcomes.toReversed(), ({ titles }) => titlesKey(titles))
  const tests = (collected?.tests ?? []).map((test): TestRecord => {
    const own = outcomes.length > 0 ? waiting.get(titlesKey(test.titles))?.pop() : undefined
    return own ? { ...test, outcome: own } : test
  })
  const left = new Set([...waiting.values()].flat())
  for (const own of outcomes.filter((each) => left.has(each)))
    tests.push({ titles: own.titles, tags: [], idle: own.status === 'skipped', outcome: own })
  return {
    ...place,
    tags: description.tags,
    config: ref.config,
    opaque: ref.opaque,
    ...learned,
    ...collected,
    isCollected: collected !== undefined,
    tests,
    outcome: outcome && rest,
  }
}
