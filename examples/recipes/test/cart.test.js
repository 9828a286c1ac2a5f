const total = (prices) => prices.reduce((sum, price) => sum + price, 0)

describe('Cart', () => {
  test('starts empty @small', () => {
    expect(total([])).toBe(0)
  })

  test('adds prices @small', () => {
    expect(total([2, 3])).toBe(5)
  })

  test('holds a thousand items @large', () => {
    expect(total(Array(1000).fill(2))).toBe(2000)
  })
})
