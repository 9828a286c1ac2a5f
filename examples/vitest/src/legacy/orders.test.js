import { expect, test } from 'vitest'
import { connect } from './server.js'

const server = connect()

test('has orders', () => {
  expect(server.orders).not.toHaveLength(0)
})
