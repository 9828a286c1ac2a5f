import { mount } from '@vue/test-utils'
import { createPinia } from 'pinia'
import { expect, test } from 'vitest'
import CartPage from './CartPage.vue'

test('starts empty', () => {
  expect(mount(CartPage, { global: { plugins: [createPinia()] } }).text()).toBe('0 items')
})
