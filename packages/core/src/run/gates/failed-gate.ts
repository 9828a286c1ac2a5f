import type { FailureHistory } from '../history/failure-history.js'
import type { FileGate, Gate, GatedFile, Omission } from './gate.js'

const DID_NOT_FAIL: Omission = { by: 'failed-only', reason: 'it did not fail when it last ran' }

/** The gate of failed-only: it lets through the tests that the record has as failed. */
export function failedGate(history: FailureHistory): Gate {
  function forFile({ description: file }: GatedFile): FileGate {
    if (history.isNewHere(file)) return { omits: () => undefined }
    // A failure that matches no test may be any of them, renamed or with a new seed in its title.
    let runsAll: boolean | undefined
    return {
      ruledOut: history.touches(file) ? undefined : DID_NOT_FAIL,
      omits({ description, around: [tree = file] }) {
        runsAll ??= history.hasUnmatched(tree)
        return runsAll || history.touches(description) ? undefined : DID_NOT_FAIL
      },
    }
  }
  return { by: 'failed-only', describe: () => 'the tests that failed when they last ran', forFile }
}
