// Parses a rule's `timeout`, `times` and `count`.
import { LONGEST_TIMER } from '../model/expectations.js'
import { TextError } from '../platform/errors.js'

const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 }
const MOST_TRIES = 100

/** Reads a time such as `30s`, and gives it in milliseconds. */
export function parseTimeout(text: string): number {
  const [, amount, unit = 'ms'] = /^(\d+(?:\.\d+)?) ?(ms|s|m|h)?$/.exec(text.trim()) ?? []
  const timeout = Math.round(Number(amount) * (MILLISECONDS[unit] ?? 1))
  if (timeout >= 1 && timeout <= LONGEST_TIMER) return timeout
  const fix = timeout > 1 ? 'the limit is 24 days' : 'write a time such as 500ms, 30s or 2m'
  throw new TextError(`"${text}" is not a timeout`, 0, text.length, fix)
}

export function parseCount(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text.trim())) return Number(text)
  throw new TextError(`"${text}" is not a count`, 0, text.length, 'write a whole number from 1 up')
}

export function parseTimes(text: string): number {
  const times = /^\d+$/.test(text.trim()) ? Number(text) : 0
  if (times >= 1 && times <= MOST_TRIES) return times
  const fix = `write a whole number from 1 to ${MOST_TRIES}`
  throw new TextError(`"${text}" is not a number of tries`, 0, text.length, fix)
}
