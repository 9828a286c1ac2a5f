import { add } from '@/lib/cart'

test('adds an item', () => {
  expect(add([], 'tea')).toEqual(['tea'])
})
