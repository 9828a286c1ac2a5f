import { render, screen } from '@testing-library/react'
import { Cart } from '@/components/Cart'

jest.mock('next/navigation', () => ({ useRouter: () => ({}) }))

test('starts empty', () => {
  render(<Cart />)
  expect(screen.getByText('0 items')).toBeInTheDocument()
})
