import { expect, test } from 'vitest'
import { messages, router } from './router'

test('has a page for the cart', async () => {
  expect(router.resolve('/cart').matched).toHaveLength(1)
  expect((await messages('en')).cart).toBe('Cart')
})
