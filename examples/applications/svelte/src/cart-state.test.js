import { expect, test } from 'vitest'
import { cart } from './cart.svelte.js'

test('adds an item', () => {
  expect(cart.items.push('tea')).toBe(1)
})
