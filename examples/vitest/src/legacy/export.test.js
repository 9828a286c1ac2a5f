import { describe, expect, test } from 'vitest'
import { connect } from './server.js'

const toCsv = (cells) => cells.map((cell) => (cell.includes(',') ? `"${cell}"` : cell)).join(',')

describe('CSV export', () => {
  test('quotes commas', () => {
    expect(toCsv(['tea, green', 'milk'])).toBe('"tea, green",milk')
  })

  test('lists the orders', () => {
    expect(toCsv(connect().orders)).toContain('tea')
  })
})
