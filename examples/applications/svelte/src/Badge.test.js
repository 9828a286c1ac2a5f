import { render, screen } from '@testing-library/svelte'
import { expect, test } from 'vitest'
import Badge from './Badge.svelte'

test('shows the count', () => {
  render(Badge, { count: 2 })
  expect(screen.getByText('2 items')).toBeInTheDocument()
})
