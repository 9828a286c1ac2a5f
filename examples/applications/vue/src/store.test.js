import { createPinia } from 'pinia'
import { expect, test } from 'vitest'
import { useCart } from './store'

test('adds an item', () => {
  expect(useCart(createPinia()).items.push('tea')).toBe(1)
})
