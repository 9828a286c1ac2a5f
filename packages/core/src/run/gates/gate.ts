import type { Description } from '../../model/description.js'
import type { PossibleTest } from '../../model/scanner.js'
import type { FilePlace } from '../../rules/active-rules.js'
import type { Rule } from '../../rules/rule.js'
import type { FileTags } from '../../rules/tags/tagger.js'

/** Why something was left out. */
export interface Omission {
  readonly by:
    | 'selection'
    | 'never'
    | 'rules'
    | 'tags'
    | 'failed-only'
    | 'filter'
    | 'requires'
    | 'scan'
    | 'fallback'
  /** Complete, and safe in a terminal. */
  readonly reason: string
  readonly rule?: Rule
}

/** One of the things that a test must pass to run. Each answer is an omission, or nothing. */
export interface Gate {
  readonly by: Omission['by']
  /** Completes "No tests found matching …". */
  describe(): string
  /** `undefined` if the gate has nothing to say about anything in the file. */
  forFile(file: GatedFile): FileGate | undefined
}

export interface GatedFile {
  readonly place: FilePlace
  /** Without children. */
  readonly description: Description
  readonly tags?: FileTags
}

/** A test or an initialization error. */
export interface GatedTest {
  readonly description: Description
  /** Its file with all that is in it, and then the suites around it, from the outside in. */
  readonly around: readonly Description[]
  readonly aliases?: readonly (readonly string[])[]
}

export interface FileGate {
  /** Set when no test in the file could pass, so that it need not be loaded. */
  readonly ruledOut?: Omission
  /** Set when only a test with certain titles or tags could pass, so that a scan may help. */
  readonly wants?: (test: PossibleTest) => boolean
  omits?(test: GatedTest): Omission | undefined
  /** Whether no test could pass in the broken suite with these titles. Its error is then moot. */
  rulesOutSuite?(titles: readonly string[]): Omission | undefined
  suppresses?(error: GatedTest): Omission | undefined
}

/** The first omission that one of the gates gives. */
export function firstOmission(
  gates: readonly FileGate[],
  ask: (gate: FileGate) => Omission | undefined,
): Omission | undefined {
  for (const gate of gates) {
    const omission = ask(gate)
    if (omission) return omission
  }
  return undefined
}
