const { connect } = require('./server.js')

const server = connect()

test('has orders', () => {
  expect(server.orders).not.toHaveLength(0)
})
