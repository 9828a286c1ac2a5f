import { render, screen } from '@testing-library/react'
import userEvent from '@testing-library/user-event'
import { createRoutesStub } from 'react-router'
import { Cart } from './Cart'

test('leads to the payment', async () => {
  const Routes = createRoutesStub([
    { path: '/', Component: Cart },
    { path: '/pay', Component: () => <h1>Payment</h1> },
  ])
  render(<Routes />)
  await userEvent.click(screen.getByRole('link'))
  expect(screen.getByRole('heading')).toHaveTextContent('Payment')
})
