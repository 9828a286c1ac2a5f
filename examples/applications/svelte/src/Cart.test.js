import { render, screen } from '@testing-library/svelte'
import { expect, test } from 'vitest'
import Cart from './Cart.svelte'

test('starts empty', () => {
  render(Cart)
  expect(screen.getByRole('button')).toHaveTextContent('0 items')
})
