import { add } from './cart-items'

test('adds an item', () => {
  expect(add([], 'tea')).toEqual(['tea'])
})
