import type { Description } from '../../model/description.js'
import type { Gate, Omission } from './gate.js'

const NOT_REQUESTED: Omission = { by: 'selection', reason: 'not among the requested files' }

/** Passes the files at or below these descriptions. */
export function requestGate(requested: readonly Description[]): Gate {
  return {
    describe: () =>
      requested.map(({ selector }) => selector).join(', ') || 'an empty list of files',
    forFile: (file) =>
      requested.some((folder) => folder.contains(file)) ? undefined : { ruledOut: NOT_REQUESTED },
  }
}
