import fc from 'fast-check'
import { expect, test } from 'vitest'
import { isoDay, parseDate } from '../../src/config/date.js'
import { law } from '../support/fuzz.js'
import { settingsAt, project } from '../support/project.js'

test.each([
  '2027-03-14',
  ' 2027/3/14 ',
  '2027.03.14',
  '20270314',
  '2027-03-14T23:30:00.000-08:00',
  '2027-03-14 00:00:00',
  '14.03.2027',
  '3/14/2027 12:00:00 AM',
  '14 March 2027',
  '14-MAR-2027',
  'Mar. 14th, 2027',
  'Sunday, March 14, 2027',
  '2027‑03‑14',
  '2027年3月14日',
  '２０２７－０３－１４',
])('%j is read', (text) => {
  expect(parseDate(text)).toBe('2027-03-14')
})

test('a day and month that are equal can stand either way', () => {
  expect(parseDate('3/3/2027')).toBe('2027-03-03')
})

test.each([
  ['01/02/2027', 'is an ambiguous date'],
  ['1.2.2027', 'is an ambiguous date'],
  ['27-03-14', 'is ambiguous: its year needs four digits'],
  ['2027-02-29', 'is not a date'],
  ['2027-14-03', 'is not a date'],
  ['2027-03', 'is not a date'],
  ['46460', 'is not a date'],
  ['after the release', 'is not a date'],
])('%j %s', (text, message) => {
  expect(() => parseDate(text)).toThrow(`"${text}" ${message}`)
})

test('a number and a Date are read too', async () => {
  const rules = [20270314, new Date('2027-03-14')].map((expires) => ({ exclude: 'a', expires }))
  const settings = await settingsAt(project(), { options: [{ rules }] })
  expect(settings.rules.map(({ expires }) => expires)).toEqual(['2027-03-14', '2027-03-14'])
})

law(
  'a date with the day first is read rightly or refused, never swapped',
  [fc.date({ min: new Date('2000-01-01'), max: new Date('2099-01-01'), noInvalidDate: true })],
  (date) => {
    const [day, month] = [date.getUTCDate(), date.getUTCMonth() + 1]
    const read = () => parseDate(`${day}/${month}/${date.getUTCFullYear()}`)
    if (day <= 12 && day !== month) expect(read).toThrow('ambiguous')
    else expect(read()).toBe(isoDay(date))
  },
)
