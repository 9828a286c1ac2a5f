import { render, screen } from '@testing-library/react'
import userEvent from '@testing-library/user-event'
import { MemoryRouter } from 'react-router'
import { Cart } from './Cart'

test('adds an item', async () => {
  render(<Cart />, { wrapper: MemoryRouter })
  await userEvent.click(screen.getByRole('button'))
  expect(screen.getByRole('button')).toHaveTextContent('1 items')
})
