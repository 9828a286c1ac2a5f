const { total } = require('./cart.js')

describe('Cart', () => {
  test('starts empty', () => {
    expect(total([])).toBe(0)
  })

  test('adds prices', () => {
    expect(total([0.1, 0.2])).toBe(0.3)
  })

  test.each([
    [1.005, 1.01],
    [1.255, 1.26],
  ])('rounds %d to %d', (price, rounded) => {
    expect(total([price])).toBe(rounded)
  })
})
