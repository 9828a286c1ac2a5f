import { loadCart } from './api'

test('loads the cart', async () => {
  expect(await loadCart()).toEqual(['tea'])
})
