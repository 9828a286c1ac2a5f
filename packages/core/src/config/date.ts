import { TextError } from '../platform/errors.js'

const MONTHS =
  'january february march april may june july august september october november december'
const TIME = /(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m|Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i

/** Reads a day in any spelling that can mean only one day, and gives it as YYYY-MM-DD. */
export function parseDate(text: string): string {
  const fail = (message: string, fix: string = 'write YYYY-MM-DD'): never => {
    throw new TextError(`"${text}" ${message}`, 0, text.length, fix)
  }
  const parts = text
    .trim()
    .slice(0, 100)
    .normalize('NFKC')
    .replace(TIME, '')
    .replace(WEEKDAY, '')
    .replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')
    .replace(/(?<=\d)(?:st|nd|rd|th)\b/i, '')
    .split(/[\s,./\-‐–年月日]+/)
    .filter((part) => part !== '')
  const [first = '', second = '', third = ''] = parts
  if (parts.length !== 3) fail('is not a date')
  const isYearFirst = /^\d{4}$/.test(first)
  if (!isYearFirst && !/^\d{4}$/.test(third)) {
    fail(/^\d\d?$/.test(third) ? 'is ambiguous: its year needs four digits' : 'is not a date')
  }

  const readings = isYearFirst
    ? [dayOf(first, second, third)]
    : [dayOf(third, second, first), dayOf(third, first, second)]
  const [day, other] = new Set(readings.filter((reading) => reading !== undefined))
  if (other !== undefined) fail('is an ambiguous date', `write ${day} or ${other}`)
  return day ?? fail('is not a date')
}

function dayOf(year: string, month: string, day: string): string | undefined {
  const named = MONTHS.split(' ').findIndex(
    (name) => month.length > 2 && name.startsWith(month.toLowerCase()),
  )
  const written = [year, named < 0 ? month : String(named + 1), day]
    .map((part) => part.padStart(2, '0'))
    .join('-')
  const time = /^\d{4}-\d\d-\d\d$/.test(written) ? Date.parse(written) : Number.NaN
  return !Number.isNaN(time) && isoDay(new Date(time)) === written ? written : undefined
}

/** The day in UTC, so that a rule expires at the same moment on every machine. */
export function isoDay(date: Date): string {
  return Number.isNaN(date.getTime()) ? String(date) : date.toISOString().slice(0, 10)
}
