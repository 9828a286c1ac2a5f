import type { Description } from '../../model/description.js'
import type { FailureRecord } from '../history/failure-history.js'
import type { Gate, Omission } from './gate.js'

const DID_NOT_FAIL: Omission = { by: 'failed-only', reason: 'it did not fail when it last ran' }

export function failedGate(record: FailureRecord): Gate {
  const omits = (node: Description): Omission | undefined =>
    record.touches(node) ? undefined : DID_NOT_FAIL
  return {
    describe: () => 'the tests that failed when they last ran',
    forFile: (file) => ({ ruledOut: omits(file), omits }),
  }
}
