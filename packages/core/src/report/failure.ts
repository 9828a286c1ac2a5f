import type { RunRecord } from '../run/record.js'
import { judgeEmptiness } from './nothing-left.js'
import { warningsOf } from './warning.js'

/** Why a run that nothing stopped must still fail, whatever became of its tests. */
export function failureOf(record: RunRecord): RunRecord['failure'] {
  const { failure } = judgeEmptiness(record)
  if (failure !== undefined) return { kind: 'nothing-left', message: failure }
  if (!record.settings.strict || warningsOf(record).length === 0) return undefined
  return { kind: 'strict', message: 'the run fails, because "strict" allows no warning' }
}

/** The run's own notes, and one if it had nothing to run and that is no fault. */
export function notesOf(record: RunRecord): string[] {
  const note = record.failure?.kind === 'error' ? undefined : judgeEmptiness(record).note
  return [...record.notes, ...(note === undefined ? [] : [note])]
}
